import { dirname } from "node:path";
import * as vscode from "vscode";
import { stampOf } from "../source/file";

/** Tells when one of a set of files is saved in this window, or changes on disk by other means. */
export class FileWatch implements vscode.Disposable {
  private paths: readonly string[] = [];
  private stamp = "";
  private subscriptions: vscode.Disposable[] = [];

  constructor(private readonly listener: (cause: "saved" | "changed") => void) {}

  watch(paths: readonly string[]): void {
    this.stamp = stampOf(paths);
    if (paths.join() === this.paths.join()) return;
    this.dispose();
    this.paths = paths;
    const watched = new Set(paths.map((path) => vscode.Uri.file(path).toString()));
    const notice = (uri: vscode.Uri, cause: "saved" | "changed") => {
      if (watched.has(uri.toString())) this.report(cause);
    };
    this.subscriptions.push(vscode.workspace.onDidSaveTextDocument(({ uri }) => notice(uri, "saved")));
    // Folders are watched, not names: a name may hold characters that mean something in a pattern.
    for (const folder of new Set(paths.map((path) => dirname(path)))) {
      const watcher = vscode.workspace.createFileSystemWatcher(new vscode.RelativePattern(folder, "*"));
      for (const event of [watcher.onDidChange, watcher.onDidCreate, watcher.onDidDelete]) {
        event((uri) => notice(uri, "changed"));
      }
      this.subscriptions.push(watcher);
    }
  }

  dispose(): void {
    for (const subscription of this.subscriptions.splice(0)) subscription.dispose();
    this.paths = [];
  }

  private report(cause: "saved" | "changed"): void {
    const stamp = stampOf(this.paths);
    // A save is seen a second time on disk.
    if (cause === "changed" && stamp === this.stamp) return;
    this.stamp = stamp;
    this.listener(cause);
  }
}

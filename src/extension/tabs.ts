import * as vscode from "vscode";
import { sameUri } from "./documents";

function fileOf({ input }: vscode.Tab): vscode.Uri | undefined {
  if (input instanceof vscode.TabInputText) return input.uri;
  return input instanceof vscode.TabInputTextDiff ? input.modified : undefined;
}

/** A tab that holds the file: the active one, else a visible one, else any. */
export function tabOf(uri: vscode.Uri): vscode.Tab | undefined {
  const { all, activeTabGroup } = vscode.window.tabGroups;
  const tabs = [activeTabGroup, ...all]
    .flatMap((group) => group.tabs)
    .filter((tab) => sameUri(fileOf(tab) ?? NO_FILE, uri));
  return tabs.find((tab) => tab.isActive) ?? tabs[0];
}

const NO_FILE = vscode.Uri.from({ scheme: "none" });

/** Fires when a file's last tab closes. `onDidCloseTextDocument` may follow only minutes later. */
export function onDidCloseFile(listener: (uri: vscode.Uri) => void): vscode.Disposable {
  return vscode.window.tabGroups.onDidChangeTabs(({ closed }) => {
    for (const uri of closed.map(fileOf)) if (uri && !tabOf(uri)) listener(uri);
  });
}

/** Shows a file where it is open already, in a tab that the next click in the Explorer does not replace. */
export function showFile(document: vscode.TextDocument, options: vscode.TextDocumentShowOptions = {}) {
  const viewColumn = tabOf(document.uri)?.group.viewColumn ?? vscode.ViewColumn.One;
  return vscode.window.showTextDocument(document, { viewColumn, preview: false, ...options });
}

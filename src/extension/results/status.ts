import * as vscode from "vscode";
import { summarizeVerdicts } from "../../report/labels";
import { nameOf } from "../documents";
import type { Session } from "./session";
import type { Sessions } from "./sessions";

/** Shows the verdict on the file in front of the user, or else the last one. */
export function registerStatus(sessions: Sessions): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("verdict", vscode.StatusBarAlignment.Left);
  item.name = "Equilibrium Verdict";
  const update = () => {
    const running = sessions.all.filter(({ state }) => state.kind === "running").map(({ uri }) => uri);
    void vscode.commands.executeCommand("setContext", "equilibrium.running", running);

    const editor = vscode.window.activeTextEditor;
    const inFront = editor ? sessions.find(editor.document.uri) : sessions.focused;
    const session = inFront ?? sessions.all.findLast(({ state }) => state.kind !== "empty");
    if (!session || session.state.kind === "empty") return item.hide();
    const { icon, words } = verdictOf(session);
    const name = nameOf(session.uri);
    // A verdict on another file must not be taken for one on this file.
    const text = session === inFront ? words : `${name}: ${words}`;
    item.text = `$(${icon}) ${text.replaceAll("$(", "\\$(")}`;
    item.tooltip = `${name}: ${words}. Click to show the results.`;
    item.accessibilityInformation = { label: `Equilibrium, ${name}: ${words}`, role: "button" };
    item.command = { title: "Show Results", command: "equilibrium.show", arguments: [session.uri] };
    item.show();
  };
  return vscode.Disposable.from(item, sessions.onDidChange(update), vscode.window.onDidChangeActiveTextEditor(update));
}

function verdictOf({ state, record, isStale }: Session): { icon: string; words: string } {
  if (state.kind === "running") return { icon: "loading~spin", words: "Solving" };
  if (!record) return { icon: "error", words: "Not solved" };
  const { runs } = record.result;
  const words = summarizeVerdicts(runs);
  if (isStale) return { icon: "history", words: `${words} (changed since)` };
  return { icon: runs.some(({ status }) => status === "solved") ? "pass" : "warning", words };
}

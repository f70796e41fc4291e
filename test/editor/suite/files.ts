import assert from "node:assert/strict";
import { setTimeout as delay } from "node:timers/promises";
import * as vscode from "vscode";

const PATIENCE_MS = 30_000;

export const uriOf = (name) => vscode.Uri.joinPath(vscode.workspace.workspaceFolders[0].uri, name);
export const execute = vscode.commands.executeCommand;

export async function write(name, content) {
  const text = typeof content === "string" ? content : JSON.stringify(content, null, 2);
  await vscode.workspace.fs.writeFile(uriOf(name), Buffer.from(text));
}

export async function open(name, content?) {
  if (content !== undefined) await write(name, content);
  return (await vscode.window.showTextDocument(uriOf(name), { viewColumn: 1, preview: false })).document;
}

/** The position of the ‸ in `marked`. */
export function positionOf(document, marked) {
  const start = document.getText().indexOf(marked.replace("‸", ""));
  assert.ok(start >= 0, `The file does not hold ${marked}`);
  return document.positionAt(start + marked.indexOf("‸"));
}

export async function replace(document, old, text) {
  const start = positionOf(document, `‸${old}`);
  const edit = new vscode.WorkspaceEdit();
  edit.replace(document.uri, new vscode.Range(start, document.positionAt(document.offsetAt(start) + old.length)), text);
  assert.ok(await vscode.workspace.applyEdit(edit));
}

/** Each error and warning on a file, as "code: underlined text"; where it is not ours, its source stands for the code. */
export function marksOn(document) {
  return vscode.languages
    .getDiagnostics(document.uri)
    .filter(({ severity }) => severity <= vscode.DiagnosticSeverity.Warning)
    .sort((a, b) => a.range.start.compareTo(b.range.start))
    .map(({ source, code, range }) => `${source === "equilibrium" ? code.value : source}: ${document.getText(range)}`);
}

/** Waits until `read` gives `expected`. */
export async function eventually(read, expected) {
  for (const deadline = Date.now() + PATIENCE_MS; ; await delay(25)) {
    try {
      return assert.deepEqual(await read(), expected);
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** The titles of the lenses. They wait for the check of the present text, so this is also how a test waits for it. */
export async function lensesOn(document) {
  return (await execute("vscode.executeCodeLensProvider", document.uri)).map(({ command }) => command.title);
}

export const tabs = () => vscode.window.tabGroups.all.flatMap((group) => group.tabs);

export async function closeAll() {
  for (const document of vscode.workspace.textDocuments.filter(({ isDirty }) => isDirty)) {
    await vscode.window.showTextDocument(document, { viewColumn: 1 });
    await execute("workbench.action.revertAndCloseActiveEditor");
  }
  await execute("workbench.action.closeAllEditors");
  await eventually(() => tabs().length, 0);
}

export async function withSetting(name, value, body) {
  const update = (to) => vscode.workspace.getConfiguration().update(name, to, vscode.ConfigurationTarget.Global);
  await update(value);
  try {
    await body();
  } finally {
    await update(undefined);
  }
}

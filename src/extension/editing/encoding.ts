import { isUtf8 } from "node:buffer";
import * as vscode from "vscode";

/**
 * VS Code reads a Windows-1252 file as UTF-8, which turns `×` and accents into U+FFFD, for good once it is saved.
 * This opens such a file again as the command line reads it.
 */
export async function mendEncoding(document: vscode.TextDocument): Promise<void> {
  const isSuspect = () => document.encoding === "utf8" && !document.isDirty && document.getText().includes("\ufffd");
  if (document.isUntitled || !isSuspect()) return;
  const bytes = await vscode.workspace.fs.readFile(document.uri);
  if (!isUtf8(bytes) && isSuspect()) await vscode.workspace.openTextDocument(document.uri, { encoding: "windows1252" });
}

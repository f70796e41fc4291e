import * as vscode from "vscode";
import type { DiagnosticCode } from "../../source/diagnostic";

/** Not in the palette: it exists so that a link can open the rendered page, where a file link would open its source. */
const EXPLAIN = "_equilibrium.explain";

export function explanationLink(code: DiagnosticCode): vscode.Uri {
  return vscode.Uri.from({ scheme: "command", path: EXPLAIN, query: JSON.stringify([code]) });
}

/** Opens a code's section in the copy of docs/diagnostics.md that is installed with the extension. */
export function registerExplanations(extension: vscode.Uri): vscode.Disposable {
  const page = vscode.Uri.joinPath(extension, "docs", "diagnostics.md");
  return vscode.commands.registerCommand(EXPLAIN, (code: string) =>
    vscode.commands.executeCommand("markdown.showPreviewToSide", page.with({ fragment: code })),
  );
}

import * as vscode from "vscode";
import type { Diagnostic } from "../../source/diagnostic";
import { PROBLEM_FILES, toRange } from "../documents";
import type { Checker } from "./checker";
import { MARKER_SOURCE } from "./markers";

const { QuickFix } = vscode.CodeActionKind;

export function registerFixes(checker: Checker): vscode.Disposable {
  const provider: vscode.CodeActionProvider = {
    // The markers in `context` may be one edit behind, so the edits are taken from the check of the present text.
    async provideCodeActions(document, selection, context) {
      const report = await checker.reportOf(document);
      return (report?.diagnostics ?? []).flatMap((diagnostic) => {
        const range = toRange(diagnostic.range);
        if (!range.intersection(selection)) return [];
        const markers = context.diagnostics.filter(
          (marker) => marker.source === MARKER_SOURCE && marker.range.isEqual(range),
        );
        return fixesFor(document.uri, diagnostic).map((action) => Object.assign(action, { diagnostics: markers }));
      });
    },
  };
  const files = [PROBLEM_FILES, "json", "jsonc", "typescript", { scheme: "untitled" }].flat();
  return vscode.languages.registerCodeActionsProvider(files, provider, { providedCodeActionKinds: [QuickFix] });
}

function fixesFor(uri: vscode.Uri, { code, fix }: Diagnostic): vscode.CodeAction[] {
  const actions: vscode.CodeAction[] = [];
  if (fix) {
    const action = new vscode.CodeAction(fix.title, QuickFix);
    action.edit = new vscode.WorkspaceEdit();
    action.edit.replace(uri, toRange(fix.range), fix.text);
    action.isPreferred = true;
    actions.push(action);
  }
  if (code === "cfp-empty") {
    const action = new vscode.CodeAction("Solve with auto", QuickFix);
    action.command = { title: action.title, command: "equilibrium.solveWith", arguments: [uri, "auto"] };
    actions.push(action);
  }
  return actions;
}

import * as vscode from "vscode";
import { currentText, nameOf, PROBLEM_LANGUAGE } from "./documents";
import { type Example, listExamples } from "./example-catalogue";
import { inert } from "./messages";
import { homeFolder } from "./results/export";

/** Opens a copy of a bundled example: untitled where that will do, otherwise saved where the user says. */
export async function newProblem(extension: vscode.Uri): Promise<void> {
  const folder = vscode.Uri.joinPath(extension, "examples");
  const items = (await listExamples(folder.fsPath)).map((example) => ({
    label: example.name,
    description: example.file,
    detail: example.description ?? undefined,
    example,
  }));
  const options = { title: "New Problem from Example", matchOnDescription: true, matchOnDetail: true };
  const example = (await vscode.window.showQuickPick(items, options))?.example;
  if (!example) return;
  // TypeScript is checked on save and gets its types by its name; data files are found by relative paths.
  const standsAlone = example.file.endsWith(".json") && example.companions.length === 0;
  const document = standsAlone
    ? await vscode.workspace.openTextDocument({ language: PROBLEM_LANGUAGE, content: example.text })
    : await saveCopy(folder, example);
  if (document) await vscode.window.showTextDocument(document, { preview: false });
}

async function saveCopy(folder: vscode.Uri, { file, text, companions }: Example): Promise<vscode.TextDocument | null> {
  const { fs } = vscode.workspace;
  const defaultUri = vscode.Uri.joinPath(homeFolder(), file);
  const target = await vscode.window.showSaveDialog({ title: "Save the copy as", defaultUri });
  if (!target) return null;
  for (const companion of companions) {
    const [original, copy] = [vscode.Uri.joinPath(folder, companion), vscode.Uri.joinPath(target, "..", companion)];
    const existing = await currentText(copy);
    if (existing === null) {
      await fs.writeFile(copy, await fs.readFile(original));
    } else if (existing !== (await currentText(original))) {
      const message = `${companion} exists already and was kept, so ${nameOf(target)} reads it in place of the example's.`;
      void vscode.window.showWarningMessage(inert(message));
    }
  }
  await fs.writeFile(target, Buffer.from(text));
  return vscode.workspace.openTextDocument(target);
}

import * as vscode from "vscode";
import { Engine } from "../worker/engine";
import { Commands } from "./commands";
import { isProblemFile } from "./documents";
import { Checker } from "./editing/checker";
import { registerExplanations } from "./editing/explanations";
import { registerFixes } from "./editing/fixes";
import { registerLens } from "./editing/lens";
import { Markers } from "./editing/markers";
import { registerProviders } from "./editing/providers";
import { Output } from "./output";
import { Archive } from "./results/archive";
import { registerRequests } from "./results/requests";
import { Sessions } from "./results/sessions";
import { registerStatus } from "./results/status";
import { settings } from "./settings";
import { admit } from "./target";

let archive: Archive | undefined;

/** Any JSON or TypeScript file activates the extension, so nothing here starts a worker or reads a file. */
export function activate({ extensionUri, storageUri, globalStorageUri, subscriptions }: vscode.ExtensionContext): void {
  archive = new Archive(vscode.Uri.joinPath(storageUri ?? globalStorageUri, "results").fsPath);
  const engine = new Engine();
  const output = new Output();
  const markers = new Markers();
  const checker = new Checker(engine, markers, output);
  const sessions = new Sessions(extensionUri, engine, archive, output);
  const commands = new Commands(extensionUri, engine, checker, sessions);
  subscriptions.push(
    commands.register(),
    registerProviders(engine, checker),
    registerFixes(checker),
    registerLens(checker),
    registerExplanations(extensionUri),
    registerRequests(sessions),
    registerStatus(sessions),
    vscode.workspace.onDidSaveTextDocument((document) => {
      const isWanted = isProblemFile(document) && settings.solveOnSave(document.uri);
      if (isWanted && admit(document)) void commands.solve(document, {});
    }),
    sessions,
    checker,
    markers,
    engine,
    output,
  );
}

export async function deactivate(): Promise<void> {
  await archive?.flush();
}

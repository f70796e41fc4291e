import * as vscode from "vscode";
import { currentText, PROBLEM_LANGUAGE, toRange } from "../documents";
import { inert, messageOf } from "../messages";
import { setDigits } from "../settings";
import { showFile } from "../tabs";
import { exportResults } from "./export";
import type { Session, UserRequest } from "./session";
import type { Sessions } from "./sessions";

/** The panel's buttons run the same commands as the palette. */
const COMMANDS = {
  solve: ["equilibrium.solve"],
  "solve-auto": ["equilibrium.solveWith", "auto"],
  compare: ["equilibrium.compare"],
} as const;

export function registerRequests(sessions: Sessions): vscode.Disposable {
  return sessions.onDidRequest(([session, request]) =>
    carryOut(sessions, session, request).catch((error) => vscode.window.showErrorMessage(inert(messageOf(error)))),
  );
}

async function carryOut(sessions: Sessions, session: Session, request: UserRequest): Promise<unknown> {
  if (request.type === "digits") return setDigits(request.digits);
  if (request.type === "export") return exportResults(sessions, session, request.format);
  if (request.type === "reveal") return showFile(await problemOf(session), { selection: toRange(request.range) });
  if (request.command === "stop") return session.stop();

  const document = await problemOf(session);
  // Code that came inside a result is shown before it is run.
  if (session.state.kind === "reopened" && document.languageId === "typescript" && document.isUntitled) {
    return showFile(document);
  }
  const [command, ...rest] = COMMANDS[request.command];
  return vscode.commands.executeCommand(command, document.uri, ...rest);
}

/** For an exported result: the file beside it if that still holds the problem, and otherwise an untitled copy. */
async function problemOf({ uri, state }: Session): Promise<vscode.TextDocument> {
  const { workspace } = vscode;
  if (state.kind !== "reopened") return workspace.openTextDocument(uri);
  const { text, language, path } = state.record.source;
  if (path !== null && (await currentText(vscode.Uri.file(path))) === text) return workspace.openTextDocument(path);
  const copy = workspace.textDocuments.find((document) => document.isUntitled && document.getText() === text);
  return (
    copy ?? workspace.openTextDocument({ language: language === "json" ? PROBLEM_LANGUAGE : language, content: text })
  );
}

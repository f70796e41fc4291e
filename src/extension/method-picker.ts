import * as vscode from "vscode";
import type { MethodSummary, SolveSettings } from "../run/request";

type Parameter = MethodSummary["parameters"][number];

/** Asks for a method and then for each of its parameters. It offers the answers given last time. */
export class MethodPicker {
  private readonly answers = new Map<string, string>();

  /** Null if the user gives up. */
  async pick(methods: readonly MethodSummary[]): Promise<SolveSettings | null> {
    const items = methods.map((method) => ({
      label: method.name,
      description: method.parameters.map(({ name }) => name).join(", "),
      detail: method.description,
      method,
    }));
    const options = {
      title: "Solve With Method",
      placeHolder: "The methods that apply to this problem",
      matchOnDetail: true,
    };
    const method = (await vscode.window.showQuickPick(items, options))?.method;
    if (!method) return null;

    const parameters: Record<string, number | string> = {};
    for (const [index, parameter] of method.parameters.entries()) {
      const key = `${method.name}: ${parameter.name}`;
      const title = `${key} (${index + 1} of ${method.parameters.length})`;
      const answer = (await ask(title, parameter, this.answers.get(key) ?? String(parameter.default ?? "")))?.trim();
      if (answer === undefined) return null;
      this.answers.set(key, answer);
      if (answer !== "") parameters[parameter.name] = Number.isFinite(Number(answer)) ? Number(answer) : answer;
    }
    return { method: method.name, parameters };
  }
}

function ask(title: string, { description, choices }: Parameter, value: string): Thenable<string | undefined> {
  if (choices) {
    const lastFirst = choices.toSorted((a, b) => Number(b === value) - Number(a === value));
    return vscode.window.showQuickPick(lastFirst, { title, placeHolder: description });
  }
  const placeHolder = "A number, or a formula in k such as 1/(k + 1). Leave it empty for the default";
  return vscode.window.showInputBox({ title, prompt: description, value, placeHolder });
}

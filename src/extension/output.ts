import * as vscode from "vscode";

/** The output channel for what TypeScript problems print. It is made, and shown, when the first one does. */
export class Output implements vscode.Disposable {
  private channel: vscode.OutputChannel | undefined;

  readonly append = (text: string): void => {
    if (!this.channel) {
      this.channel = vscode.window.createOutputChannel("Equilibrium");
      this.channel.show(true);
    }
    this.channel.append(text);
  };

  dispose(): void {
    this.channel?.dispose();
  }
}

import { join } from "node:path";
import { findOnPath, installDependencies, PROJECT, run } from "./commands.mjs";
import { stageExtension } from "./staging.mjs";

const examples = join(PROJECT, "examples");
const example = join(examples, "example-5.1.ep.json");

installDependencies();
const extension = await stageExtension(join(PROJECT, ".cache", "extension"));
run(process.execPath, [join(PROJECT, "dist", "cli.js"), "solve", example], { stdio: "inherit" });

console.log(
  openDesktop()
    ? '\nVS Code is opening this file. Run "Equilibrium: Solve" there to see the table and the chart.'
    : "\nTo see this in VS Code, run `npm run start:browser`. It serves VS Code with the extension on loopback.",
);

function openDesktop() {
  const code = findOnPath("code");
  if (!code) return false;
  try {
    run(code, ["--new-window", `--extensionDevelopmentPath=${extension}`, examples, example], { stdio: "inherit" });
    return true;
  } catch {
    // `code` has said why: there may be no display, or it may refuse to run as root.
    return false;
  }
}

import { format } from "node:util";

/** The entry point that VS Code calls, on the desktop and in the browser alike. */
export async function run() {
  const { default: Mocha } = await import("mocha");
  // The mark sets the report apart from what the workbench logs.
  Mocha.reporters.Base.consoleLog = (...parts) => console.log(`mocha: ${format(...parts)}`);
  const mocha = new Mocha({ ui: "bdd", timeout: 60_000, slow: 0, color: false });
  mocha.suite.emit("pre-require", globalThis, "", mocha);
  await import("./diagnostics");
  await import("./editing-help");
  await import("./commands");
  await import("./typescript");
  const failures = await new Promise((resolve) => mocha.run(resolve));
  if (failures > 0) throw new Error(`${failures} tests failed.`);
}

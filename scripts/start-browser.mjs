import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { installDependencies, PROJECT } from "./commands.mjs";
import { installExtension, startServer } from "./workbench/server.mjs";

const examples = join(PROJECT, "examples");

installDependencies();
const home = mkdtempSync(join(tmpdir(), "equilibrium-workbench-"));
// Exiting in order runs the handlers that end the server and remove its files.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => process.exit(0));
try {
  const server = await startServer({ home, extensions: installExtension(home) });
  const address = server.address(examples, { openFile: join(examples, "example-5.1.ep.json") });
  console.log(`Open this address and run "Equilibrium: Solve". Ctrl-C ends the server.\n\n${address}\n`);
} finally {
  process.on("exit", () => rmSync(home, { recursive: true, force: true, maxRetries: 3 }));
}

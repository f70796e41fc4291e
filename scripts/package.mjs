import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { installDependencies, PROJECT } from "./commands.mjs";
import { stageExtension } from "./staging.mjs";

const { values } = parseArgs({
  options: {
    out: { type: "string", default: join(PROJECT, "equilibrium-solver.vsix") },
    // Where the README's relative links are to point. The Marketplace needs it; a local install does not.
    "base-url": { type: "string" },
  },
});

installDependencies();
const { createVSIX } = await import("@vscode/vsce");
const staging = mkdtempSync(join(tmpdir(), "equilibrium-vsix-"));
try {
  await createVSIX({
    cwd: await stageExtension(staging),
    packagePath: resolve(values.out),
    useYarn: false,
    allowMissingRepository: true,
    rewriteRelativeLinks: values["base-url"] !== undefined,
    baseContentUrl: values["base-url"],
  });
} finally {
  rmSync(staging, { recursive: true, force: true });
}

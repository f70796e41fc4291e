import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { installDependencies, PROJECT } from "./commands.mjs";
import { stageExtension } from "./staging.mjs";
import { bundleSuite } from "./workbench/suite.mjs";

installDependencies();
const { runTests } = await import("@vscode/test-electron");
const root = mkdtempSync(join(tmpdir(), "equilibrium-desktop-"));
try {
  const folder = join(root, "problems");
  cpSync(join(PROJECT, "examples"), folder, { recursive: true });
  await runTests({
    extensionDevelopmentPath: await stageExtension(join(root, "extension")),
    extensionTestsPath: await bundleSuite(),
    launchArgs: [folder, "--disable-extensions", "--disable-workspace-trust", "--user-data-dir", join(root, "user")],
  });
} finally {
  rmSync(root, { recursive: true, force: true });
}

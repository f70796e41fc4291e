import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PROJECT, run } from "./commands.mjs";

/**
 * Builds the extension and lays it out in `folder` as it is installed.
 * The TypeScript server loads plugins only from an extension's node_modules, and vsce packs only declared
 * dependencies there. The npm package must not declare one that no registry has, so this copy does.
 */
export async function stageExtension(folder) {
  run(process.execPath, [join(PROJECT, "scripts", "build.mjs")]);
  const { listFiles, PackageManager } = await import("@vscode/vsce");
  const files = await listFiles({ cwd: PROJECT, packageManager: PackageManager.None });
  rmSync(folder, { recursive: true, force: true });
  for (const file of files) cpSync(join(PROJECT, file), join(folder, file));

  const { scripts, devDependencies, files: npmFiles, ...manifest } = readJson(join(PROJECT, "package.json"));
  const [{ name }] = manifest.contributes.typescriptServerPlugins;
  const { version } = manifest;
  const plugin = join(folder, "node_modules", name);
  mkdirSync(plugin, { recursive: true });
  writeJson(join(plugin, "package.json"), { name, version });
  writeFileSync(join(plugin, "index.js"), 'module.exports = require("../../dist/typescript-plugin.js").default;\n');
  writeJson(join(folder, "package.json"), { ...manifest, dependencies: { [name]: version } });
  // Everything here has passed the project's .vscodeignore already.
  writeFileSync(join(folder, ".vscodeignore"), "");
  return folder;
}

const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));
const writeJson = (path, value) => writeFileSync(path, `${JSON.stringify(value, null, 2)}\n`);

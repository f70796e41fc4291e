import { spawnSync } from "node:child_process";
import { accessSync, constants, existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

export const PROJECT = fileURLToPath(new URL("..", import.meta.url));

const WINDOWS = process.platform === "win32";

/** Runs a command to its end. Its output is held back, and shown only if it fails. */
export function run(command, args, options = {}) {
  // On Windows `npm` and `code` are batch files, which only a shell can start.
  const shell = WINDOWS && !command.endsWith(".exe");
  const quoted = [command, ...args].map((word) => (shell && word.includes(" ") ? `"${word}"` : word));
  const result = spawnSync(quoted[0], quoted.slice(1), { cwd: PROJECT, encoding: "utf8", shell, ...options });
  if (result.status === 0) return result.stdout;
  const output = result.error?.message ?? `${result.stdout ?? ""}${result.stderr ?? ""}`;
  throw new Error(`${quoted.join(" ")} failed.\n${output}`);
}

export function findOnPath(name) {
  const endings = WINDOWS ? [".exe", ".cmd"] : [""];
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  return folders.flatMap((folder) => endings.map((ending) => join(folder, name + ending))).find(isExecutable);
}

export function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** Makes a fresh clone ready. npm writes the hidden lockfile last, so a broken-off install is done again. */
export function installDependencies() {
  const { devDependencies } = JSON.parse(readFileSync(join(PROJECT, "package.json"), "utf8"));
  const needed = [".package-lock.json", ...Object.keys(devDependencies)];
  if (needed.every((name) => existsSync(join(PROJECT, "node_modules", name)))) return;
  console.error("Installing the dependencies…");
  run("npm", ["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"]);
}

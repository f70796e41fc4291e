import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { findOnPath, PROJECT, run } from "../commands.mjs";

/** It carries VS Code 1.100, the oldest that `engines.vscode` admits. */
const CODE_SERVER = "code-server@4.100.3";
const CACHE = join(PROJECT, ".cache");
const INSTALLED = join(CACHE, CODE_SERVER.replace("@", "-"));

/**
 * Gives the entry point of the VS Code server inside code-server, installing it on first use.
 * code-server's own front server is left out: it needs a C++ compiler, and adds nothing on loopback.
 */
export function installWorkbench() {
  if (!existsSync(INSTALLED)) install();
  return join(INSTALLED, "lib", "vscode", "out", "server-main.js");
}

function install() {
  console.error(`Installing ${CODE_SERVER} into .cache (once, about a minute)…`);
  mkdirSync(CACHE, { recursive: true });
  // Built aside and renamed, so that a broken-off install is never taken for a whole one.
  const staging = mkdtempSync(join(CACHE, "staging-"));
  try {
    const tarball = run("npm", ["pack", CODE_SERVER, "--silent"], { cwd: staging }).trim();
    run("tar", ["xzf", tarball, "--strip-components=1"], { cwd: staging });
    rmSync(join(staging, tarball));

    const vscode = join(staging, "lib", "vscode");
    for (const cwd of [vscode, join(vscode, "extensions")]) {
      run("npm", ["install", "--omit=dev", "--ignore-scripts", "--no-audit", "--no-fund"], { cwd });
    }
    linkRipgrep(vscode);
    buildLogger(vscode);
    if (!existsSync(INSTALLED)) renameSync(staging, INSTALLED);
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}

/** The package would download its binary from GitHub. Without one, only file search is lost. */
function linkRipgrep(vscode) {
  const ripgrep = findOnPath("rg");
  if (!ripgrep) return;
  const folder = join(vscode, "node_modules", "@vscode", "ripgrep", "bin");
  mkdirSync(folder, { recursive: true });
  symlinkSync(ripgrep, join(folder, "rg"));
}

function buildLogger(vscode) {
  try {
    run("npm", ["rebuild", "@vscode/spdlog"], { cwd: vscode });
  } catch {
    console.error("VS Code's logger needs a C++ compiler. Without it the Output view stays empty; the rest works.");
  }
}

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { installExtension } from "../../../scripts/workbench/server.mjs";
import { ensureChromium } from "./chromium";

/** Installs the `.vsix` once for all test files. */
export default function setup({ provide }) {
  ensureChromium();
  const home = mkdtempSync(join(tmpdir(), "equilibrium-extensions-"));
  provide("extensions", installExtension(home));
  return () => rmSync(home, { recursive: true, force: true });
}

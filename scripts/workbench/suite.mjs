import { join } from "node:path";
import { PROJECT } from "../commands.mjs";

/** Bundles the Mocha suite for an extension host. It lands inside the project, from where `mocha` can be found. */
export async function bundleSuite() {
  const { build } = await import("esbuild");
  const outfile = join(PROJECT, ".cache", "suite.js");
  const entryPoints = [join(PROJECT, "test", "editor", "suite", "index.ts")];
  await build({ entryPoints, outfile, bundle: true, platform: "node", external: ["vscode", "mocha"] });
  return outfile;
}

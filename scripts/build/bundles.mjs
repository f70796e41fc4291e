import { relative } from "node:path";
import { build } from "esbuild";
import { PROJECT } from "../commands.mjs";
import { DIST } from "./dist.mjs";

/** Each gets a file of its own, so that a process that never needs one does not even read it. */
const HEAVY_PACKAGES = [
  "@babel/parser",
  "commander",
  "fflate",
  "import-meta-resolve",
  "ml-matrix",
  "papaparse",
  "read-excel-file/universal",
  "sucrase",
  "vscode-json-languageservice",
];
const vendorFile = (name) => `vendor-${name.replace("@", "").replace("/", "-")}`;

const keepHeavyApart = {
  name: "keep-heavy-packages-apart",
  setup(bundler) {
    const filter = new RegExp(`^(${HEAVY_PACKAGES.join("|")})$`);
    bundler.onResolve({ filter }, ({ path }) => ({ path: `./${vendorFile(path)}.js`, external: true }));
  },
};

const forNode = {
  platform: "node",
  format: "cjs",
  target: "node20",
  // The UMD builds of jsonc-parser and the JSON language service hide their imports from a bundler.
  mainFields: ["module", "main"],
  supported: { "dynamic-import": false },
};
const ours = (name, entry, more) => ({
  ...forNode,
  entryPoints: { [name]: entry },
  plugins: [keepHeavyApart],
  ...more,
});

const BUNDLES = [
  ours("cli", "src/cli/main.ts", { banner: { js: "#!/usr/bin/env node" }, external: ["./shell"] }),
  ours("shell", "src/cli/shell.ts"),
  ours("worker", "src/worker/main.ts", { minifyWhitespace: true, lineLimit: 160 }),
  ours("solver", "src/worker/solver.ts", { minify: true, lineLimit: 160 }),
  ours("relay", "src/worker/pool/relay.ts"),
  ours("library", "src/library/index.ts"),
  ours("extension", "src/extension/extension.ts", { external: ["vscode"] }),
  ours("typescript-plugin", "src/extension/typescript-plugin.ts"),
  { ...forNode, entryPoints: Object.fromEntries(HEAVY_PACKAGES.map((name) => [vendorFile(name), name])), minify: true },
  {
    entryPoints: { webview: "src/webview/main.ts" },
    platform: "browser",
    format: "iife",
    target: "es2022",
    minify: true,
    loader: { ".woff2": "file" },
    // Every browser that runs VS Code takes the first of KaTeX's three font formats.
    external: ["*.woff", "*.ttf"],
  },
];

/** A bundle that fails has printed why, and does not hold back the others. */
export async function bundleAll() {
  const common = {
    absWorkingDir: PROJECT,
    outdir: DIST,
    bundle: true,
    write: false,
    metafile: true,
    legalComments: "none",
  };
  const outcomes = await Promise.allSettled(BUNDLES.map((options) => build({ ...common, ...options })));
  const built = outcomes.filter(({ status }) => status === "fulfilled").map(({ value }) => value);
  return {
    files: built
      .flatMap(({ outputFiles }) => outputFiles)
      .map(({ path, contents }) => [relative(DIST, path), contents]),
    inputs: built
      .flatMap(({ metafile }) => Object.values(metafile.outputs))
      .flatMap(({ inputs }) => Object.keys(inputs)),
    failed: built.length < BUNDLES.length,
  };
}

import { realpathSync, statSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { dirname, extname, isAbsolute, join, resolve, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { compileFunction } from "node:vm";
import { resolve as resolveImport } from "import-meta-resolve";
import { transform } from "sucrase";
import { languageOf, readText, UnreadableFile } from "../file";
import { MAX_DATA_BYTES } from "../limits";
import { Lines } from "../positions";
import { parseModule, renameImportMeta } from "./syntax";

/** What a problem file gets from the package, whether or not that is installed. */
const OWN_PACKAGE = { defineProblem: (problem: unknown) => problem, solve: notHere, check: notHere };

function notHere(): never {
  throw new ImportFailure(
    "schema",
    "A problem file cannot call solve or check. Export the problem, or run this file with Node.",
  );
}

const ENDINGS = ["", ".ts", ".mts", ".cts", ".js", ".mjs", ".cjs", ".json", "/index.ts", "/index.js"];

/** Set by the last load. The worker outlives a file, and would otherwise go on running them. */
const intervals: NodeJS.Timeout[] = [];

interface Module {
  exports: unknown;
}

export class ImportFailure extends Error {
  constructor(
    readonly code: "unknown-name" | "syntax" | "schema" | "limit-exceeded",
    message: string,
  ) {
    super(message);
  }
}

/**
 * Runs a problem file and what it imports. The user's own modules are read anew for each `Modules`, so that an edit
 * to one takes effect; installed packages go through Node and its cache.
 */
export class Modules {
  private readonly loaded = new Map<string, Module>();

  constructor(private readonly dependencies: Set<string>) {
    for (const interval of intervals.splice(0)) clearInterval(interval);
  }

  /** Only this module may await at its top level. */
  async runMain(text: string, path: string): Promise<unknown> {
    const module: Module = { exports: {} };
    await this.run(module, text, path, "async function");
    return module.exports;
  }

  private run(module: Module, text: string, path: string, wrapper: "function" | "async function"): unknown {
    this.loaded.set(path, module);
    const { code } = transform(renameImportMeta(text.replace(/^\uFEFF?#!/, "//")), {
      transforms: ["typescript", "imports"],
      disableESTransforms: true,
    });
    const scope = {
      module,
      exports: module.exports,
      require: (specifier: string) => this.require(specifier, path),
      __filename: path,
      __dirname: dirname(path),
      import_meta: { url: pathToFileURL(path).href, filename: path, dirname: dirname(path) },
      setInterval: (...timing: Parameters<typeof setInterval>) => intervals[intervals.push(setInterval(...timing)) - 1],
    };
    // Neither sucrase nor the wrapper moves a line, so a stack trace names the lines of the source.
    const body = compileFunction(`return (${wrapper} () {${code}\n})()`, Object.keys(scope), { filename: path });
    return body(...Object.values(scope));
  }

  private require(specifier: string, importer: string): unknown {
    if (specifier === "equilibrium-solver") return OWN_PACKAGE;
    const nodeRequire = createRequire(importer);
    if (isBuiltin(specifier)) return nodeRequire(specifier);
    const isPath = /^\.\.?(\/|$)/.test(specifier) || isAbsolute(specifier);
    const path = isPath ? this.findFile(specifier, importer) : findPackage(specifier, importer);
    const isInstalled = path.split(sep).includes("node_modules") && !/\.[cm]?ts$/.test(path);
    return (isInstalled && !isPath) || extname(path) === ".node" ? nodeRequire(path) : this.load(path, specifier);
  }

  private findFile(specifier: string, importer: string): string {
    const written = resolve(dirname(importer), specifier);
    // TypeScript has "./firms.js" stand for firms.ts.
    const candidates = [written.replace(/\.([cm]?)js$/, ".$1ts"), ...ENDINGS.map((ending) => join(written + ending))];
    const found = candidates.find(isFile);
    if (found) return realpathSync(found);
    for (const candidate of candidates) this.dependencies.add(candidate);
    throw new ImportFailure(
      "unknown-name",
      `There is no module "${specifier}". Check the path, which is relative to the file.`,
    );
  }

  private load(path: string, specifier: string): unknown {
    const known = this.loaded.get(path);
    if (known) return known.exports;
    this.dependencies.add(path);
    const text = readModule(path, specifier);
    const module: Module = { exports: {} };
    if (languageOf(path) === "typescript") {
      try {
        this.run(module, text, path, "function");
      } catch (error) {
        this.loaded.delete(path);
        throw error instanceof SyntaxError ? (syntaxFailure(text, specifier, error) ?? error) : error;
      }
    } else {
      module.exports = parseData(text, path, specifier);
      this.loaded.set(path, module);
    }
    return module.exports;
  }
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function findPackage(specifier: string, importer: string): string {
  try {
    return createRequire(importer).resolve(specifier);
  } catch {
    // A package that is an ES module only may hide from `require`.
  }
  try {
    const path = fileURLToPath(resolveImport(specifier, pathToFileURL(importer).href));
    if (isFile(path)) return path;
  } catch {
    // The message below serves for both.
  }
  throw new ImportFailure("unknown-name", `The package "${specifier}" is not found from here. Install it with npm.`);
}

function readModule(path: string, specifier: string): string {
  try {
    return readText(path, MAX_DATA_BYTES);
  } catch (error) {
    throw error instanceof UnreadableFile ? new ImportFailure(error.code, `"${specifier}" ${error.message}`) : error;
  }
}

function parseData(text: string, path: string, specifier: string): unknown {
  if (extname(path).toLowerCase() !== ".json") {
    throw new ImportFailure(
      "schema",
      `"${specifier}" is neither code nor JSON. For a table, write { csv: "${specifier}" }.`,
    );
  }
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new ImportFailure("syntax", `"${specifier}" is not JSON: ${(error as Error).message}.`);
  }
}

/** Null if the module is well formed, and so threw the error itself. */
function syntaxFailure(text: string, specifier: string, error: SyntaxError): ImportFailure | null {
  const parsed = parseModule(text);
  if (parsed.kind === "program") {
    const message = `"${specifier}" awaits at its top level, which only the problem file may. Export a function instead.`;
    return error.message.includes("await") ? new ImportFailure("syntax", message) : null;
  }
  const [{ message, span }] = parsed.findings;
  return new ImportFailure(
    "syntax",
    `"${specifier}", line ${new Lines(text).positionAt(span.start).line + 1}: ${message}`,
  );
}

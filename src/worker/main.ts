/** The worker's entry. It runs core.js from the bytecode that the build saved, which spares compiling it each time. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import type * as Core from "./serve";

const filename = join(__dirname, "core.js");
const source = readFileSync(filename, "latin1");
const load: (loader: NodeJS.Require) => typeof Core = new Script(source, {
  filename,
  cachedData: savedBytecode(),
}).runInThisContext();
load(require).serve(parentPort as MessagePort, workerData);

/** V8 checks little more than the length of the source, so the file begins with a hash of it and the engine's name. */
function savedBytecode(): Buffer | undefined {
  const label = `${source.slice(0, source.indexOf("\n"))} ${process.versions.v8} ${process.arch}\n`;
  try {
    const saved = readFileSync(join(__dirname, "core.bytecode"));
    return saved.toString("latin1", 0, label.length) === label ? saved.subarray(label.length) : undefined;
  } catch {
    return undefined;
  }
}

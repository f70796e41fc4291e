/** Makes what src/worker/main.ts reads: core.js as one function in ASCII, and its bytecode. */
import { createHash } from "node:crypto";
import { on } from "node:events";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { Script } from "node:vm";
import { MessageChannel } from "node:worker_threads";
import { PROJECT } from "../commands.mjs";
import { DIST } from "./dist.mjs";

/** V8 compiles a function when it is first called, so the bytecode holds what these have used. */
const REHEARSED = ["five-firms.ep.json", "robust-fit.ep.json", "example-5.1.ep.json", "remark-4.5.ep.json"];
const REHEARSED_ITERATIONS = 10;

export async function compileCore(bundle) {
  // esbuild leaves other characters in regular expressions, and one of them would double the source's size in memory.
  const ascii = bundle.replace(/[\x80-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  const heading = `// ${createHash("sha256").update(ascii).digest("hex")}`;
  const source = `${heading}\n(function (require) { const module = {};\n${ascii}\nreturn module.exports; })\n`;
  const script = new Script(source, { filename: "core.js" });
  await rehearse(script.runInThisContext()(createRequire(join(DIST, "core.js"))));
  const label = `${heading} ${process.versions.v8} ${process.arch}\n`;
  return { source, bytecode: Buffer.concat([Buffer.from(label), script.createCachedData()]) };
}

async function rehearse({ serve }) {
  const { port1: host, port2: worker } = new MessageChannel();
  serve(worker, { cancelled: new Int32Array(1) });
  const call = async (name, argument) => {
    host.postMessage({ name, argument });
    for await (const [message] of on(host, "message")) {
      if (message.kind === "answer" || message.kind === "threw") return message.value;
    }
  };
  for (const name of REHEARSED) {
    const path = join(PROJECT, "examples", name);
    await call("load", { source: { text: readFileSync(path, "utf8"), language: "json", path } });
    const planning = await call("plan", { maxIterations: REHEARSED_ITERATIONS });
    await call("soundness", "quick");
    const onePerMethod = new Map(planning?.plans.map((plan) => [plan.method, plan]));
    for (const plan of onePerMethod.values()) await call("run", plan);
    await call("theory", "quick");
  }
  host.close();
}

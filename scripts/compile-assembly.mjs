// Compiles assembly/ into src/linear/binary.json.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";
import { PROJECT } from "./commands.mjs";

/** The module in base 64. With `checked`, an index out of range aborts. */
export async function compileAssembly({ checked = false } = {}) {
  let binary;
  const flags = ["--runtime", "stub", "--enable", "simd", "--importMemory", "--outFile", "solver.wasm"];
  const tuning = checked ? ["--uncheckedBehavior", "never"] : ["--uncheckedBehavior", "always", "-O3"];
  const { error, stderr } = await asc.main(["assembly/index.ts", "--baseDir", PROJECT, ...flags, ...tuning], {
    writeFile: (_name, contents) => {
      binary = contents;
    },
  });
  if (error) throw new Error(stderr.toString());
  return Buffer.from(binary).toString("base64");
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const binary = { generatedBy: "npm run build:wasm", base64: await compileAssembly() };
  writeFileSync(join(PROJECT, "src", "linear", "binary.json"), `${JSON.stringify(binary, null, 2)}\n`);
}

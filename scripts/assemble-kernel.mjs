// Assembles src/linear/kernel.wat into src/linear/kernel-binary.json. A unit test fails when the two differ.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import loadWabt from "wabt";

const inLinear = (name) => new URL(`../src/linear/${name}`, import.meta.url);

export async function assembleKernel() {
  const module = (await loadWabt()).parseWat("kernel.wat", readFileSync(inLinear("kernel.wat"), "utf8"));
  module.validate();
  return Buffer.from(module.toBinary({}).buffer).toString("base64");
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const binary = { generatedBy: "npm run build:kernel", base64: await assembleKernel() };
  writeFileSync(inLinear("kernel-binary.json"), `${JSON.stringify(binary, null, 2)}\n`);
}

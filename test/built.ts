import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** These tests use what `npm run build` made; `npm run test:unit` builds first. */
export const inProject = (path: string) => fileURLToPath(new URL(`../${path}`, import.meta.url));
export const CLI = inProject("dist/cli.js");

export function run(
  command: string,
  args: string[],
  options = {},
): Promise<{ code: number; stdout: string; stderr: string }> {
  return new Promise((resolve) => {
    execFile(command, args, { maxBuffer: 2 ** 30, ...options }, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

export const node = (args: string[], options = {}) => run(process.execPath, args, options);
export const epsolve = (...args: string[]) => node([CLI, ...args]);

/** A TypeScript problem whose method `own` gives the iterates 5, 3 and 4, and then does `next`. The solution is 1. */
export function withOwnMethod(next: string, runs = '[{ method: "own" }]') {
  return `export default {
    variables: { x: { lower: 0, upper: 9, start: 5 } },
    operator: "x - 1",
    methods: { *own() { for (const x of [5, 3, 4]) yield { x: [x] }; ${next} } },
    runs: ${runs},
  };`;
}

/** Checks files of `folder` as a strict project with no types but the package's would. Gives the compiler's complaints. */
export async function typeErrors(folder: string, files: string[], types: string[] = []) {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    target: "es2023",
    module: "preserve",
    types,
    typeRoots: [inProject("node_modules/@types")],
  };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions, files }));
  const { stdout, stderr } = await node([inProject("node_modules/typescript/bin/tsc"), "--pretty", "false"], {
    cwd: folder,
  });
  return stdout + stderr;
}

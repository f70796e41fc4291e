import { spawnSync } from "node:child_process";
import { join } from "node:path";
import type { Result } from "../src/run/result";
import { inProject } from "./section";

// With these certificates to read, every start of Node takes longer, which would flatter a ratio to it.
const { NODE_EXTRA_CA_CERTS: _, ...inherited } = process.env;
const ONE_THREAD = { ...inherited, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1", MKL_NUM_THREADS: "1" };

export const CLI = inProject("dist", "cli.js");

/** Exit code 1 is allowed, as it only says that no run was solved. */
export function timeProcess(command: string, args: string[]) {
  const began = performance.now();
  const { status, error, output } = spawnSync(command, args, {
    env: ONE_THREAD,
    encoding: "utf8",
    maxBuffer: 2 ** 30,
    stdio: ["ignore", "pipe", "pipe", "pipe"],
  });
  const wall = (performance.now() - began) / 1000;
  if (status !== 0 && !(status === 1 && output[1])) {
    throw new Error(`${command} ${args.join(" ")} failed.\n${error?.message ?? `${output[1]}${output[2]}`}`);
  }
  return { wall, stdout: output[1] ?? "", report: output[3] ?? "" };
}

/** One cold `epsolve solve`, on one worker as the baselines are on one thread. `seconds` is the sum over its runs. */
export function solveInProcess(file: string, ...flags: string[]) {
  return solveBy(CLI, file, ...flags);
}

/** The same with the command of any build. */
export function solveBy(cli: string, file: string, ...flags: string[]) {
  const preload = ["--require", inProject("bench", "peak-memory.cjs")];
  const command = [cli, "solve", inProject(file), "--format", "json", "--jobs", "1", ...flags];
  const { wall, stdout, report } = timeProcess(process.execPath, [...preload, ...command]);
  const { runs, problem }: Result = JSON.parse(stdout);
  const seconds = runs.reduce((sum, run) => sum + run.seconds, 0);
  return { runs, dimension: problem.dimension, seconds, wall, megabytes: Number(report) / 1024 };
}

/** The seconds that a SciPy baseline reports for itself, which leave out Python's start and imports. */
export function timeBaseline(folder: string, [script, ...args]: string[]): number {
  return JSON.parse(timeProcess("python3", [join(folder, script), ...args]).stdout).seconds;
}

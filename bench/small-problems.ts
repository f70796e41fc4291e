import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { loadProblem } from "../src/problem/load";
import { readSource } from "../src/source/file";
import { readJsonDocument } from "../src/source/json";

/** A problem with more unknowns than this is not small: loading it and writing its result take time of their own. */
const SMALL = 200;

/** The small problems in a folder and below it that have one case, and stop when they are solved. */
export function smallProblemsIn(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ep.json"))
    .map((name) => resolve(join(folder, name)))
    .sort()
    .filter((file) => {
      const { problem, cases } = loadProblem(readJsonDocument(readSource(file)));
      return problem && !cases && problem.dimension <= SMALL && !problem.stop.when && !problem.stop.iterations;
    });
}

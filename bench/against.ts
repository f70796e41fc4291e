import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, rmSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { duration, inProject, median, type Options, repeat, rounded, type Section, table } from "./section";
import { smallProblemsIn } from "./small-problems";
import { CASES, solveCase } from "./speed";

type Library = typeof import("../src/library");

/** Passes over all the small problems: those that only warm the worker, and those that count for each repeat. */
const PASSES = { warming: 3, timed: 2 };
/** In seconds. A run that takes longer is far above the median, whatever its time. */
const WARM_TIME_LIMIT = 1;

const isInHistory = (commit: string): boolean =>
  spawnSync("git", ["cat-file", "-e", `${commit}^{commit}`], { cwd: inProject() }).status === 0;

/** Builds a commit with this project's packages, and gives its `dist`. */
function built(commit: string): string {
  const folder = inProject(".cache", "against");
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const archive = execFileSync("git", ["archive", commit], { cwd: inProject(), maxBuffer: 2 ** 30 });
  execFileSync("tar", ["-x"], { cwd: folder, input: archive });
  symlinkSync(inProject("node_modules"), join(folder, "node_modules"), "junction");
  execFileSync(process.execPath, [join("scripts", "build.mjs")], { cwd: folder });
  return join(folder, "dist");
}

/** For each build, the median over the problems of a run's `seconds`. The builds take turns, each with a worker of its own. */
async function warmRuns(dists: string[], { cases, repeats }: Options): Promise<number[]> {
  const files = smallProblemsIn(cases);
  const libraries: Library[] = dists.map((dist) => createRequire(__filename)(join(dist, "library.js")));
  const seconds = libraries.map(() => files.map((): number[] => []));
  for (let pass = -PASSES.warming; pass < PASSES.timed * repeats; pass++) {
    for (const [build, { solve }] of libraries.entries()) {
      for (const [i, file] of files.entries()) {
        const { runs } = await solve(file, { method: "auto", timeLimit: WARM_TIME_LIMIT });
        if (pass >= 0 && runs.length > 0) seconds[build][i].push(runs[0].seconds);
      }
    }
  }
  // An earlier build may not read every file.
  const isShared = (_: unknown, i: number) => seconds.every((ofBuild) => ofBuild[i].length > 0);
  return seconds.map((ofBuild) => median(ofBuild.filter(isShared).map(median)));
}

/** This build's times over those of another commit, measured in turns. */
export const against: Section = async (options) => {
  if (!isInHistory(options.against)) return `Not measured: this checkout's history has no commit ${options.against}.`;
  const other = built(options.against);
  const rows = CASES.map((entry) => {
    const pairs = repeat(options.repeats, () => [solveCase(entry), solveCase(entry, join(other, "cli.js"))]);
    const ratio = (figure: "seconds" | "wall" | "megabytes") =>
      rounded(median(pairs.map(([ours, theirs]) => ours[figure] / theirs[figure])));
    return [entry.title, ratio("seconds"), ratio("wall"), ratio("megabytes")];
  });
  const [ours, theirs] = await warmRuns([inProject("dist"), other], options);
  const warm = `The median small problem in a warm worker (${duration(ours)})`;
  return table(
    [`Over ${options.against}`, "Runs", "Whole process", "Peak memory"],
    [[warm, rounded(ours / theirs), "", ""], ...rows],
  );
};

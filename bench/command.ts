import { basename } from "node:path";
import type { Result } from "../src/run/result";
import { CLI, timeProcess } from "./processes";
import { complain, duration, inProject, median, repeat, rounded, type Section, table } from "./section";
import { smallProblemsIn } from "./small-problems";

/** In bare starts of Node. */
const LONGEST_WAIT = 7;
/** The largest of many noisy medians is too large, so this many of the slowest problems are timed again, more often. */
const RETIMED = { problems: 8, factor: 5 };

interface Timed {
  readonly file: string;
  readonly figure: number;
}

const timeNode = (...args: string[]) => timeProcess(process.execPath, args);

/** What a user waits for beside the run: starting, loading, checking and printing. A bare start is timed beside each. */
function outsideTheRun(file: string, repeats: number): Timed {
  const times = repeat(repeats, () => {
    const { wall, stdout } = timeNode(CLI, "solve", file, "--method", "auto", "--format", "json");
    const { runs }: Result = JSON.parse(stdout);
    return { run: runs[0], outside: wall - runs[0].seconds, bare: timeNode("--eval", "0").wall };
  });
  const { status, noSolution } = times[0].run;
  // Every example has a solution. Another folder may hold a problem that is proven to have none.
  const isRight = status === "solved" || (noSolution && !file.startsWith(inProject("examples")));
  if (!isRight) complain(`${basename(file)} is not solved by auto.`);
  return { file, figure: median(times.map(({ outside }) => outside)) / median(times.map(({ bare }) => bare)) };
}

const slowestFirst = (times: Timed[]): Timed[] => times.toSorted((a, b) => b.figure - a.figure);

function row(title: string, times: Timed[], format: (figure: number) => string): string[] {
  const named = ({ file, figure }: Timed) => `${format(figure)} (\`${basename(file, ".ep.json")}\`)`;
  const slowest = slowestFirst(times).slice(0, 3);
  return [title, format(median(times.map(({ figure }) => figure))), slowest.map(named).join(", ")];
}

export const command: Section = ({ repeats, cases }) => {
  const files = smallProblemsIn(cases);
  const waits = slowestFirst(files.map((file) => outsideTheRun(file, repeats))).map((wait, place) =>
    place < RETIMED.problems ? outsideTheRun(wait.file, RETIMED.factor * repeats) : wait,
  );
  const checks = files.map((file) => ({ file, figure: timeNode(CLI, "check", file).wall }));
  const late = waits.filter(({ figure }) => figure > LONGEST_WAIT).length;
  return [
    table(
      [`On ${files.length} small problems`, "Median", "Slowest"],
      [
        row("`solve` outside its run, in bare starts of Node", waits, rounded),
        row("`check`, whole process", checks, duration),
      ],
    ),
    `Above ${LONGEST_WAIT} bare starts: ${late} of ${files.length}.`,
  ].join("\n\n");
};

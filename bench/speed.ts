import type { RunResult } from "../src/run/result";
import { CLI, solveBy, timeBaseline, timeProcess } from "./processes";
import { complain, duration, inProject, median, type Options, repeat, rounded, type Section, table } from "./section";

interface Case {
  readonly title: string;
  readonly file: string;
  readonly n?: number;
  readonly baseline?: string[];
  /** Absent for the paper's examples, some of whose runs end at the iteration limit by design. */
  readonly isRight?: (run: RunResult) => boolean;
}

const sumsTo = (name: string, expected: number) => (run: RunResult) =>
  run.status === "solved" &&
  Math.abs([run.solution[name]].flat(2).reduce((sum, entry) => sum + entry) / expected - 1) < 1e-5;

const paper = (number: string): Case => ({
  title: `Example ${number}, eight runs`,
  file: `examples/example-${number}.ep.json`,
  baseline: ["paper_baseline.py", number],
});

const obstacle = (n: number, sum: number): Case => ({
  title: `Obstacle, ${n} by ${n}`,
  file: "bench/problems/obstacle.ep.json",
  n,
  baseline: ["scale_baseline.py", "obstacle", String(n)],
  isRight: sumsTo("u", sum),
});

const cournot = (n: number, sum: number): Case => ({
  title: `Cournot, ${n.toLocaleString("en")} firms`,
  file: "bench/problems/cournot.ep.json",
  n,
  isRight: sumsTo("q", sum),
});

// The sums are the SciPy baseline's; for 20,000 firms, that of a root search in the total output.
const GROWTH: Record<string, [Case, Case]> = {
  Obstacle: [obstacle(100, 748.881876029), obstacle(316, 7378.97782493)],
  Cournot: [
    { ...cournot(2000, 31305.8089327), baseline: ["scale_baseline.py", "cournot", "2000"] },
    cournot(20_000, 313471.086379),
  ],
};

const plantedSum = Array.from({ length: 600 }, (_, i) => Math.max(0, Math.sin((i + 1) ** 2))).reduce((a, b) => a + b);

export const CASES: Case[] = [
  paper("5.1"),
  paper("5.2"),
  ...Object.values(GROWTH).flat(),
  { title: "Traffic", file: "bench/problems/traffic.ep.json", isRight: ({ status }) => status === "solved" },
  { title: "Dense", file: "bench/problems/dense.ep.json", isRight: sumsTo("x", plantedSum) },
];

export const solveCase = ({ file, n }: Case, cli = CLI) => solveBy(cli, file, ...(n ? ["--set", `n=${n}`] : []));

/** Ours and the baseline take turns, so that a busy spell slows both. */
function measure(entry: Case, { repeats, baselines }: Options) {
  const { title, baseline, isRight } = entry;
  const trials = repeat(repeats, () => {
    const { runs, ...figures } = solveCase(entry);
    if (isRight && !isRight(runs[0])) complain(`${title}: ${runs[0].status}. ${runs[0].message}`);
    return { ...figures, theirs: baselines && baseline ? timeBaseline(baselines, baseline) : Number.NaN };
  });
  const typical = (figure: keyof (typeof trials)[0]) => median(trials.map((trial) => trial[figure]));
  return {
    dimension: typical("dimension"),
    seconds: typical("seconds"),
    wall: typical("wall"),
    megabytes: typical("megabytes"),
    theirs: typical("theirs"),
  };
}

export const speed: Section = (options) => {
  const figures = new Map(CASES.map((entry) => [entry, measure(entry, options)]));
  const rows = [...figures].map(([{ title }, { dimension, seconds, wall, megabytes, theirs }]) => [
    title,
    dimension.toLocaleString("en"),
    duration(seconds),
    duration(wall),
    `${Math.round(megabytes)} MB`,
    ...(Number.isNaN(theirs) ? ["", ""] : [duration(theirs), rounded(theirs / seconds)]),
  ]);
  const growth = Object.entries(GROWTH).map(([title, pair]) => {
    const [small, large] = pair.flatMap((entry) => figures.get(entry) ?? []);
    return [title, rounded(large.seconds / small.seconds), rounded(large.megabytes / small.megabytes)];
  });
  return [
    table(["Case", "Unknowns", "Runs", "Whole process", "Peak memory", "SciPy", "SciPy / runs"], rows),
    table(["At ten times the size", "Factor in time", "Factor in memory"], growth),
  ].join("\n\n");
};

export const start: Section = ({ repeats }) => {
  const example = "examples/five-firms.ep.json";
  const pairs = repeat(7 * repeats, () =>
    [
      ["-e", "0"],
      [CLI, "solve", inProject(example)],
    ].map((args) => timeProcess(process.execPath, args).wall),
  );
  const [bare, ours] = [0, 1].map((side) => median(pairs.map((pair) => pair[side])));
  return table(
    ["`node -e 0`", `\`epsolve solve ${example}\``, "Ratio"],
    [[duration(bare), duration(ours), rounded(ours / bare)]],
  );
};

import { join } from "node:path";

export interface Options {
  /** The folder that holds paper_baseline.py and scale_baseline.py. */
  readonly baselines: string | undefined;
  /** The folder of the small problems. */
  readonly cases: string;
  /** The commit to compare with. */
  readonly against: string;
  readonly repeats: number;
  readonly problems: number;
}

/** Measures something and gives Markdown. A wrong answer sets the exit code through `complain`. */
export type Section = (options: Options) => string | Promise<string>;

/** The bundle runs from a folder just below the project's root. */
export const inProject = (...parts: string[]): string => join(__dirname, "..", ...parts);

export function complain(message: string): void {
  console.error(`WRONG: ${message}`);
  process.exitCode = 1;
}

export const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

export const repeat = <T>(times: number, measure: () => T): T[] => Array.from({ length: times }, measure);

export const rounded = (value: number): string => Number(value.toPrecision(3)).toLocaleString("en");

export const duration = (seconds: number): string =>
  seconds < 1 ? `${rounded(1000 * seconds)} ms` : `${rounded(seconds)} s`;

export function table(headings: string[], rows: (string | number)[][]): string {
  const lines = [headings, ...rows].map((row) => row.map(String));
  const widths = headings.map((_, j) => Math.max(3, ...lines.map((line) => line[j].length)));
  const [head, ...body] = lines.map((line) => line.map((cell, j) => cell.padEnd(widths[j])));
  return [head, widths.map((width) => "-".repeat(width)), ...body].map((line) => `| ${line.join(" | ")} |`).join("\n");
}

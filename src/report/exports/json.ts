import { version } from "../../../package.json";
import { SEED } from "../../linear/random";
import type { SolveSettings } from "../../run/request";
import type { Result } from "../../run/result";
import type { ProblemSource } from "../../source/document";

/** A result with what it takes to get it again. */
export interface SolveRecord {
  readonly result: Result;
  readonly source: Pick<ProblemSource, "text" | "language" | "path">;
  readonly settings: SolveSettings;
  /** The release and seed of a result that was reopened; absent for one computed now. */
  readonly origin?: { readonly solver: string; readonly seed: number };
}

/** The result, a run's fields or its trace: deeper values each take one line. */
const SPREAD_DEPTH = 4;

/** Hands over the text in pieces, so that no level of a large result has to be held as a string of its own. */
function spread(value: unknown, depth: number, write: (piece: string) => void): void {
  const holdsObjects = Array.isArray(value) && typeof value[0] === "object" && value[0] !== null;
  const isRecord = typeof value === "object" && value !== null && !Array.isArray(value) && depth < SPREAD_DEPTH - 1;
  if (depth >= SPREAD_DEPTH || !(holdsObjects || isRecord)) {
    write(JSON.stringify(value));
    return;
  }
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  const indent = `\n${"  ".repeat(depth)}`;
  write(holdsObjects ? "[" : "{");
  entries.forEach(([key, item], i) => {
    write(`${i > 0 ? "," : ""}${indent}  ${holdsObjects ? "" : `${JSON.stringify(key)}: `}`);
    spread(item, depth + 1, write);
  });
  write(`${entries.length > 0 ? indent : ""}${holdsObjects ? "]" : "}"}`);
}

export function formatJson(record: SolveRecord): string {
  const pieces: string[] = [];
  writeJson(record, (piece) => pieces.push(piece));
  return pieces.join("");
}

/** The saved result, with a line for each iterate. Of the path it keeps the file's name, as results get shared. */
export function writeJson({ result, source, settings, origin }: SolveRecord, write: (piece: string) => void): void {
  const saved = {
    version: result.version,
    solver: origin?.solver ?? version,
    seed: origin?.seed ?? SEED,
    settings,
    source: { file: source.path?.replace(/^.*[\\/]/, "") ?? null, language: source.language, text: source.text },
    problem: result.problem,
    diagnostics: result.diagnostics,
    cases: result.cases,
    runs: result.runs,
    all: result.all,
  };
  spread(saved, 0, write);
  write("\n");
}

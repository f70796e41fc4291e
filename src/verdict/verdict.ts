import { addUp } from "../linear/rounding";
import { maxNorm, unitOf } from "../linear/vector";
import type { Problem } from "../problem/problem";
import { homogeneityOf } from "../subproblems/homogeneity";
import { isProvenMinimum } from "./global-proof";
import { locate, type Objection, type Stationary } from "./locate";
import { refute, refuteForCfp } from "./refute";

/** No double can be nearer than this to most solutions, so a smaller tolerance means this one. */
const FINEST_TOLERANCE = 2 * Number.EPSILON;

export interface Question {
  readonly tolerance: number;
  /** For a method whose solutions must solve the CFP too. */
  readonly mustSolveCfp?: boolean;
  /** Multipliers of K's rows to begin with. They can shorten the search for a proof, and are no part of it. */
  readonly hint?: Float64Array;
}

export interface Solved {
  readonly kind: "solved";
  readonly solution: Stationary;
  /** Whether every search covered all y, by proof. */
  readonly proven: boolean;
  /** A distance, in every entry, within which an exact solution is proven to lie of `point`. */
  radiusAbout(point: Float64Array): number | null;
}

export type Verdict =
  | Solved
  /** No solution was found within the tolerance. `nearest` is a stationary point farther off. */
  | { readonly kind: "open"; readonly nearest: Stationary | null }
  | ({ readonly kind: "refuted" } & Objection);

/** The one check that says "solved": refine the point, try to refute what it leads to, and enclose that. */
export function verdictOn(problem: Problem, x: Float64Array, question: Question): Verdict {
  const solution = locate(problem, x, question.tolerance, question.hint);
  if (!solution) return { kind: "open", nearest: null };
  return "reason" in solution ? { kind: "refuted", ...solution } : verdictAfter(problem, solution, x, question);
}

/** The solution that refining x leads to, however far off, if that passes the check. */
export function solutionFrom(problem: Problem, x: Float64Array, question: Question): Float64Array | null {
  const solution = locate(problem, x, question.tolerance, question.hint);
  if (!solution || "reason" in solution) return null;
  return verdictAfter(problem, solution, solution.point, question).kind === "solved" ? solution.point : null;
}

function verdictAfter(
  problem: Problem,
  solution: Stationary,
  x: Float64Array,
  { tolerance, mustSolveCfp }: Question,
): Verdict {
  if (!(distanceTo(problem, solution, x) <= Math.max(tolerance, FINEST_TOLERANCE)))
    return { kind: "open", nearest: solution };

  const outcome = refute(problem, solution, tolerance);
  if ("reason" in outcome) return { kind: "refuted", ...outcome };
  const cfp = mustSolveCfp ? refuteForCfp(problem, solution) : outcome;
  if ("reason" in cfp) return { kind: "refuted", ...cfp };

  const radiusAbout = (point: Float64Array): number | null => {
    const enclosure = outcome.proven ? solution.enclosure() : null;
    if (!enclosure || !outcome.searched.every(({ blocks, block }) => isProvenMinimum(blocks, block, enclosure)))
      return null;
    const { lower, upper } = enclosure.point;
    let radius = 0;
    for (let i = 0; i < point.length; i++)
      radius = Math.max(radius, addUp(point[i], -lower[i]), addUp(upper[i], -point[i]));
    return radius;
  };
  return { kind: "solved", solution, proven: outcome.proven && cfp.proven, radiusAbout };
}

/** The most that an entry of x can be from the exact solution, relative to max(1, |entry|). */
export function distanceTo(problem: Problem, { point, error }: Stationary, x: Float64Array): number {
  const units = x.map(unitOf);
  // Prices with no numeraire are right only in the right ratios, however small they all are.
  const scaled = homogeneityOf(problem)?.scaled ?? [];
  const level = Math.min(1, maxNorm(scaled.map((i) => point[i]))) || 1;
  for (const i of scaled) units[i] *= level;
  return maxNorm(x.map((entry, i) => (Math.abs(entry - point[i]) + error[i]) / units[i]));
}

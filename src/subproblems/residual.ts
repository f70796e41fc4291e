import { reachable } from "../expression/graph/traversal";
import { allFinite, clamp, flags, relativeDistance, zeros } from "../linear/vector";
import type { Problem } from "../problem/problem";
import type { LocalSolution, WarmStart } from "../programs/model";
import { perProblem } from "./cache";
import { hasPartialOperation, isDefinedAt } from "./domain";
import { evaluationOf } from "./evaluation";
import { feasibleSetOf } from "./feasible-set";
import type { Scale } from "./local-scale";
import { scaleAt, sustainedScale } from "./projections/dense-scale";
import { proximalProblemsOf } from "./proximal";

/** Where f is flat, the metric is this part of the slope, so that the residual is the distance to a best response. */
const FLAT = 1e-6;
/** Unknowns that constraints tie together feel one another's rounding, so no metric is below this part of their slopes. */
const TIED = 1e-7;

const tiedUnknowns = perProblem((problem): Uint8Array => {
  const tied = flags(problem.dimension);
  if (!proximalProblemsOf(problem).areProjections) return tied.fill(1);
  if (feasibleSetOf(problem).isBox) return tied;
  const rows = feasibleSetOf(problem).rows.map(({ constraint, index }) => constraint.rows[index].node);
  const used = new Set(reachable(problem.graph, rows));
  return tied.map((_, i) => Number(used.has(problem.x[i])));
});

function metricOf(problem: Problem, scale: Scale): Float64Array {
  const tied = tiedUnknowns(problem);
  const { units } = scale;
  const metric = zeros(units.length);
  const { strongest, weakest } = fillVariations(metric, scale, tied);
  const usual = weakest < Infinity ? weakest : 1;
  for (let i = 0; i < metric.length; i++)
    metric[i] = (Math.max(metric[i], tied[i] * TIED * strongest) || usual) / (units[i] * units[i]);
  return metric;
}

/** How much f changes with each unknown. Gives the least of that, and the most that a tied unknown's slope makes. */
function fillVariations(
  variations: Float64Array,
  { slope, sizes, units }: Scale,
  tied: Uint8Array,
): { strongest: number; weakest: number } {
  const extremes = { strongest: 0, weakest: Infinity };
  for (let i = 0; i < variations.length; i++) {
    variations[i] = Math.max(sizes[i], FLAT * Math.abs(slope[i])) * units[i];
    if (tied[i] === 1) extremes.strongest = Math.max(extremes.strongest, Math.abs(slope[i]) * units[i]);
    if (variations[i] > 0) extremes.weakest = Math.min(extremes.weakest, variations[i]);
  }
  return extremes;
}

export interface Residual {
  /** Infinite where the proximal step could not be computed. */
  readonly value: number;
  readonly step: LocalSolution | null;
  /** F(x), where the step is a projection. */
  readonly slope?: Float64Array;
}

/**
 * How far the proximal step argmin f(x, y) + ½‖y − x‖² moves x, each entry in its own unit. The norm is weighted by the
 * local scale, so the residual is 0 just at solutions, and multiplying f by a constant does not change it.
 */
export function residualAt(problem: Problem, x: Float64Array, warm: WarmStart | null, known?: Scale | null): Residual {
  const fromKnown = known && residualIn(problem, x, known, warm);
  if (fromKnown && fromKnown.value < Infinity) return fromKnown;
  const kinksBefore = problem.graph.kinksMet;
  const isDefined =
    allFinite(x) && (problem.players.length === 0 || !hasPartialOperation(problem) || isDefinedAt(problem, x));
  const local = isDefined ? scaleAt(problem, x) : null;
  if (!local) return { value: Infinity, step: null };
  // Across a kink in code, or beside a pole, the slopes are huge, and the scale is taken from a little way off.
  const residual = problem.graph.kinksMet > kinksBefore ? null : residualIn(problem, x, local, warm);
  if (residual && residual.value < Infinity) return residual;
  const sustained = sustainedScale(problem, x, local);
  return residual && sustained === local ? residual : residualIn(problem, x, sustained, warm);
}

function residualIn(problem: Problem, x: Float64Array, scale: Scale, warm: WarmStart | null): Residual {
  const proximal = proximalProblemsOf(problem);
  const metric = metricOf(problem, scale);
  const solve = (hint: WarmStart | null): LocalSolution =>
    proximal.areProjections
      ? proximal.tilted(scale.slope, x, metric, { warm: hint })
      : proximal.resolvent(x, x, metric, { warm: hint, start: scale.gentleStart });
  let step = solve(warm);
  if (step.status !== "optimal" && warm) step = solve(null);
  const value = step.status === "optimal" ? relativeDistance(x, step.point) : Infinity;
  return { value, step, slope: proximal.areProjections ? scale.slope : undefined };
}

/** −min f(x, y) over the y of K that are within 1 of x in each coordinate. `known` is F(x). */
export function gapAt(
  problem: Problem,
  x: Float64Array,
  warm: WarmStart | null,
  known?: Float64Array,
): { value: number | null; step: LocalSolution | null } {
  const set = feasibleSetOf(problem);
  const { lower, upper } = set;
  const proximal = proximalProblemsOf(problem);
  const slope = proximal.areProjections ? (known ?? evaluationOf(problem).operator(x)) : null;
  if (slope && set.isBox) {
    let gap = 0;
    for (let i = 0; i < x.length; i++) gap += slope[i] * (x[i] - clamp(x[i] - Math.sign(slope[i]), lower[i], upper[i]));
    return { value: Number.isFinite(gap) ? Math.max(0, gap) : null, step: null };
  }
  const within = { lower: zeros(x.length), upper: zeros(x.length) };
  for (let i = 0; i < x.length; i++) {
    within.lower[i] = clamp(x[i] - 1, lower[i], upper[i]);
    within.upper[i] = clamp(x[i] + 1, lower[i], upper[i]);
  }
  const flat = zeros(x.length);
  const step = slope
    ? proximal.tilted(slope, x, flat, { within, warm })
    : proximal.resolvent(x, x, flat, { within, warm });
  return step.status === "optimal" ? { value: Math.max(0, -step.value), step } : { value: null, step: null };
}

import { memoized } from "../linear/memoized";
import { type Box, clamp, unitOf } from "../linear/vector";
import { entryName, numberInWords } from "../problem/notation";
import type { Problem } from "../problem/problem";
import { Complementarity, finish } from "../programs/mcp/complementarity";
import { semismoothNewton } from "../programs/mcp/semismooth-newton";
import { perProblem } from "../subproblems/cache";
import { conditionsNear, conditionsOf, type EquilibriumConditions } from "../subproblems/conditions";
import { evaluationOf } from "../subproblems/evaluation";
import { feasibleSetOf } from "../subproblems/feasible-set";
import { homogeneityOf } from "../subproblems/homogeneity";
import { isInOwnSet, movingRowBounds } from "../subproblems/moving-set";
import { residualAt } from "../subproblems/residual";
import { ActiveSet, type Reading } from "./active-set";
import { enclose, MOST_ENCLOSED } from "./enclose";
import { ownFace, tightFace } from "./faces";
import { fadedInCode } from "./fading-code";
import { hasKinkInCode, locateAtKink } from "./kinked-code";
import { Linearization } from "./linearization";
import { MOST_PROVEN_FIRST, proveNear } from "./proof";
import { type Prover, type Refined, type Refinement, refine } from "./refine";

/** Semismooth steps that may go before the refinement, to find the active set. */
const ACTIVE_SET_STEPS = 40;
const MOST_RESOLVED = 5000;
/** A box that is not proven reaches this many times the estimated error, and this many roundings. */
const SAFETY = { errors: 2, roundings: 4 };

/** A solution of the first-order conditions. */
export interface Stationary {
  readonly point: Float64Array;
  /** By entry: how far the exact solution may be from `point`. */
  readonly error: Float64Array;
  /** Of K's rows; and what is left of F, which the bounds bear. */
  readonly multipliers: Float64Array;
  readonly reduced: Float64Array;
  /** False where the conditions say too little even of a convex problem: at 0·∞, or on one piece of a kink. */
  readonly conclusive: boolean;
  /** Boxes that are proven to hold an exact solution and its multipliers, where that can be done. */
  enclosure(): { readonly point: Box; readonly multipliers: Box } | null;
}

export interface Objection {
  readonly reason: string;
  /** A better point, where there is one. */
  readonly witness: Float64Array | null;
}

/** The solution that Newton steps from x lead to. `hint` holds multipliers to begin with, and is not trusted. */
export function locate(
  problem: Problem,
  x: Float64Array,
  tolerance: number,
  hint?: Float64Array,
): Stationary | Objection | null {
  if (hasKinkInCode(problem, x)) return unlessFaded(problem, locateAtKink(problem, x, tolerance));
  const conditions = conditionsNear(problem, x);
  const prices = homogeneityOf(problem)?.prices;
  const normalised = prices ? refineFrom(problem, conditions, x, { hint, prices }) : null;
  const prove = proverFor(problem, conditions, x, tolerance);
  const found =
    normalised && !("faded" in normalised) ? normalised : refineFrom(problem, conditions, x, { hint, prove });
  if (!found || "faded" in found) return found && fadedObjection(problem, found.faded);
  const stationary = stationaryFrom(problem, conditions, found);
  if (hasKinkInCode(problem, stationary.point))
    return unlessFaded(problem, locateAtKink(problem, stationary.point, tolerance));
  return problem.form === "fixedPoint" ? locateFixedPoint(problem, stationary) : stationary;
}

/** The last step of a term that rounds to 0 looks like a kink. */
function unlessFaded(problem: Problem, stationary: Stationary | null): Stationary | Objection | null {
  if (!stationary) return null;
  const { system, startFrom } = conditionsOf(problem);
  const activeSet = activeSetOf(system);
  const reading = activeSet.read(startFrom(stationary.point, stationary.multipliers));
  const linear = reading && Linearization.at(system, reading, reading.held);
  const faded = reading && linear ? fadedInCode(activeSet, reading, linear) : -1;
  return faded < 0 ? stationary : fadedObjection(problem, faded);
}

/** A box round the solution, from the estimate of its error. */
export function likelyBox(problem: Problem, { point, error }: Pick<Stationary, "point" | "error">): Box {
  const { lower, upper } = feasibleSetOf(problem);
  const edge = (side: number): Float64Array =>
    point.map((entry, i) => {
      const rounding =
        entry === lower[i] || entry === upper[i] ? 0 : SAFETY.roundings * Number.EPSILON * Math.abs(entry);
      return clamp(entry + side * (SAFETY.errors * error[i] + rounding), lower[i], upper[i]);
    });
  return { lower: edge(-1), upper: edge(1) };
}

export const activeSetOf = memoized((system: Complementarity) => new ActiveSet(system));

/** False at 0·∞, and on one piece of a kink. */
function isConclusive(conditions: EquilibriumConditions, { indeterminate, held }: Reading): boolean {
  return !indeterminate && !conditions.pressesOnKink(held);
}

/** The unknowns with a bound that was worked out from a row. */
function roundedBoundsOf(problem: Problem): number[] {
  return feasibleSetOf(problem).boundRows.map(({ position }) => position);
}

/** Far from x no radius will be asked for, and the probes cost less than a proof. */
function proverFor(
  problem: Problem,
  conditions: EquilibriumConditions,
  x: Float64Array,
  tolerance: number,
): Prover | null {
  const { system } = conditions;
  if (evaluationOf(problem).hasCode || system.size > MOST_PROVEN_FIRST) return null;
  return (reading) =>
    isNear({ reading }, x) && isConclusive(conditions, reading)
      ? proveNear(activeSetOf(system), reading, roundedBoundsOf(problem), tolerance)
      : null;
}

function refineFrom(
  problem: Problem,
  { system, startFrom }: EquilibriumConditions,
  x: Float64Array,
  { hint, prices, prove }: { hint?: Float64Array; prices?: readonly number[]; prove?: Prover | null },
): Refinement {
  const activeSet = activeSetOf(system);
  const from = (start: Float64Array): Refinement => {
    const own = refine(activeSet, ownFace(activeSet, start, prices), prove);
    if (own && ("faded" in own || isNear(own, x))) return own;
    const face = prices ? null : tightFace(activeSet, start);
    const tight = face && refine(activeSet, face);
    return tight && !("faded" in tight) && isNear(tight, x) ? tight : own;
  };
  const hinted = hint && hint.length > 0 ? from(startFrom(x, hint)) : null;
  if (hinted && !("faded" in hinted) && isNear(hinted, x)) return hinted;
  // Fresh multipliers would take as long as the solve that gave the hint.
  if (hint && hint.length > 0 && system.size > MOST_RESOLVED) return hinted;
  const step = system.size > problem.dimension ? residualAt(problem, x, null).step : null;
  const start = startFrom(x, step?.status === "optimal" ? step.multipliers : undefined);
  const direct = from(start);
  if (direct && ("faded" in direct || isNear(direct, x))) return direct;
  const { point } = finish(semismoothNewton(system, start, { iterations: ACTIVE_SET_STEPS, scaling: 0 }));
  return (point === start ? null : refine(activeSet, ownFace(activeSet, point, prices), prove)) ?? direct ?? hinted;
}

/** Steps from a wrong active set may leave for some other solution. */
function isNear({ reading: { point } }: Pick<Refined, "reading">, x: Float64Array): boolean {
  return x.every((entry, i) => Math.abs(point[i] - entry) <= 1e-3 * unitOf(entry));
}

function fadedObjection({ variables, dimension, equationNames }: Problem, position: number): Objection {
  const own = position < dimension ? `the condition of ${entryName(variables, position)}` : "a constraint";
  const row = equationNames.get(position) ?? own;
  return { reason: `a term of ${row} has only faded below rounding there`, witness: null };
}

function stationaryFrom(problem: Problem, conditions: EquilibriumConditions, refined: Refined): Stationary {
  const { system, pointOf, multipliersOf } = conditions;
  const { reading, error } = refined;
  const conclusive = isConclusive(conditions, reading);
  return {
    point: pointOf(reading.point),
    error: pointOf(error),
    multipliers: multipliersOf(reading.point),
    reduced: pointOf(reading.values),
    conclusive,
    enclosure() {
      if (!conclusive || evaluationOf(problem).hasCode || problem.dimension > MOST_ENCLOSED) return null;
      const box = refined.enclosure ?? enclose(system, reading, roundedBoundsOf(problem));
      const part = (of: (unknowns: Float64Array) => Float64Array, { lower, upper }: Box): Box => ({
        lower: of(lower),
        upper: of(upper),
      });
      return box && { point: part(pointOf, box), multipliers: part(multipliersOf, box) };
    },
  };
}

/** x = T(x) as equations, which no bound or constraint excuses. */
const fixedPointEquations = perProblem((problem): ActiveSet => {
  const { x, dimension } = problem;
  const graph = problem.graph.copy();
  // Where x has cancelled against a term of T, the rounding of both is still in what is left.
  const operator = Int32Array.from(evaluationOf(problem).operatorTape.roots, (node, i) =>
    graph.unmerged([x[i], x[i], node], [1, -1, 1]),
  );
  const kinds = { own: dimension, lifted: dimension, primal: dimension };
  return new ActiveSet(new Complementarity(graph, x, operator, feasibleSetOf(problem), kinds, [...operator]), true);
});

function locateFixedPoint(problem: Problem, projected: Stationary): Stationary | Objection | null {
  const equations = fixedPointEquations(problem);
  const evaluation = evaluationOf(problem);
  const found = refine(equations, ownFace(equations, projected.point));
  if (found && "faded" in found) return fadedObjection(problem, found.faded);
  if (!found || !evaluation.contains(found.reading.point) || !isInOwnSet(problem, found.reading.point)) {
    const here = equations.read(projected.point);
    if (!here || here.unmet.length === 0) return null;
    const worst = here.unmet.reduce((most, i) => (Math.abs(here.values[i]) > Math.abs(here.values[most]) ? i : most));
    const move = `${entryName(problem.variables, worst)} by ${numberInWords(-here.values[worst])}`;
    return { reason: `only its projection onto K is fixed: the map moves ${move}`, witness: null };
  }
  const { reading, error } = found;
  const none = projected.multipliers.map(() => 0);
  return {
    point: reading.point,
    error,
    multipliers: none,
    reduced: error.map(() => 0),
    conclusive: true,
    enclosure() {
      const box = evaluation.hasCode ? null : enclose(equations.system, reading, [...reading.point.keys()]);
      const isInside =
        box && evaluation.containsBox(box) && movingRowBounds(problem, box).every(({ high }) => high <= 0);
      return isInside ? { point: box, multipliers: { lower: none, upper: none } } : null;
    },
  };
}

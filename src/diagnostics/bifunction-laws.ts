import { Substitution } from "../expression/graph/traversal";
import { checkDeadline } from "../linear/deadline";
import { pick, seededRandom } from "../linear/random";
import { between, mean } from "../linear/vector";
import { numberInWords, pointInWords, pointName } from "../problem/notation";
import type { Problem } from "../problem/problem";
import type { Finding } from "../source/diagnostic";
import { hasPartialOperation } from "../subproblems/domain";
import { evaluationOf, type Measured } from "../subproblems/evaluation";
import { geometryOf } from "../subproblems/geometry";
import { whyUndefined } from "../subproblems/halt";
import { isInOwnSet } from "../subproblems/moving-set";
import { responseProgramOf } from "../subproblems/searches";
import type { SearchBudget } from "./search-budget";

/** A sum of values of f is clearly not 0 when it is above this many rounding errors, and this part of its terms. */
const NOISE_FACTOR = 1e3;
const RELATIVE_MARGIN = 1e-9;

/** Σ weight·value, if that is clearly positive. `context` is a size of f that code may have rounded at unseen. */
export function clearlyPositive(terms: readonly Measured[], weights: readonly number[], context = 0): number | null {
  let sum = 0;
  let margin = RELATIVE_MARGIN * context;
  terms.forEach(({ value, noise }, i) => {
    sum += weights[i] * value;
    margin += Math.abs(weights[i]) * (NOISE_FACTOR * noise + RELATIVE_MARGIN * Math.abs(value));
  });
  return sum > margin && sum < Infinity ? sum : null;
}

/** How large f is between x and some other samples. */
export function sizeAround(problem: Problem, x: Float64Array): number {
  const values = geometryOf(problem)
    .samples(6)
    .map((y) => Math.abs(evaluationOf(problem).bifunction(x, y)));
  return Math.max(0, ...values.filter(Number.isFinite));
}

/** P1: f(x, x) = 0. */
export function checkDiagonal(problem: Problem, budget: SearchBudget): Finding | null {
  const { bifunction, form } = problem;
  if (form !== "bifunction" || bifunction.kind !== "general") return null;
  const graph = problem.graph.copy();
  if (new Substitution(graph).replace(problem.y, problem.x).apply([bifunction.node])[0] === graph.constant(0))
    return null;
  for (const x of geometryOf(problem).samples(Math.min(budget.samples, budget.trials))) {
    const measured = evaluationOf(problem).measure(x, x);
    if (
      measured.value === 0 ||
      !isInOwnSet(problem, x) ||
      clearlyPositive([measured], [Math.sign(measured.value)], sizeAround(problem, x)) === null
    )
      continue;
    const name = pointName(problem.variables);
    const message = `f(${name}, ${name}) must be 0 (P1), but it is ${numberInWords(measured.value)} at ${name} = ${pointInWords(x)}. Write y - ${name} in place of y, or subtract the value at y = ${name}.`;
    return { code: "nonzero-diagonal", severity: "error", message, span: problem.formSpan };
  }
  return null;
}

/** P2: three points at which f(x, ·) lies above its chord, in words. */
export function concavityWitness(problem: Problem, budget: SearchBudget): string | null {
  const evaluation = evaluationOf(problem);
  if (evaluation.isAffineInY || responseProgramOf(problem).isAlwaysConvex) return null;
  const samples = geometryOf(problem).samples(budget.samples);
  const random = seededRandom();
  for (let trial = 0; trial < 2 * budget.trials; trial++) {
    // A certificate rests on finding none, so a search that is cut short must not seem complete.
    checkDeadline();
    const [x, from, to] = [pick(samples, random), pick(samples, random), pick(samples, random)];
    // Short chords find a dent that a long one passes over.
    const length = trial < budget.trials / 4 ? 1 : 0.03 ** random();
    const offset = random() * (1 - length);
    const [a, middle, b] = [0, 0.5, 1].map((part) => between(from, to, offset + part * length));
    const values = [a, middle, b].map((y) => evaluation.measure(x, y));
    if (
      clearlyPositive(values, [-0.5, 1, -0.5]) === null ||
      clearlyPositive(values, [-0.5, 1, -0.5], sizeAround(problem, x)) === null
    )
      continue;
    const [left, centre, right] = values.map(({ value }) => numberInWords(value, 6));
    const ends = `${left} at y = ${pointInWords(a)} and ${right} at y = ${pointInWords(b)}`;
    return `with ${pointName(problem.variables)} = ${pointInWords(x)} it is ${ends}, but ${centre}, above their mean, midway`;
  }
  return null;
}

export function checkConvexity(problem: Problem, budget: SearchBudget): Finding | null {
  const witness = concavityWitness(problem, budget);
  if (!witness) return null;
  const message = `f is not convex in y (P2): ${witness}. The methods still run, but may stop at a point that is only stationary, which does not count as solved.`;
  return { code: "not-convex-in-y", severity: "warning", message, span: problem.formSpan };
}

/** A value that is missing only on the boundary, as that of log(x) at 0, is normal and is no finding. */
export function checkDefined(problem: Problem, budget: SearchBudget): Finding | null {
  if (!hasPartialOperation(problem)) return null;
  const evaluation = evaluationOf(problem);
  const samples = geometryOf(problem).samples(Math.min(budget.samples, budget.trials));
  const centre = mean(samples);
  const inside = samples.map((sample) => between(sample, centre, 1e-3));
  for (const [i, x] of inside.entries()) {
    const y = inside[(i + 1) % inside.length];
    if (
      budget.expired ||
      !Number.isNaN(evaluation.bifunction(x, y)) ||
      !evaluation.contains(x) ||
      !evaluation.contains(y)
    )
      continue;
    const second = Number.isNaN(evaluation.bifunction(x, x)) ? x : y;
    // A value too large for a double is no fault of the model.
    if (!Number.isNaN(evaluation.culprit(x, second)?.value ?? 0)) continue;
    return { code: "undefined-value", severity: "warning", ...whyUndefined(problem, x, second) };
  }
  return null;
}

import { additiveTerms, degrees } from "../expression/traversal";
import { seededRandom } from "../linear/random";
import { smallestEigenpair } from "../linear/spectrum";
import { allFinite, between, joined, maxNorm, unitOf } from "../linear/vector";
import { bifunctionIn } from "../problem/bifunction";
import { numberInWords, pointInWords } from "../problem/notation";
import type { Problem } from "../problem/problem";
import { ConvexityProof } from "../programs/convexity";
import { isPositiveSemidefinite } from "../programs/definite";
import { DENSE_UNKNOWNS } from "../programs/program";
import type { Finding } from "../source/diagnostic";
import { perProblem } from "../subproblems/cache";
import { evaluationOf } from "../subproblems/evaluation";
import { feasibleSetOf } from "../subproblems/feasible-set";
import { geometryOf } from "../subproblems/geometry";
import { localScaleOf } from "../subproblems/local-scale";
import { clearlyPositive, sizeAround } from "./bifunction-laws";
import type { SearchBudget } from "./search-budget";

type Pair = readonly [Float64Array, Float64Array];

export function isAffineOperator(problem: Problem): boolean {
  const evaluation = evaluationOf(problem);
  if (!evaluation.isAffine) return false;
  const { graph, order, roots } = evaluation.operatorTape;
  const degree = degrees(graph, order, problem.x);
  return Array.from(roots).every((node) => degree[node] <= 1);
}

/** Whether f(x, y) + f(y, x) <= 0 follows from the structure. Then the CFP and the EP have the same solutions. */
export const isProvenMonotone = perProblem((problem): boolean => {
  if (problem.form === "minimize" || problem.form === "maximize") return true;
  if (isAffineOperator(problem)) {
    const scale = localScaleOf(problem);
    const defined = scale.at(new Float64Array(problem.dimension)) !== null;
    return defined && scale.jacobian.rowCount === problem.dimension && isPositiveSemidefinite(scale.jacobian);
  }
  if (evaluationOf(problem).isAffine) return false;
  // The sum is symmetric and 0 on the diagonal, so if it is concave it is nowhere positive.
  const { x, y } = problem;
  const { lower, upper } = feasibleSetOf(problem);
  const graph = problem.graph.copy();
  const sum = graph.linear([bifunctionIn(graph, problem), bifunctionIn(graph, problem, y, x)], [-1, -1]);
  const { terms, weights } = additiveTerms(graph, sum);
  const none = new Float64Array(0);
  const domain = {
    graph,
    unknowns: Int32Array.from(joined(x, y)),
    lower: joined(lower, lower),
    upper: joined(upper, upper),
    parameters: new Int32Array(0),
    parameterBounds: { lower: none, upper: none },
  };
  return new ConvexityProof(domain, [graph.linear(terms, weights)]).always;
});

export function checkMonotone(problem: Problem, budget: SearchBudget): Finding | null {
  const evaluation = evaluationOf(problem);
  for (const [a, b] of candidatePairs(problem, budget)) {
    if (budget.expired) break;
    const values = [evaluation.measure(a, b), evaluation.measure(b, a)];
    const sum =
      clearlyPositive(values, [1, 1]) &&
      clearlyPositive(values, [1, 1], evaluation.hasCode ? 100 * sizeAround(problem, a) : 0);
    if (!sum) continue;
    const witness = `f(a, b) + f(b, a) = ${numberInWords(sum)} > 0 for a = ${pointInWords(a)} and b = ${pointInWords(b)}`;
    const message = `f is not monotone: ${witness}. The EP may have solutions that the CFP lacks; auto does not need monotonicity.`;
    return { code: "not-monotone", severity: "information", message, span: problem.formSpan };
  }
  return null;
}

/** Random pairs, far and near; then pairs along the direction in which the Jacobian is least positive. */
function* candidatePairs(problem: Problem, budget: SearchBudget): Generator<Pair> {
  const geometry = geometryOf(problem);
  const samples = geometry.samples(Math.min(budget.samples, 2 * budget.trials));
  const random = seededRandom();
  const pick = (): Float64Array => samples[Math.floor(random() * samples.length)];
  for (let trial = 0; trial < budget.trials; trial++) {
    const [from, to] = [pick(), pick()];
    const offset = trial < budget.trials / 2 ? 0 : 0.9 * random();
    yield offset === 0 ? [from, to] : [between(from, to, offset), between(from, to, offset + 0.1 * random())];
  }
  const n = problem.dimension;
  const scale = localScaleOf(problem);
  const { starts, columns, values, rowCount } = scale.jacobian;
  if (n > DENSE_UNKNOWNS || rowCount > n) return;
  const centre = samples.reduce((mean, sample, i) => between(mean, sample, 1 / (i + 1)));
  for (const sample of samples.slice(0, isAffineOperator(problem) ? 1 : budget.samples / 4)) {
    const x = between(sample, centre, 0.3);
    if (!scale.at(x) || !allFinite(values) || isPositiveSemidefinite(scale.jacobian)) continue;
    const symmetric = new Float64Array(n * n);
    for (let row = 0; row < n; row++) {
      for (let k = starts[row]; k < starts[row + 1]; k++) {
        symmetric[row * n + columns[k]] += values[k] / 2;
        symmetric[columns[k] * n + row] += values[k] / 2;
      }
    }
    const { vector } = smallestEigenpair(symmetric, n);
    for (const length of [1, -1, 0.03, -0.03]) {
      const moved = geometry.project(x.map((entry, i) => entry + length * unitOf(maxNorm(x)) * vector[i]));
      if (moved) yield [x, moved];
    }
  }
}

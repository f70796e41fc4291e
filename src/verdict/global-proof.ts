import { reachable, Substitution } from "../expression/graph/traversal";
import { gradient } from "../expression/passes/derivative";
import { Intervals } from "../expression/passes/interval";
import { intervalJacobian } from "../expression/passes/interval-jacobian";
import { Defined } from "../expression/passes/ranges";
import type { IntervalMatrix } from "../linear/interval-inverse";
import { type Box, joined, unitOf } from "../linear/vector";
import { BranchAndBound } from "../programs/global/branch-and-bound";
import { regionOf } from "../subproblems/best-move";
import type { Block, Blocks } from "../subproblems/blocks";
import { feasibleSetOf, nodesOf } from "../subproblems/feasible-set";
import { movingRowsOf } from "../subproblems/moving-set";
import { DILIGENCE } from "../subproblems/searches";
import { coefficientErrorOf } from "./enclose";

/** The neighbourhood of a solution on which convexity is tried shrinks by this factor, this many times. */
const SHRINKING = { factor: 4, times: 16 };

/**
 * Whether the exact stationary point in `enclosure` is a global minimum of the block, with no gap: the Lagrangian is
 * convex on a neighbourhood of it, and branch and bound shows that everything outside that is higher.
 */
export function isProvenMinimum(blocks: Blocks, block: Block, enclosure: { point: Box; multipliers: Box }): boolean {
  const { problem } = blocks;
  const { positions, terms, weights } = block;
  const set = feasibleSetOf(problem);
  const graph = blocks.graph.copy();
  const own = (values: ArrayLike<number>): Float64Array => Float64Array.from(positions, (i) => values[i]);
  const unknowns = Int32Array.from(own(problem.y));
  const rows = [...block.rows, ...block.movingRows];
  const fixedNodes = new Substitution(graph).replace(own(problem.x), unknowns).apply(nodesOf(block.rows));
  const rowNodes = [...fixedNodes, ...nodesOf(block.movingRows)];
  const everyRow = [...set.rows, ...movingRowsOf(problem)];
  const places = rows.map((row) => everyRow.indexOf(row));
  const [leastMultipliers, mostMultipliers] = [enclosure.multipliers.lower, enclosure.multipliers.upper].map((all) =>
    Float64Array.from(places, (row) => all[row]),
  );

  const objective = graph.linear(terms, weights);
  const multipliers = graph.inputs(rowNodes.length);
  const lagrangian = graph.add(objective, graph.dot(multipliers, rowNodes));
  const slopes = gradient(graph, lagrangian, unknowns);
  const options = { coefficientError: coefficientErrorOf(graph) };
  const { lower, upper } = enclosure.point;
  const bounds = new Intervals(graph, reachable(graph, [objective, lagrangian, ...slopes]), options)
    .load(problem.x, lower, upper)
    .load(problem.y, lower, upper)
    .load(multipliers, leastMultipliers, mostMultipliers);
  const level = bounds.run().high[objective];

  const region = regionOf(problem, block);
  const [from, to] = [own(lower), own(upper)];
  for (let round = 0, part = 1; round < SHRINKING.times; round++, part /= SHRINKING.factor) {
    const reach = (k: number): number => part * Math.min(unitOf(from[k]), region.upper[k] - region.lower[k]);
    const settled = {
      lower: from.map((entry, k) => Math.max(region.lower[k], entry - reach(k))),
      upper: to.map((entry, k) => Math.min(region.upper[k], entry + reach(k))),
    };
    const { low, high, defined } = bounds.load(unknowns, settled.lower, settled.upper).run();
    // An unknown that its slope presses onto its bound throughout can be put there first.
    const free = Array.from(unknowns.keys()).filter(
      (k) => !(from[k] <= region.lower[k] && low[slopes[k]] > 0) && !(to[k] >= region.upper[k] && high[slopes[k]] < 0),
    );
    const hessian = intervalJacobian(
      bounds,
      free.map((k) => slopes[k]),
      free.map((k) => unknowns[k]),
    );
    if (defined[lagrangian] !== Defined.Everywhere || !isDefinite(hessian, free.length)) continue;

    const others = problem.y.filter((node) => !unknowns.includes(node));
    const rest = (values: Float64Array): Float64Array => values.filter((_, i) => !positions.includes(i));
    const parameters = { lower: joined(lower, rest(lower)), upper: joined(upper, rest(upper)) };
    const model = {
      ...region,
      graph,
      unknowns,
      objective,
      rows: rows.map(({ equality }, k) => ({ node: rowNodes[k], equality })),
      parameters: Int32Array.of(...problem.x, ...others),
      parameterBounds: parameters,
    };
    const claim = { level, settled, multipliers: mostMultipliers };
    return new BranchAndBound(model, options).confirm(parameters, region, claim, DILIGENCE.verdict.cells);
  }
  return false;
}

/** Whether every symmetric matrix within the bounds is positive definite, by Cholesky on the midpoint less the radii. */
function isDefinite({ low, high }: IntervalMatrix, n: number): boolean {
  const scales = Array.from({ length: n }, (_, i) => 1 / Math.sqrt(low[i * n + i]));
  if (n === 1) return low[0] > 0;
  const factor = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    let radii = 0;
    for (let j = 0; j < n; j++) {
      const at = Math.max(i, j) * n + Math.min(i, j);
      if (j !== i) radii += (scales[i] * scales[j] * (high[at] - low[at])) / 2;
    }
    for (let j = 0; j <= i; j++) {
      // The margin is far above the rounding of a factorisation this small.
      let entry = j === i ? 1 - 1e-9 - radii : (scales[i] * scales[j] * (low[i * n + j] + high[i * n + j])) / 2;
      for (let k = 0; k < j; k++) entry -= factor[i * n + k] * factor[j * n + k];
      if (j === i && !(entry > 0)) return false;
      factor[i * n + j] = j === i ? Math.sqrt(entry) : entry / factor[j * n + j];
    }
  }
  return true;
}

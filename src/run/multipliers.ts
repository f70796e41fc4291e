import { unitOf } from "../linear/vector";
import type { Problem } from "../problem/problem";
import type { LocalSolution } from "../programs/model";
import { evaluationOf } from "../subproblems/evaluation";
import { feasibleSetOf } from "../subproblems/feasible-set";
import type { RunResult } from "./result";
import { shaped } from "./shaped";

/** The multipliers of the check's own proximal step, by constraint, and the constraints that hold with equality. */
export function multipliersOf(
  problem: Problem,
  { point, multipliers, reduced }: LocalSolution,
  tolerance: number,
): Pick<RunResult, "multipliers" | "active"> {
  if (problem.constraints.length === 0) return { multipliers: {}, active: [] };
  const set = feasibleSetOf(problem);
  const values = new Map(
    problem.constraints.map((constraint) => [constraint, new Float64Array(constraint.rows.length)]),
  );
  set.rows.forEach(({ constraint, index }, row) => {
    values.get(constraint)?.set([multipliers[row]], index);
  });
  const unclaimed = reduced.slice();
  for (const { constraint, index, equality, position, coefficient, bound } of set.boundRows) {
    const multiplier = 0 - unclaimed[position] / coefficient;
    if (Math.abs(point[position] - bound) > tolerance * unitOf(bound) || (multiplier < 0 && !equality)) continue;
    values.get(constraint)?.set([multiplier], index);
    unclaimed[position] = 0;
  }
  const tape = evaluationOf(problem).rowsAt(point);
  const sizes = evaluationOf(problem).rowSizesAt(point);
  let row = 0;
  const isActive = problem.constraints.map(
    ({ rows }) => rows.filter(({ node }) => -tape.values[node] <= (tolerance + 1e-13) * sizes[row++]).length > 0,
  );
  return {
    multipliers: Object.fromEntries([...values].map(([{ name, shape }, entries]) => [name, shaped(shape, entries)])),
    active: problem.constraints.filter((_, i) => isActive[i]).map(({ name }) => name),
  };
}

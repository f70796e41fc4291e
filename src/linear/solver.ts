import { adjacencyOf, findMirrors, transposePattern } from "./graph";
import { minimumDegreeOrder } from "./minimum-degree";
import { PivotingLu } from "./pivoting-lu";
import { SmallLu } from "./small-lu";
import type { LinearSolver, SparsePattern } from "./sparse";

/** A solver for square matrices of this pattern, which must hold the whole diagonal and no entry twice. */
export function createLinearSolver(pattern: SparsePattern): LinearSolver {
  const n = pattern.rowCount;
  if (n <= 100 || pattern.starts[n] > 0.2 * n * n) return new SmallLu(pattern);
  const transposed = transposePattern(pattern);
  const order = minimumDegreeOrder(adjacencyOf(pattern, transposed, findMirrors(pattern, transposed)));
  return new PivotingLu(pattern, transposed, order);
}

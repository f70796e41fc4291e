import { Assembly } from "./assembly";
import { Equilibrated } from "./equilibrated";
import { adjacencyOf, findMirrors, transposePattern } from "./graph";
import { minimumDegreeOrder } from "./minimum-degree";
import { Multifrontal } from "./multifrontal";
import { PivotingLu } from "./pivoting-lu";
import { Refined } from "./refined";
import { SmallLu } from "./small-lu";
import type { LinearSolver, SparsePattern } from "./sparse";
import { findSupernodes, singleSupernode } from "./supernodes";
import { Symmetrized } from "./symmetrized";

/** Up to this size plain loops beat the tiled kernel. */
const SMALL = 24;
/** Up to this size, or from this share of entries on, ordering the unknowns costs more than it saves. */
const MEDIUM = 100;
const DENSE_SHARE = 0.25;

/**
 * A backward stable solver for square matrices of this pattern, which must hold the whole diagonal and no entry twice.
 * As in LAPACK, singular means a pivot that is exactly zero: a matrix within rounding of that gives a huge solution.
 */
export function createLinearSolver(pattern: SparsePattern): LinearSolver {
  const n = pattern.rowCount;
  if (n <= SMALL) return new Equilibrated(pattern, new SmallLu(pattern));
  const transposed = transposePattern(pattern);
  if (n <= MEDIUM || pattern.starts[n] >= DENSE_SHARE * n * n) {
    return new Equilibrated(
      pattern,
      new Multifrontal(new Assembly(pattern, transposed, singleSupernode(n)), "general"),
    );
  }

  const mirrors = findMirrors(pattern, transposed);
  const graph = adjacencyOf(pattern, transposed, mirrors);
  const order = minimumDegreeOrder(graph);
  const assembly = new Assembly(pattern, transposed, findSupernodes(graph, order));
  const symmetric = once(() => new Multifrontal(assembly, "symmetric"));
  return new Refined(pattern, [
    once(() => new Symmetrized(pattern, mirrors, symmetric)),
    once(() => new Equilibrated(pattern, new Multifrontal(assembly, "general"))),
    once(() => new Equilibrated(pattern, new PivotingLu(transposed, order))),
  ]);
}

function once(create: () => LinearSolver): () => LinearSolver {
  let solver: LinearSolver | undefined;
  return () => {
    solver ??= create();
    return solver;
  };
}

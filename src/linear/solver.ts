import { SmallLu } from "./small-lu";
import type { LinearSolver, SparsePattern } from "./sparse";
import { WasmSolver } from "./wasm-solver";

/** Up to this size a dozen factorisations in plain loops take less time than setting up a WebAssembly instance. */
const SMALL = 64;

/**
 * A backward stable solver for square matrices of this pattern, which must hold the whole diagonal and no entry twice.
 * As in LAPACK, singular means a pivot that is exactly zero: a matrix within rounding of that gives a huge solution.
 */
export function createLinearSolver(pattern: SparsePattern): LinearSolver {
  return pattern.rowCount <= SMALL ? new SmallLu(pattern) : new WasmSolver(pattern);
}

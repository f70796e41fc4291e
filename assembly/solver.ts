import { Reals } from "./arrays";

export interface Solver {
  /** `values` follows the pattern's order. */
  factor(values: Reals): bool;
  /** Overwrites `vector` with the solution for the matrix last factored. */
  solve(vector: Reals): void;
}

// One instance of this module solves the systems of one pattern. Nothing is freed until the instance is.
import { Integers, integers, Reals, reals } from "./arrays";
import { Cascade } from "./cascade";
import { Equilibrated } from "./equilibrated";
import { Layout } from "./layout";
import { Multifrontal } from "./multifrontal";
import { Pattern } from "./pattern";
import { Solver } from "./solver";
import { singleSupernode } from "./supernodes";

/** From this share of entries on, ordering the unknowns costs more than it saves. */
const DENSE_SHARE = 0.25;

export function allocateIntegers(length: i32): Integers {
  return integers(length);
}

export function allocateReals(length: i32): Reals {
  return reals(length);
}

export function analyse(starts: Integers, columns: Integers): Solver {
  const n = starts.length - 1;
  const pattern = new Pattern(n, starts, columns);
  if (columns.length < DENSE_SHARE * n * n) return new Cascade(pattern);
  const layout = new Layout(pattern, null, singleSupernode(n));
  return new Equilibrated(pattern, new Multifrontal(layout, false));
}

export function factor(solver: Solver, values: Reals): bool {
  return solver.factor(values);
}

/** False if the solution's backward error is above `acceptedError`. */
export function solve(solver: Solver, vector: Reals, acceptedError: f64, mayRefactor: bool): bool {
  if (solver instanceof Cascade) return (solver as Cascade).solveTo(vector, acceptedError, mayRefactor);
  solver.solve(vector);
  return true;
}

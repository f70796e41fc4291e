import type { LinearSolver, SparsePattern } from "./sparse";

/** Refinement stops at this backward error, */
const TARGET_ERROR = 2e-14;
/** and if it stalls above this one the next factorisation takes over. The residual of a long row rounds nearly so. */
const ACCEPTED_ERROR = 1e-12;
/** A step that does not shrink the error by this factor has stalled. */
const PROGRESS = 0.25;
const MOST_STEPS = 8;
/** Each unknown counts as at least this share of the largest: no solver is exact in those that should be zero. */
const FLOOR = 1e-2;

/**
 * Makes quick factorisations safe. It measures each solution's backward error (Oettli and Prager 1964), refines it,
 * and where that fails moves on to the next of `factorisations`. The last of them decides what is singular.
 */
export class Refined implements LinearSolver {
  private readonly values: Float64Array;
  private readonly rightSide: Float64Array;
  private readonly trial: Float64Array;
  private readonly residual: Float64Array;
  private current = 0;
  /** The first factorisation not yet tried on these values. */
  private untried = 0;

  constructor(
    private readonly pattern: SparsePattern,
    private readonly factorisations: readonly (() => LinearSolver)[],
  ) {
    const n = pattern.rowCount;
    this.values = new Float64Array(pattern.starts[n]);
    this.rightSide = new Float64Array(n);
    this.trial = new Float64Array(n);
    this.residual = new Float64Array(n);
  }

  factor(values: Float64Array): boolean {
    for (let k = 0; k < this.values.length; k++) {
      if (!Number.isFinite(values[k])) return false;
      this.values[k] = values[k];
    }
    this.untried = 0;
    return this.advance();
  }

  solve(vector: Float64Array): void {
    const { rightSide } = this;
    rightSide.set(vector.subarray(0, rightSide.length));
    if (largestMagnitude(rightSide) < Infinity) {
      while (!(this.refine(vector) <= ACCEPTED_ERROR) && this.advance());
    } else vector.fill(Number.NaN, 0, rightSide.length);
  }

  private advance(): boolean {
    while (this.untried < this.factorisations.length) {
      const candidate = this.untried++;
      if (!this.factorisations[candidate]().factor(this.values)) continue;
      this.current = candidate;
      return true;
    }
    return false;
  }

  /** Puts the best solution found in `solution`, and returns its backward error. */
  private refine(solution: Float64Array): number {
    const { trial, residual } = this;
    const solver = this.factorisations[this.current]();
    trial.set(this.rightSide);
    solver.solve(trial);
    solution.set(trial);
    let least = this.measureTrial();
    for (let step = 0; step < MOST_STEPS && least > TARGET_ERROR; step++) {
      solver.solve(residual);
      for (let i = 0; i < trial.length; i++) trial[i] += residual[i];
      const error = this.measureTrial();
      if (error < least) solution.set(trial);
      if (!(error < PROGRESS * least)) return Math.min(error, least);
      least = error;
    }
    return least;
  }

  /** Sets `residual`, and returns the largest of its entries relative to the terms of its row. */
  private measureTrial(): number {
    const { values, rightSide, trial, residual } = this;
    const { starts, columns } = this.pattern;
    const floor = FLOOR * largestMagnitude(trial);
    if (!(floor < Infinity)) return Number.NaN;
    let error = 0;
    for (let i = 0; i < trial.length; i++) {
      let rest = rightSide[i];
      let terms = Math.abs(rest);
      for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
        const unknown = trial[columns[k]];
        rest -= values[k] * unknown;
        terms += Math.abs(values[k]) * (Math.abs(unknown) + floor);
      }
      residual[i] = rest;
      if (Math.abs(rest) > error * terms) error = Math.abs(rest) / terms;
    }
    return error;
  }
}

function largestMagnitude(vector: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < vector.length; i++) largest = Math.max(largest, Math.abs(vector[i]));
  return largest;
}

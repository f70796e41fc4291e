import type { LinearSolver, SparsePattern } from "./sparse";

/**
 * Scales each row so that its magnitudes sum to 1. A pivot search can then compare rows that were in different
 * units, and is slow to choose a long row.
 */
export class Equilibrated implements LinearSolver {
  private readonly scales: Float64Array;
  private readonly scaled: Float64Array;

  constructor(
    private readonly pattern: SparsePattern,
    private readonly inner: LinearSolver,
  ) {
    this.scales = new Float64Array(pattern.rowCount);
    this.scaled = new Float64Array(pattern.starts[pattern.rowCount]);
  }

  factor(values: Float64Array): boolean {
    const { scales, scaled } = this;
    const { starts } = this.pattern;
    for (let i = 0; i < scales.length; i++) {
      const end = starts[i + 1];
      let sum = 0;
      for (let k = starts[i]; k < end; k++) sum += Math.abs(values[k]);
      const scale = 1 / sum;
      if (!(scale > 0 && scale < Infinity)) return false;
      scales[i] = scale;
      for (let k = starts[i]; k < end; k++) scaled[k] = values[k] * scale;
    }
    return this.inner.factor(scaled);
  }

  solve(vector: Float64Array): void {
    const { scales } = this;
    for (let i = 0; i < scales.length; i++) vector[i] *= scales[i];
    this.inner.solve(vector);
  }
}

import type { LinearSolver, SparsePattern } from "./sparse";

/** Gaussian elimination with partial pivoting. It allocates nothing after construction. */
export class SmallLu implements LinearSolver {
  /** By rows: L below the diagonal, U on and above it. */
  private readonly factors: Float64Array;
  private readonly swaps: Int32Array;

  constructor(private readonly pattern: SparsePattern) {
    const n = pattern.rowCount;
    this.factors = new Float64Array(n * n);
    this.swaps = new Int32Array(n);
  }

  factor(values: Float64Array): boolean {
    const { factors, pattern } = this;
    const { rowCount: n, starts, columns } = pattern;
    if (starts[n] < n * n) factors.fill(0);
    for (let i = 0; i < n; i++) {
      for (let k = starts[i], end = starts[i + 1]; k < end; k++) factors[i * n + columns[k]] = values[k];
    }
    for (let p = 0; p < n; p++) {
      if (!this.raisePivot(p)) return false;
      const pivotRow = p * n;
      const inverse = 1 / factors[pivotRow + p];
      for (let row = pivotRow + n; row < n * n; row += n) {
        if (factors[row + p] === 0) continue;
        const multiplier = factors[row + p] * inverse;
        factors[row + p] = multiplier;
        for (let j = p + 1; j < n; j++) factors[row + j] -= multiplier * factors[pivotRow + j];
      }
    }
    return true;
  }

  solve(vector: Float64Array): void {
    const { factors, swaps } = this;
    const n = swaps.length;
    for (let i = 0; i < n; i++) {
      let sum = vector[swaps[i]];
      vector[swaps[i]] = vector[i];
      for (let j = 0; j < i; j++) sum -= factors[i * n + j] * vector[j];
      vector[i] = sum;
    }
    for (let i = n - 1; i >= 0; i--) {
      let sum = vector[i];
      for (let j = i + 1; j < n; j++) sum -= factors[i * n + j] * vector[j];
      vector[i] = sum / factors[i * n + i];
    }
  }

  /** Swaps the row with the largest entry of column p into place. False if none can be divided by. */
  private raisePivot(p: number): boolean {
    const { factors, swaps } = this;
    const n = swaps.length;
    let best = p;
    let largest = 0;
    for (let i = p; i < n; i++) {
      const size = Math.abs(factors[i * n + p]);
      if (size > largest) {
        largest = size;
        best = i;
      }
    }
    swaps[p] = best;
    for (let j = 0; best !== p && j < n; j++) {
      const held = factors[p * n + j];
      factors[p * n + j] = factors[best * n + j];
      factors[best * n + j] = held;
    }
    return 1 / largest < Infinity;
  }
}

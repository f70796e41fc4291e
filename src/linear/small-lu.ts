import type { LinearSolver, SparsePattern } from "./sparse";
import { integers, zeros } from "./vector";

/** Gaussian elimination with partial pivoting on scaled rows. It allocates nothing after construction. */
export class SmallLu implements LinearSolver {
  /** By rows: L below the diagonal, U on and above it. */
  private readonly factors: Float64Array;
  private readonly scales: Float64Array;
  private readonly swaps: Int32Array;

  constructor(private readonly pattern: SparsePattern) {
    const n = pattern.rowCount;
    this.factors = zeros(n * n);
    this.scales = zeros(n);
    this.swaps = integers(n);
  }

  /** Takes two pivots at a time, which halves the passes over the rows below them. */
  factor(values: Float64Array): boolean {
    const { factors } = this;
    const n = this.swaps.length;
    if (!this.load(values)) return false;
    for (let p = 0; p < n; p += 2) {
      if (!this.takePivot(p)) return false;
      if (p + 1 === n) break;
      const first = p * n;
      const second = first + n;
      for (let row = second; row < n * n; row += n) factors[row + p + 1] -= factors[row + p] * factors[first + p + 1];
      if (!this.takePivot(p + 1)) return false;
      for (let j = p + 2; j < n; j++) factors[second + j] -= factors[second + p] * factors[first + j];
      for (let row = second + n; row < n * n; row += n) {
        const a = factors[row + p];
        const b = factors[row + p + 1];
        if (a === 0 && b === 0) continue;
        for (let j = p + 2; j < n; j++) {
          factors[row + j] = factors[row + j] - a * factors[first + j] - b * factors[second + j];
        }
      }
    }
    return true;
  }

  solve(vector: Float64Array): void {
    const { factors, scales, swaps } = this;
    const n = swaps.length;
    for (let i = 0; i < n; i++) vector[i] *= scales[i];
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

  /** Scales each row's magnitudes to a sum of 1, so that pivots compare across units. False if that is impossible. */
  private load(values: Float64Array): boolean {
    const { factors, scales } = this;
    const { rowCount: n, starts, columns } = this.pattern;
    if (starts[n] < n * n) factors.fill(0);
    for (let i = 0; i < n; i++) {
      const end = starts[i + 1];
      let sum = 0;
      for (let k = starts[i]; k < end; k++) sum += Math.abs(values[k]);
      const scale = 1 / sum;
      if (!(scale > 0 && scale < Infinity)) return false;
      scales[i] = scale;
      for (let k = starts[i]; k < end; k++) factors[i * n + columns[k]] = values[k] * scale;
    }
    return true;
  }

  /** Swaps the largest entry of column p into place, and divides those below by it. False if it is zero. */
  private takePivot(p: number): boolean {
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
    const inverse = 1 / factors[p * n + p];
    for (let i = p + 1; i < n; i++) factors[i * n + p] *= inverse;
    return Number.isFinite(inverse);
  }
}

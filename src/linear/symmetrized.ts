import type { LinearSolver, SparsePattern } from "./sparse";

/** Mirrored entries that agree this closely count as equal: the scales gather rounding as they pass from row to row. */
const ASYMMETRY = 1e-13;

/** Scales stay between this and its reciprocal, so that no product of them overflows. */
const LARGEST_SCALE = 1e100;

/**
 * Solves with a symmetric factorisation where scaling the rows makes the matrix symmetric, and is false elsewhere.
 * That covers saddle-point systems, whose rows differ in sign, and the Jacobians of complementarity functions.
 * A row that has only its diagonal gives its unknown at once, so its column need not mirror it.
 */
export class Symmetrized implements LinearSolver {
  private readonly scales: Float64Array;
  private readonly scaled: Float64Array;
  private readonly isLone: Uint8Array;
  private readonly queue: Int32Array;
  /** The entries in the columns of lone rows, which move to the right side. */
  private readonly moved: { row: number; column: number; value: number }[] = [];

  constructor(
    private readonly pattern: SparsePattern,
    private readonly mirrors: Int32Array,
    /** Called only once a matrix has proved symmetric, since its factors take room. */
    private readonly inner: () => LinearSolver,
  ) {
    this.scales = new Float64Array(pattern.rowCount);
    this.scaled = new Float64Array(mirrors.length);
    this.isLone = new Uint8Array(pattern.rowCount);
    this.queue = new Int32Array(pattern.rowCount);
  }

  factor(values: Float64Array): boolean {
    const { scales, scaled } = this;
    scales.fill(0);
    scaled.fill(0);
    this.moved.length = 0;
    for (let i = 0; i < scales.length; i++) this.scaleIfLone(i, values);
    for (let i = 0; i < scales.length; i++) if (scales[i] === 0 && !this.scaleComponent(i, values)) return false;
    return this.inner().factor(scaled);
  }

  solve(vector: Float64Array): void {
    const { scales } = this;
    for (let i = 0; i < scales.length; i++) vector[i] *= scales[i];
    for (const { row, column, value } of this.moved) vector[row] -= value * vector[column];
    this.inner().solve(vector);
  }

  private scaleIfLone(row: number, values: Float64Array): void {
    const { starts, columns } = this.pattern;
    this.isLone[row] = 0;
    let diagonal = 0;
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      if (columns[k] === row) diagonal = k;
      else if (values[k] !== 0) return;
    }
    this.isLone[row] = 1;
    this.scales[row] = 1 / values[diagonal];
    this.scaled[diagonal] = values[diagonal] * this.scales[row];
  }

  /** Breadth first: each entry fixes the scale of its mirror's row, or must agree with the scale found before. */
  private scaleComponent(root: number, values: Float64Array): boolean {
    const { scales, scaled, queue, mirrors, isLone } = this;
    const { starts, columns } = this.pattern;
    scales[root] = 1;
    queue[0] = root;
    for (let head = 0, tail = 1; head < tail; head++) {
      const row = queue[head];
      for (let k = starts[row], end = starts[row + 1]; k < end; k++) {
        if (values[k] === 0) continue;
        const column = columns[k];
        const value = scales[row] * values[k];
        if (isLone[column]) {
          this.moved.push({ row, column, value });
          continue;
        }
        const mirror = mirrors[k] < 0 ? 0 : values[mirrors[k]];
        if (scales[column] === 0) {
          const scale = value / mirror;
          if (!(Math.abs(scale) < LARGEST_SCALE && Math.abs(scale) > 1 / LARGEST_SCALE)) return false;
          scales[column] = scale;
          queue[tail++] = column;
        } else if (!(Math.abs(scales[column] * mirror - value) <= ASYMMETRY * Math.abs(value))) return false;
        scaled[k] = value;
      }
    }
    return true;
  }
}

import { rowOffset } from "./kernel";
import { withRoom } from "./room";

/** How many numbers a front with this many pivots leaves in a triangle. */
export function storedLength(size: number, pivots: number): number {
  const panels = pivots >> 2;
  return 8 * panels * (panels + 1) + (size - 4 * panels) * pivots;
}

/** A unit lower triangular factor. Each front's pivot columns are kept in panels of four rows, up to the diagonal. */
export class Triangle {
  /** Front s made the steps of the elimination from `firsts[s]` up to `firsts[s + 1]`. */
  private readonly firsts: Int32Array;
  private readonly rowStarts: Int32Array;
  private readonly starts: Int32Array;
  private rows: Int32Array;
  private values: Float64Array;

  constructor(fronts: number, rowCapacity: number, capacity: number) {
    this.firsts = new Int32Array(fronts + 1);
    this.rowStarts = new Int32Array(fronts + 1);
    this.starts = new Int32Array(fronts + 1);
    this.rows = new Int32Array(rowCapacity);
    this.values = new Float64Array(capacity);
  }

  /** Keeps L from an eliminated front. */
  storeLower(front: number, entries: Float64Array, labels: Int32Array, size: number, pivots: number): void {
    let at = this.append(front, labels, size, pivots);
    const { values } = this;
    for (let row = 0; row < size; row += 4) {
      for (let k = row * size, end = k + 4 * Math.min(row + 4, pivots); k < end; k += 4, at += 4) {
        values[at] = entries[k];
        values[at + 1] = entries[k + 1];
        values[at + 2] = entries[k + 2];
        values[at + 3] = entries[k + 3];
      }
    }
  }

  /** Keeps the transpose of U from an eliminated front, each row divided by its pivot. */
  storeUpper(front: number, entries: Float64Array, labels: Int32Array, size: number, pivots: number): void {
    let at = this.append(front, labels, size, pivots);
    const { values } = this;
    for (let column = 0; column < size; column += 4) {
      for (let p = 0, end = Math.min(column + 4, pivots); p < end; p++, at += 4) {
        const row = rowOffset(p, size);
        const inverse = 1 / entries[row + 4 * p];
        values[at] = entries[row + 4 * column] * inverse;
        values[at + 1] = entries[row + 4 * column + 4] * inverse;
        values[at + 2] = entries[row + 4 * column + 8] * inverse;
        values[at + 3] = entries[row + 4 * column + 12] * inverse;
      }
    }
  }

  /** The label of one of the rows that a front did not eliminate. */
  remainingLabel(front: number, index: number): number {
    return this.rows[this.rowStarts[front] + this.firsts[front + 1] - this.firsts[front] + index];
  }

  /** Once all fronts are in, replaces each row's label by the step that eliminated it, and notes that in `steps`. */
  numberBySteps(steps: Int32Array): void {
    const { rows, rowStarts, firsts } = this;
    const fronts = firsts.length - 1;
    for (let s = 0; s < fronts; s++) {
      for (let step = firsts[s], k = rowStarts[s]; step < firsts[s + 1]; step++) steps[rows[k++]] = step;
    }
    for (let k = 0, end = rowStarts[fronts]; k < end; k++) rows[k] = steps[rows[k]];
  }

  solve(x: Float64Array): void {
    for (let front = 0; front < this.firsts.length - 1; front++) this.substituteForward(front, x);
  }

  solveTransposed(x: Float64Array): void {
    for (let front = this.firsts.length - 2; front >= 0; front--) this.substituteBack(front, x);
  }

  private append(front: number, labels: Int32Array, size: number, pivots: number): number {
    const { firsts, rowStarts, starts } = this;
    const end = starts[front] + storedLength(size, pivots);
    this.values = withRoom(this.values, end);
    this.rows = withRoom(this.rows, rowStarts[front] + size);
    const { rows } = this;
    for (let i = 0, start = rowStarts[front]; i < size; i++) rows[start + i] = labels[i];
    firsts[front + 1] = firsts[front] + pivots;
    rowStarts[front + 1] = rowStarts[front] + size;
    starts[front + 1] = end;
    return starts[front];
  }

  private substituteForward(front: number, x: Float64Array): void {
    const { values, rows, rowStarts, firsts } = this;
    const first = firsts[front];
    const next = firsts[front + 1];
    let at = this.starts[front];
    for (let k = rowStarts[front], end = rowStarts[front + 1], diagonal = first; k < end; k += 4, diagonal += 4) {
      let x0 = x[rows[k]];
      let x1 = x[rows[k + 1]];
      let x2 = x[rows[k + 2]];
      let x3 = x[rows[k + 3]];
      for (let p = first, last = Math.min(diagonal, next); p < last; p++, at += 4) {
        const known = x[p];
        x0 -= values[at] * known;
        x1 -= values[at + 1] * known;
        x2 -= values[at + 2] * known;
        x3 -= values[at + 3] * known;
      }
      const own = Math.min(4, next - diagonal);
      if (own > 0) {
        x1 -= values[at + 1] * x0;
        x2 -= values[at + 2] * x0;
        x3 -= values[at + 3] * x0;
        if (own > 1) x2 -= values[at + 6] * x1;
        if (own > 1) x3 -= values[at + 7] * x1;
        if (own > 2) x3 -= values[at + 11] * x2;
        at += 4 * own;
      }
      x[rows[k]] = x0;
      x[rows[k + 1]] = x1;
      x[rows[k + 2]] = x2;
      x[rows[k + 3]] = x3;
    }
  }

  private substituteBack(front: number, x: Float64Array): void {
    const { values, rows, rowStarts, firsts } = this;
    const first = firsts[front];
    const next = firsts[front + 1];
    let at = this.starts[front + 1];
    for (let start = rowStarts[front], k = rowStarts[front + 1] - 4; k >= start; k -= 4) {
      const diagonal = first + k - start;
      let x0 = x[rows[k]];
      let x1 = x[rows[k + 1]];
      let x2 = x[rows[k + 2]];
      const x3 = x[rows[k + 3]];
      const own = Math.min(4, next - diagonal);
      if (own > 0) {
        at -= 4 * own;
        if (own > 2) x2 -= values[at + 11] * x3;
        if (own > 1) x1 -= values[at + 6] * x2 + values[at + 7] * x3;
        x0 -= values[at + 1] * x1 + values[at + 2] * x2 + values[at + 3] * x3;
        x[rows[k]] = x0;
        x[rows[k + 1]] = x1;
        x[rows[k + 2]] = x2;
      }
      for (let p = Math.min(diagonal, next) - 1; p >= first; p--) {
        at -= 4;
        x[p] -= values[at] * x0 + values[at + 1] * x1 + (values[at + 2] * x2 + values[at + 3] * x3);
      }
    }
  }
}

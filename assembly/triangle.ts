import { copyReals, Integers, integers, Reals, reals, withRoom } from "./arrays";
import { Front } from "./front";
import { Supernodes } from "./supernodes";
import { paddedSize, rowOffset } from "./tiles";

/** How many numbers a front with this many pivots leaves in a triangle. */
function storedLength(size: i32, pivots: i32): i64 {
  const panels = i64(pivots >> 2);
  return 8 * panels * (panels + 1) + (size - 4 * panels) * pivots;
}

/** A unit lower triangular factor. Each front's pivot columns are kept in panels of four rows, up to the diagonal. */
export class Triangle {
  /** Front s made the steps of the elimination from `firsts[s]` up to `firsts[s + 1]`. */
  private readonly firsts: Integers;
  private readonly rowStarts: Integers;
  private readonly starts: Integers;
  private rows: Integers;
  private values: Reals;

  /** Begins with the room that is needed if no pivot is delayed. */
  constructor(supernodes: Supernodes) {
    let rows = 0;
    let stored: i64 = 0;
    for (let s = 0; s < supernodes.count; s++) {
      const size = paddedSize(supernodes.width(s) + supernodes.borders[s]);
      rows += size;
      stored += storedLength(size, supernodes.width(s));
    }
    this.firsts = integers(supernodes.count + 1);
    this.rowStarts = integers(supernodes.count + 1);
    this.starts = integers(supernodes.count + 1);
    this.rows = integers(rows);
    this.values = withRoom(reals(0), stored);
  }

  /** Keeps L from an eliminated front. */
  storeLower(s: i32, front: Front, pivots: i32): void {
    let at = this.append(s, front.rowLabels, front.size, pivots);
    for (let row = 0; row < front.size; row += 4) {
      const length = 4 * min(row + 4, pivots);
      copyReals(this.values, at, front.entries, row * front.size, length);
      at += length;
    }
  }

  /** Keeps the transpose of U from an eliminated front, each row divided by its pivot. */
  storeUpper(s: i32, front: Front, pivots: i32, inverses: Reals): void {
    let at = this.append(s, front.columnLabels, front.size, pivots);
    for (let column = 0; column < front.size; column += 4) {
      for (let p = 0, end = min(column + 4, pivots); p < end; p++) {
        const from = rowOffset(p, front.size) + 4 * column;
        const inverse = inverses[this.firsts[s] + p];
        for (let j = 0; j < 4; j++) this.values[at++] = front.entries[from + 4 * j] * inverse;
      }
    }
  }

  /** The label of one of the rows that a front did not eliminate. */
  remainingLabel(s: i32, index: i32): i32 {
    return this.rows[this.rowStarts[s] + this.firsts[s + 1] - this.firsts[s] + index];
  }

  /** Once all fronts are in, replaces each row's label by the step that eliminated it, and notes that in `steps`. */
  numberBySteps(steps: Integers): void {
    const rows = this.rows;
    const fronts = this.firsts.length - 1;
    for (let s = 0; s < fronts; s++) {
      for (let step = this.firsts[s], k = this.rowStarts[s]; step < this.firsts[s + 1]; step++) steps[rows[k++]] = step;
    }
    for (let k = 0, end = this.rowStarts[fronts]; k < end; k++) rows[k] = steps[rows[k]];
  }

  solve(x: Reals): void {
    for (let s = 0; s < this.firsts.length - 1; s++) this.substituteForward(s, x);
  }

  solveTransposed(x: Reals): void {
    for (let s = this.firsts.length - 2; s >= 0; s--) this.substituteBack(s, x);
  }

  private append(s: i32, labels: Integers, size: i32, pivots: i32): i32 {
    const end = storedLength(size, pivots) + this.starts[s];
    this.values = withRoom(this.values, end);
    this.rows = withRoom(this.rows, this.rowStarts[s] + size);
    for (let i = 0, start = this.rowStarts[s]; i < size; i++) this.rows[start + i] = labels[i];
    this.firsts[s + 1] = this.firsts[s] + pivots;
    this.rowStarts[s + 1] = this.rowStarts[s] + size;
    this.starts[s + 1] = i32(end);
    return this.starts[s];
  }

  private substituteForward(s: i32, x: Reals): void {
    const values = this.values;
    const rows = this.rows;
    const first = this.firsts[s];
    const next = this.firsts[s + 1];
    let at = this.starts[s];
    for (let k = this.rowStarts[s], end = this.rowStarts[s + 1], diagonal = first; k < end; k += 4, diagonal += 4) {
      let x0 = x[rows[k]];
      let x1 = x[rows[k + 1]];
      let x2 = x[rows[k + 2]];
      let x3 = x[rows[k + 3]];
      for (let p = first, last = min(diagonal, next); p < last; p++, at += 4) {
        const known = x[p];
        x0 -= values[at] * known;
        x1 -= values[at + 1] * known;
        x2 -= values[at + 2] * known;
        x3 -= values[at + 3] * known;
      }
      const own = min(4, next - diagonal);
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

  private substituteBack(s: i32, x: Reals): void {
    const values = this.values;
    const rows = this.rows;
    const first = this.firsts[s];
    const next = this.firsts[s + 1];
    let at = this.starts[s + 1];
    for (let start = this.rowStarts[s], k = this.rowStarts[s + 1] - 4; k >= start; k -= 4) {
      const diagonal = first + k - start;
      let x0 = x[rows[k]];
      let x1 = x[rows[k + 1]];
      let x2 = x[rows[k + 2]];
      const x3 = x[rows[k + 3]];
      const own = min(4, next - diagonal);
      if (own > 0) {
        at -= 4 * own;
        if (own > 2) x2 -= values[at + 11] * x3;
        if (own > 1) x1 -= values[at + 6] * x2 + values[at + 7] * x3;
        x0 -= values[at + 1] * x1 + values[at + 2] * x2 + values[at + 3] * x3;
        x[rows[k]] = x0;
        x[rows[k + 1]] = x1;
        x[rows[k + 2]] = x2;
      }
      for (let p = min(diagonal, next) - 1; p >= first; p--) {
        at -= 4;
        x[p] -= values[at] * x0 + values[at + 1] * x1 + (values[at + 2] * x2 + values[at + 3] * x3);
      }
    }
  }
}

import { clearReals, Integers, integers, Reals, reals, withRoom } from "./arrays";
import { Layout } from "./layout";
import { Multifrontal } from "./multifrontal";
import { Pattern } from "./pattern";
import { Solver } from "./solver";

/** Mirrored entries that agree this closely count as equal: the scales gather rounding as they pass from row to row. */
const ASYMMETRY = 1e-13;

/** Scales stay between this and its reciprocal, so that no product of them overflows. */
const LARGEST_SCALE = 1e100;

/**
 * Solves with a symmetric factorisation where scaling the rows makes the matrix symmetric, and is false elsewhere.
 * That covers saddle-point systems, whose rows differ in sign, and the Jacobians of complementarity functions.
 * A row that has only its diagonal gives its unknown at once, so its column need not mirror it.
 */
export class Symmetrized implements Solver {
  private readonly scales: Reals;
  private readonly scaled: Reals;
  private readonly isLone: Integers;
  private readonly queue: Integers;
  /** The entries in the columns of lone rows, which move to the right side: for each its row, then its index. */
  private moved: Integers = integers(0);
  private movedLength: i32 = 0;
  private values: Reals = reals(0);
  /** Made only once a matrix has proved symmetric, since its factors take room. */
  private inner: Multifrontal | null = null;

  constructor(
    private readonly pattern: Pattern,
    private readonly mirrors: Integers,
    private readonly layout: Layout,
  ) {
    this.scales = reals(pattern.n);
    this.scaled = reals(mirrors.length);
    this.isLone = integers(pattern.n);
    this.queue = integers(pattern.n);
  }

  /** `values` must stay as they are until the last solve. */
  factor(values: Reals): bool {
    clearReals(this.scales, this.scales.length);
    clearReals(this.scaled, this.scaled.length);
    this.values = values;
    this.movedLength = 0;
    for (let i = 0; i < this.scales.length; i++) this.scaleIfLone(i, values);
    for (let i = 0; i < this.scales.length; i++)
      if (this.scales[i] === 0 && !this.scaleComponent(i, values)) return false;
    if (this.inner === null) this.inner = new Multifrontal(this.layout, true);
    return (this.inner as Multifrontal).factor(this.scaled);
  }

  solve(vector: Reals): void {
    for (let i = 0; i < this.scales.length; i++) vector[i] *= this.scales[i];
    for (let m = 0; m < this.movedLength; m += 2) {
      const row = this.moved[m];
      const k = this.moved[m + 1];
      vector[row] -= this.scales[row] * this.values[k] * vector[this.pattern.columns[k]];
    }
    (this.inner as Multifrontal).solve(vector);
  }

  private scaleIfLone(row: i32, values: Reals): void {
    const starts = this.pattern.starts;
    const columns = this.pattern.columns;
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
  private scaleComponent(root: i32, values: Reals): bool {
    const starts = this.pattern.starts;
    const columns = this.pattern.columns;
    this.scales[root] = 1;
    this.queue[0] = root;
    for (let head = 0, tail = 1; head < tail; head++) {
      const row = this.queue[head];
      for (let k = starts[row], end = starts[row + 1]; k < end; k++) {
        if (values[k] === 0) continue;
        const column = columns[k];
        const value = this.scales[row] * values[k];
        if (this.isLone[column]) {
          this.moved = withRoom(this.moved, this.movedLength + 2);
          this.moved[this.movedLength++] = row;
          this.moved[this.movedLength++] = k;
          continue;
        }
        const mirror = this.mirrors[k] < 0 ? 0.0 : values[this.mirrors[k]];
        if (this.scales[column] === 0) {
          const scale = value / mirror;
          if (!(abs(scale) < LARGEST_SCALE && abs(scale) > 1 / LARGEST_SCALE)) return false;
          this.scales[column] = scale;
          this.queue[tail++] = column;
        } else if (!(abs(this.scales[column] * mirror - value) <= ASYMMETRY * abs(value))) return false;
        this.scaled[k] = value;
      }
    }
    return true;
  }
}

import { Integers, integers, Reals, reals, withRoom } from "./arrays";
import { spend } from "./effort";
import { Front } from "./front";
import { Layout } from "./layout";
import { Solver } from "./solver";
import { rowOffset } from "./tiles";
import { Triangle } from "./triangle";

/** The attempt is given up when a front inherits more columns than this many times its own size, plus the spare. */
const CROWDING = 4;
const SPARE_COLUMNS = 150;

/**
 * The multifrontal method of Duff and Reid, ACM Trans. Math. Softw. 9 (1983). If `symmetric`, it is L·D·L' of the
 * lower triangle with the pivots in order. If not, it is L·D·U, in which a column with no stable pivot waits for a later
 * front. With more than one front, false need not mean singular: too many columns may be waiting, or the effort spent.
 */
export class Multifrontal implements Solver {
  private readonly lower: Triangle;
  private readonly upper: Triangle;
  private readonly inverses: Reals;
  private steps: i32 = 0;
  /** The step that eliminated the row and the column at each position of the order. The last entry is for padding. */
  private readonly rowSteps: Integers;
  private readonly columnSteps: Integers;
  private readonly x: Reals;
  /** How many columns each front left to its parent. */
  private readonly delays: Integers;
  private readonly front: Front = new Front();
  /** The Schur complements that await their parents, by rows. */
  private stack: Reals = reals(0);
  private top: i32 = 0;
  private places: Integers = integers(0);

  constructor(
    private readonly layout: Layout,
    private readonly symmetric: bool,
  ) {
    const n = layout.supernodes.order.length;
    const lower = new Triangle(layout.supernodes);
    const rowSteps = integers(n + 1, n);
    this.lower = lower;
    this.upper = symmetric ? lower : new Triangle(layout.supernodes);
    this.rowSteps = rowSteps;
    this.columnSteps = symmetric ? rowSteps : integers(n + 1, n);
    this.inverses = reals(n);
    this.x = reals(n + 1);
    this.delays = integers(layout.supernodes.count);
  }

  factor(values: Reals): bool {
    const layout = this.layout;
    this.steps = 0;
    this.top = 0;
    for (let s = 0; s < layout.supernodes.count; s++) {
      const own = layout.rowStarts[s + 1] - layout.rowStarts[s];
      let inherited = 0;
      for (let k = layout.childStarts[s]; k < layout.childStarts[s + 1]; k++)
        inherited += this.delays[layout.children[k]];
      if (inherited > CROWDING * own + SPARE_COLUMNS) return false;
      if (!spend(f64(inherited + own) * (inherited + own))) return false;
      this.front.clear(inherited + own, this.inverses.length);
      this.assemble(s, values, inherited);
      if (!this.eliminate(s, inherited + own)) return false;
    }
    if (this.steps < this.inverses.length) return false;
    this.lower.numberBySteps(this.rowSteps);
    if (!this.symmetric) this.upper.numberBySteps(this.columnSteps);
    return true;
  }

  solve(vector: Reals): void {
    const x = this.x;
    const order = this.layout.supernodes.order;
    const n = order.length;
    for (let p = 0; p < n; p++) x[this.rowSteps[p]] = vector[order[p]];
    x[n] = 0;
    this.lower.solve(x);
    for (let step = 0; step < n; step++) x[step] *= this.inverses[step];
    this.upper.solveTransposed(x);
    for (let p = 0; p < n; p++) vector[order[p]] = x[this.columnSteps[p]];
  }

  /** The rows and columns inherited from the children come first, then those of the supernode and its border. */
  private assemble(s: i32, values: Reals, inherited: i32): void {
    const front = this.front;
    const layout = this.layout;
    for (let k = layout.rowStarts[s], end = layout.rowStarts[s + 1], i = inherited; k < end; k++, i++) {
      front.rowLabels[i] = layout.rows[k];
      front.columnLabels[i] = layout.rows[k];
    }
    layout.scatter(s, values, front.entries, front.size, inherited, this.symmetric);
    for (let k = layout.childStarts[s], placed = 0; k < layout.childStarts[s + 1]; k++) {
      const child = layout.children[k];
      this.popComplement(this.placeChild(child, placed, inherited));
      placed += this.delays[child];
    }
  }

  /** Sets `places` for the rows of a child's Schur complement, and returns their number. */
  private placeChild(child: i32, firstFree: i32, inherited: i32): i32 {
    this.places = withRoom(this.places, this.front.size);
    let count = 0;
    for (; count < this.delays[child]; count++) {
      this.places[count] = firstFree + count;
      this.front.rowLabels[firstFree + count] = this.lower.remainingLabel(child, count);
      this.front.columnLabels[firstFree + count] = this.upper.remainingLabel(child, count);
    }
    for (let k = this.layout.borderStart(child), end = this.layout.rowStarts[child + 1]; k < end; k++) {
      this.places[count++] = inherited + this.layout.placesInParent[k];
    }
    return count;
  }

  private eliminate(s: i32, rows: i32): bool {
    const front = this.front;
    const candidates = rows - this.layout.supernodes.borders[s];
    let pivots = candidates;
    if (this.symmetric) front.eliminateSymmetric(candidates);
    else pivots = front.eliminateGeneral(candidates);
    for (let p = 0; p < pivots; p++) {
      const inverse = 1 / front.entry(p, p);
      if (inverse === 0 || !isFinite(inverse)) return false;
      this.inverses[this.steps++] = inverse;
    }
    this.lower.storeLower(s, front, pivots);
    if (!this.symmetric) this.upper.storeUpper(s, front, pivots, this.inverses);
    this.delays[s] = candidates - pivots;
    this.pushComplement(pivots, rows - pivots);
    return true;
  }

  private pushComplement(first: i32, count: i32): void {
    this.stack = withRoom(this.stack, this.top + count * count);
    const stack = this.stack;
    const entries = this.front.entries;
    let at = this.top;
    for (let i = 0; i < count; i++) {
      const end = at + (this.symmetric ? i + 1 : count);
      for (let k = rowOffset(first + i, this.front.size) + 4 * first; at < end; k += 4) stack[at++] = entries[k];
    }
    this.top = at;
  }

  private popComplement(count: i32): void {
    const stack = this.stack;
    const entries = this.front.entries;
    const places = this.places;
    this.top -= this.symmetric ? (count * (count + 1)) >> 1 : count * count;
    let at = this.top;
    for (let i = 0; i < count; i++) {
      const row = rowOffset(places[i], this.front.size);
      const end = this.symmetric ? i + 1 : count;
      for (let j = 0; j < end; j++, at++) entries[row + 4 * places[j]] += stack[at];
    }
  }
}

import type { Assembly } from "./assembly";
import { Front } from "./front";
import { paddedSize, rowOffset } from "./kernel";
import { withRoom } from "./room";
import type { LinearSolver } from "./sparse";
import { storedLength, Triangle } from "./triangle";

/** The attempt is given up when a front inherits more columns than this many times its own size, plus the spare. */
const CROWDING = 4;
const SPARE_COLUMNS = 150;

/**
 * The multifrontal method of Duff and Reid, ACM Trans. Math. Softw. 9 (1983). "symmetric" is L·D·L' of the
 * lower triangle with the pivots in order. "general" is L·D·U, in which a column with no stable pivot waits for a later
 * front. With more than one front, false need not mean singular: a pivot may be zero, or too many columns waiting.
 */
export class Multifrontal implements LinearSolver {
  private readonly symmetric: boolean;
  private readonly lower: Triangle;
  private readonly upper: Triangle;
  private readonly inverses: Float64Array;
  /** The step that eliminated the row and the column at each position of the order. The last entry is for padding. */
  private readonly rowSteps: Int32Array;
  private readonly columnSteps: Int32Array;
  private readonly x: Float64Array;
  /** How many columns each front left to its parent. */
  private readonly delays: Int32Array;
  private readonly front = new Front();
  /** The Schur complements that await their parents, by rows. */
  private stack = new Float64Array(0);
  private top = 0;
  private places = new Int32Array(0);

  constructor(
    private readonly assembly: Assembly,
    kind: "symmetric" | "general",
  ) {
    const { order, firsts, borders } = assembly.supernodes;
    const n = order.length;
    let rows = 0;
    let stored = 0;
    for (let s = 0; s < borders.length; s++) {
      const size = paddedSize(firsts[s + 1] - firsts[s] + borders[s]);
      rows += size;
      stored += storedLength(size, firsts[s + 1] - firsts[s]);
    }
    this.symmetric = kind === "symmetric";
    this.lower = new Triangle(borders.length, rows, stored);
    this.upper = this.symmetric ? this.lower : new Triangle(borders.length, rows, stored);
    this.rowSteps = new Int32Array(n + 1).fill(n);
    this.columnSteps = this.symmetric ? this.rowSteps : this.rowSteps.slice();
    this.inverses = new Float64Array(n);
    this.x = new Float64Array(n + 1);
    this.delays = new Int32Array(borders.length);
  }

  factor(values: Float64Array): boolean {
    const { front, inverses, delays } = this;
    const { childStarts, children, rowStarts } = this.assembly;
    let step = 0;
    this.top = 0;
    for (let s = 0; s < delays.length; s++) {
      let inherited = 0;
      for (let k = childStarts[s]; k < childStarts[s + 1]; k++) inherited += delays[children[k]];
      const rows = inherited + rowStarts[s + 1] - rowStarts[s];
      if (inherited > CROWDING * (rows - inherited) + SPARE_COLUMNS) return false;
      front.clear(rows, inverses.length);
      this.assemble(s, values, inherited);
      const pivots = this.eliminate(s, rows);
      for (let p = 0; p < pivots; p++) {
        const inverse = 1 / front.pivot(p);
        if (inverse === 0 || !Number.isFinite(inverse)) return false;
        inverses[step++] = inverse;
      }
    }
    if (step < inverses.length) return false;
    this.lower.numberBySteps(this.rowSteps);
    if (!this.symmetric) this.upper.numberBySteps(this.columnSteps);
    return true;
  }

  solve(vector: Float64Array): void {
    const { x, inverses, rowSteps, columnSteps } = this;
    const { order } = this.assembly.supernodes;
    for (let p = 0; p < order.length; p++) x[rowSteps[p]] = vector[order[p]];
    x[order.length] = 0;
    this.lower.solve(x);
    for (let step = 0; step < order.length; step++) x[step] *= inverses[step];
    this.upper.solveTransposed(x);
    for (let p = 0; p < order.length; p++) vector[order[p]] = x[columnSteps[p]];
  }

  /** The rows and columns inherited from the children come first, then those of the supernode and its border. */
  private assemble(s: number, values: Float64Array, inherited: number): void {
    const { entries, size, rowLabels, columnLabels } = this.front;
    const { rows, rowStarts, childStarts, children, lowerEntries, upperEntries } = this.assembly;
    for (let k = rowStarts[s], i = inherited; k < rowStarts[s + 1]; k++, i++) {
      rowLabels[i] = rows[k];
      columnLabels[i] = rows[k];
    }
    lowerEntries.scatter(s, values, entries, size, inherited);
    if (!this.symmetric) upperEntries.scatter(s, values, entries, size, inherited);
    for (let k = childStarts[s], placed = 0; k < childStarts[s + 1]; k++) {
      this.popComplement(this.placeChild(children[k], placed, inherited));
      placed += this.delays[children[k]];
    }
  }

  /** Sets `places` for the rows of a child's Schur complement, and returns their number. */
  private placeChild(child: number, firstFree: number, inherited: number): number {
    const { assembly, front } = this;
    this.places = withRoom(this.places, front.size);
    const { places } = this;
    let count = 0;
    for (; count < this.delays[child]; count++) {
      places[count] = firstFree + count;
      front.rowLabels[firstFree + count] = this.lower.remainingLabel(child, count);
      front.columnLabels[firstFree + count] = this.upper.remainingLabel(child, count);
    }
    for (let k = assembly.borderStart(child), end = assembly.rowStarts[child + 1]; k < end; k++) {
      places[count++] = inherited + assembly.placesInParent[k];
    }
    return count;
  }

  private eliminate(s: number, rows: number): number {
    const { front } = this;
    const candidates = rows - this.assembly.supernodes.borders[s];
    let pivots = candidates;
    if (this.symmetric) front.eliminateSymmetric(candidates);
    else {
      pivots = front.eliminateGeneral(candidates);
      this.upper.storeUpper(s, front.entries, front.columnLabels, front.size, pivots);
    }
    this.lower.storeLower(s, front.entries, front.rowLabels, front.size, pivots);
    this.delays[s] = candidates - pivots;
    this.pushComplement(pivots, rows - pivots);
    return pivots;
  }

  private pushComplement(first: number, count: number): void {
    this.stack = withRoom(this.stack, this.top + count * count);
    const { stack, symmetric } = this;
    const { entries, size } = this.front;
    let at = this.top;
    for (let i = 0; i < count; i++) {
      const end = at + (symmetric ? i + 1 : count);
      for (let k = rowOffset(first + i, size) + 4 * first; at < end; k += 4) stack[at++] = entries[k];
    }
    this.top = at;
  }

  private popComplement(count: number): void {
    const { stack, symmetric, places } = this;
    const { entries, size } = this.front;
    this.top -= symmetric ? (count * (count + 1)) >> 1 : count * count;
    let at = this.top;
    for (let i = 0; i < count; i++) {
      const row = rowOffset(places[i], size);
      for (let j = 0, end = symmetric ? i + 1 : count; j < end; j++) entries[row + 4 * places[j]] += stack[at++];
    }
  }
}

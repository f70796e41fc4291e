import { invertPermutation, type TransposedPattern } from "./graph";
import { rowOffset } from "./kernel";
import type { SparsePattern } from "./sparse";
import type { Supernodes } from "./supernodes";

/** The matrix's entries by front: for k from `starts[s]` up to `starts[s + 1]`, a source and its place in front s. */
class EntryMap {
  readonly starts: Int32Array;
  private readonly sources: Int32Array;
  private readonly rows: Int32Array;
  private readonly columns: Int32Array;
  count = 0;

  constructor(fronts: number, capacity: number) {
    this.starts = new Int32Array(fronts + 1);
    this.sources = new Int32Array(capacity);
    this.rows = new Int32Array(capacity);
    this.columns = new Int32Array(capacity);
  }

  push(source: number, row: number, column: number): void {
    this.sources[this.count] = source;
    this.rows[this.count] = row;
    this.columns[this.count++] = column;
  }

  /** Writes a front's entries, `shift` rows down and as many columns to the right. */
  scatter(front: number, values: Float64Array, entries: Float64Array, size: number, shift: number): void {
    const { sources, rows, columns } = this;
    for (let k = this.starts[front], end = this.starts[front + 1]; k < end; k++) {
      entries[rowOffset(rows[k] + shift, size) + 4 * (columns[k] + shift)] = values[sources[k]];
    }
  }
}

/** Where every number of a multifrontal factorisation comes from and goes to. It depends only on the pattern. */
export class Assembly {
  /** Front s has the `rows` from `rowStarts[s]` up to `rowStarts[s + 1]`: its pivots, then its border. */
  readonly rowStarts: Int32Array;
  /** Ascending positions in the order of elimination. */
  readonly rows: Int32Array;
  /** For each row of a border, its place in the parent's front. */
  readonly placesInParent: Int32Array;
  /** The children of front s, latest first, are `children` from `childStarts[s]` up to `childStarts[s + 1]`. */
  readonly childStarts: Int32Array;
  readonly children: Int32Array;
  readonly lowerEntries: EntryMap;
  readonly upperEntries: EntryMap;
  private readonly positions: Int32Array;
  private readonly places: Int32Array;
  private readonly latestFront: Int32Array;

  constructor(
    private readonly pattern: SparsePattern,
    private readonly transposed: TransposedPattern,
    readonly supernodes: Supernodes,
  ) {
    const { order, firsts, borders, childCounts } = supernodes;
    const count = borders.length;
    this.rowStarts = new Int32Array(count + 1);
    for (let s = 0; s < count; s++) this.rowStarts[s + 1] = this.rowStarts[s] + firsts[s + 1] - firsts[s] + borders[s];
    this.rows = new Int32Array(this.rowStarts[count]);
    this.placesInParent = new Int32Array(this.rows.length);
    this.childStarts = new Int32Array(count + 1);
    this.children = new Int32Array(count);
    this.lowerEntries = new EntryMap(count, transposed.sources.length);
    this.upperEntries = new EntryMap(count, transposed.sources.length);
    this.positions = invertPermutation(order);
    this.places = new Int32Array(order.length);
    this.latestFront = new Int32Array(order.length).fill(-1);

    const waiting: number[] = [];
    for (let s = 0, placed = 0; s < count; s++) {
      const children = waiting.splice(waiting.length - childCounts[s]).reverse();
      for (const child of children) this.children[placed++] = child;
      this.childStarts[s + 1] = placed;
      this.gatherRows(s, children);
      for (const child of children) this.placeChild(child);
      this.mapEntries(s);
      waiting.push(s);
    }
  }

  /** The index in `rows` at which a front's border begins. */
  borderStart(front: number): number {
    const { firsts } = this.supernodes;
    return this.rowStarts[front] + firsts[front + 1] - firsts[front];
  }

  private gatherRows(front: number, children: number[]): void {
    const { rows, rowStarts, positions, latestFront } = this;
    const { order, firsts, borders } = this.supernodes;
    const start = rowStarts[front];
    const next = firsts[front + 1];
    let end = start;
    for (let p = firsts[front]; p < next; p++) rows[end++] = p;
    const complete = end + borders[front];
    const include = (row: number) => {
      if (row < next || latestFront[row] === front) return;
      latestFront[row] = front;
      rows[end++] = row;
    };
    for (const child of children) {
      for (let k = this.borderStart(child), last = k + borders[child]; k < last; k++) include(rows[k]);
    }
    for (const { starts, columns } of [this.pattern, this.transposed]) {
      for (let p = firsts[front]; p < next && end < complete; p++) {
        for (let k = starts[order[p]]; k < starts[order[p] + 1]; k++) include(positions[columns[k]]);
      }
    }
    rows.subarray(this.borderStart(front), end).sort();
    for (let k = start; k < end; k++) this.places[rows[k]] = k - start;
  }

  private placeChild(child: number): void {
    const { rows, places, placesInParent } = this;
    for (let k = this.borderStart(child); k < this.rowStarts[child + 1]; k++) placesInParent[k] = places[rows[k]];
  }

  private mapEntries(front: number): void {
    const { pattern, transposed, positions, places, lowerEntries, upperEntries } = this;
    const { order, firsts } = this.supernodes;
    for (let p = firsts[front]; p < firsts[front + 1]; p++) {
      const unknown = order[p];
      for (let k = transposed.starts[unknown]; k < transposed.starts[unknown + 1]; k++) {
        const row = positions[transposed.columns[k]];
        if (row >= p) lowerEntries.push(transposed.sources[k], places[row], places[p]);
      }
      for (let k = pattern.starts[unknown]; k < pattern.starts[unknown + 1]; k++) {
        const column = positions[pattern.columns[k]];
        if (column > p) upperEntries.push(k, places[p], places[column]);
      }
    }
    lowerEntries.starts[front + 1] = lowerEntries.count;
    upperEntries.starts[front + 1] = upperEntries.count;
  }
}

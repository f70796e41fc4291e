import { copyOf, Integers, integers, invertPermutation, Reals } from "./arrays";
import { Pattern, Transpose } from "./pattern";
import { Supernodes } from "./supernodes";
import { rowOffset } from "./tiles";

/** The matrix's entries by front: for k from `starts[s]` up to `starts[s + 1]`, a source and its place in front s. */
class EntryMap {
  readonly starts: Integers;
  private readonly sources: Integers;
  private readonly rows: Integers;
  private readonly columns: Integers;
  count: i32 = 0;

  constructor(fronts: i32, capacity: i32) {
    this.starts = integers(fronts + 1);
    this.sources = integers(capacity);
    this.rows = integers(capacity);
    this.columns = integers(capacity);
  }

  push(source: i32, row: i32, column: i32): void {
    this.sources[this.count] = source;
    this.rows[this.count] = row;
    this.columns[this.count++] = column;
  }

  scatter(front: i32, values: Reals, entries: Reals, size: i32, shift: i32): void {
    for (let k = this.starts[front], end = this.starts[front + 1]; k < end; k++) {
      entries[rowOffset(this.rows[k] + shift, size) + 4 * (this.columns[k] + shift)] = values[this.sources[k]];
    }
  }
}

/** Where every number of a multifrontal factorisation comes from and goes to. It depends only on the pattern. */
export class Layout {
  /** Front s has the `rows` from `rowStarts[s]` up to `rowStarts[s + 1]`: its pivots, then its border. */
  readonly rowStarts: Integers;
  /** Ascending positions in the order of elimination. */
  readonly rows: Integers;
  /** For each row of a border, its place in the parent's front. */
  readonly placesInParent: Integers;
  /** The children of front s, latest first, are `children` from `childStarts[s]` up to `childStarts[s + 1]`. */
  readonly childStarts: Integers;
  readonly children: Integers;
  private readonly lowerEntries: EntryMap;
  private readonly upperEntries: EntryMap;
  private readonly isOneFront: bool;
  private readonly positions: Integers;
  private readonly places: Integers;
  /** The greatest row appended to each front so far, and where the next one goes. */
  private readonly latestRows: Integers;
  private readonly rowEnds: Integers;

  /** Without `transpose`, the whole matrix is one front in its own order, which needs no map of its entries. */
  constructor(
    private readonly pattern: Pattern,
    transpose: Transpose | null,
    readonly supernodes: Supernodes,
  ) {
    const count = supernodes.count;
    const mapped = transpose === null ? 0 : pattern.columns.length;
    const rowStarts = integers(count + 1);
    for (let s = 0; s < count; s++) rowStarts[s + 1] = rowStarts[s] + supernodes.width(s) + supernodes.borders[s];
    this.rowStarts = rowStarts;
    this.isOneFront = transpose === null;
    this.rows = integers(rowStarts[count]);
    this.placesInParent = integers(rowStarts[count]);
    this.childStarts = integers(count + 1);
    this.children = integers(count);
    this.lowerEntries = new EntryMap(count, mapped);
    this.upperEntries = new EntryMap(count, mapped);
    this.positions = invertPermutation(supernodes.order);
    this.places = integers(pattern.n);
    this.latestRows = integers(count, -1);
    this.rowEnds = copyOf(rowStarts, 0, count);

    if (transpose === null) for (let row = 0; row < pattern.n; row++) this.appendRow(0, row);
    else this.mapFronts(pattern, transpose);
  }

  /** The index in `rows` at which a front's border begins. */
  borderStart(front: i32): i32 {
    return this.rowStarts[front] + this.supernodes.width(front);
  }

  /** Writes a front's entries, `shift` rows down and as many columns to the right. If `symmetric`, the lower ones suffice. */
  scatter(front: i32, values: Reals, entries: Reals, size: i32, shift: i32, symmetric: bool): void {
    if (!this.isOneFront) {
      this.lowerEntries.scatter(front, values, entries, size, shift);
      if (!symmetric) this.upperEntries.scatter(front, values, entries, size, shift);
      return;
    }
    const starts = this.pattern.starts;
    const columns = this.pattern.columns;
    for (let i = 0; i < this.pattern.n; i++) {
      const row = rowOffset(i, size);
      for (let k = starts[i], end = starts[i + 1]; k < end; k++) entries[row + 4 * columns[k]] = values[k];
    }
  }

  private mapFronts(pattern: Pattern, transpose: Transpose): void {
    const rowStarts = this.rowStarts;
    this.gatherRows(pattern, transpose, this.linkFronts());
    for (let s = 0; s < this.supernodes.count; s++) {
      for (let k = rowStarts[s]; k < rowStarts[s + 1]; k++) this.places[this.rows[k]] = k - rowStarts[s];
      for (let k = this.childStarts[s]; k < this.childStarts[s + 1]; k++) this.placeChild(this.children[k]);
      this.mapEntries(s, pattern, transpose);
    }
  }

  /** Lists the children, and returns the parents. */
  private linkFronts(): Integers {
    const count = this.supernodes.count;
    const parents = integers(count);
    const waiting = integers(count);
    for (let s = 0, top = 0, placed = 0; s < count; s++) {
      for (let k = 0; k < this.supernodes.childCounts[s]; k++) {
        const child = waiting[--top];
        parents[child] = s;
        this.children[placed++] = child;
      }
      this.childStarts[s + 1] = placed;
      waiting[top++] = s;
    }
    return parents;
  }

  /** A row belongs to the front that eliminates it, and to those on the way up from its earlier neighbours' fronts. */
  private gatherRows(pattern: Pattern, transpose: Transpose, parents: Integers): void {
    const fronts = integers(pattern.n, -1);
    for (let row = 0, s = 0; row < pattern.n; row++) {
      if (row === this.supernodes.firsts[s + 1]) s++;
      const unknown = this.supernodes.order[row];
      fronts[unknown] = s;
      this.appendRow(s, row);
      for (let k = pattern.starts[unknown]; k < pattern.starts[unknown + 1]; k++) {
        this.appendUpwards(fronts[pattern.columns[k]], row, parents);
      }
      for (let k = transpose.starts[unknown]; k < transpose.starts[unknown + 1]; k++) {
        this.appendUpwards(fronts[transpose.rows[k]], row, parents);
      }
    }
  }

  private appendUpwards(front: i32, row: i32, parents: Integers): void {
    for (let s = front; s >= 0 && this.latestRows[s] !== row; s = parents[s]) this.appendRow(s, row);
  }

  private appendRow(front: i32, row: i32): void {
    this.latestRows[front] = row;
    this.rows[this.rowEnds[front]] = row;
    this.rowEnds[front] += 1;
  }

  private placeChild(child: i32): void {
    for (let k = this.borderStart(child); k < this.rowStarts[child + 1]; k++) {
      this.placesInParent[k] = this.places[this.rows[k]];
    }
  }

  private mapEntries(front: i32, pattern: Pattern, transpose: Transpose): void {
    const places = this.places;
    for (let p = this.supernodes.firsts[front]; p < this.supernodes.firsts[front + 1]; p++) {
      const unknown = this.supernodes.order[p];
      for (let k = transpose.starts[unknown]; k < transpose.starts[unknown + 1]; k++) {
        const row = this.positions[transpose.rows[k]];
        if (row >= p) this.lowerEntries.push(transpose.sources[k], places[row], places[p]);
      }
      for (let k = pattern.starts[unknown]; k < pattern.starts[unknown + 1]; k++) {
        const column = this.positions[pattern.columns[k]];
        if (column > p) this.upperEntries.push(k, places[p], places[column]);
      }
    }
    this.lowerEntries.starts[front + 1] = this.lowerEntries.count;
    this.upperEntries.starts[front + 1] = this.upperEntries.count;
  }
}

import { borrowWorkspace, paddedSize, rowOffset, type Workspace } from "./kernel";
import { withRoom } from "./room";

/** A pivot may be this much smaller than the largest entry below it. From 1e-4 down refinement often fails. */
const THRESHOLD = 0.01;

/**
 * A dense block of a factorisation. Elimination goes from left to right, four columns at a time. It leaves the pivots
 * on the diagonal, L below them, and the Schur complement in the rest.
 */
export class Front {
  size = 0;
  entries: Float64Array = new Float64Array(0);
  /** The caller's names for the rows and columns, which follow them as they are swapped. */
  rowLabels = new Int32Array(0);
  columnLabels = new Int32Array(0);
  private subtractProducts: Workspace["subtractProducts"] = () => {};
  /** The four columns at work as they were before, and the rows swapped for them, to allow a second attempt. */
  private saved = new Float64Array(0);
  private readonly swaps = new Int32Array(4);

  /** Begins a zero matrix of at least this many rows. The rows added as padding get the given label. */
  clear(rows: number, padding: number): void {
    const size = paddedSize(rows);
    const { entries, subtractProducts } = borrowWorkspace(size);
    this.size = size;
    this.entries = entries.fill(0, 0, size * size);
    this.subtractProducts = subtractProducts;
    this.rowLabels = withRoom(this.rowLabels, size);
    this.columnLabels = withRoom(this.columnLabels, size);
    for (let i = rows; i < size; i++) {
      this.rowLabels[i] = padding;
      this.columnLabels[i] = padding;
    }
  }

  pivot(p: number): number {
    return this.entries[rowOffset(p, this.size) + 4 * p];
  }

  /** L·D·L' of the lower triangle's first `count` columns, in order. A zero pivot leaves numbers that are not finite. */
  eliminateSymmetric(count: number): void {
    const { entries, size, subtractProducts } = this;
    const strip = size * size;
    for (let column = 0; column < size; column += 4) {
      const panel = column * size;
      const depth = Math.min(column, count);
      for (let p = 0; p < depth; p++) {
        const pivot = entries[rowOffset(p, size) + 4 * p];
        for (let k = 4 * p; k < 4 * p + 4; k++) entries[strip + k] = entries[panel + k] * pivot;
      }
      subtractProducts(panel, size, (size - column) >> 2, column, depth);
      for (let p = column; p < column + 4 && p < count; p++) this.eliminateColumn(p, 1);
    }
  }

  /**
   * L·U with pivots from the first `count` rows and columns. Columns that have no stable pivot in those rows are moved
   * behind the others. Returns the number of pivots.
   */
  eliminateGeneral(count: number): number {
    let pivots = count;
    for (let column = 0; column < this.size; ) {
      if (column < pivots) this.copyColumns(column, "save");
      this.updateColumns(column, Math.min(column, pivots));
      const end = Math.min(column + 4, pivots);
      let p = column;
      for (; p < end && this.raisePivot(p, count); p++) this.eliminateColumn(p, 4);
      if (p >= end) {
        column += 4;
        continue;
      }
      for (let row = p - 1; row >= column; row--) this.swapRows(row, this.swaps[row & 3]);
      this.copyColumns(column, "restore");
      this.swapColumns(p, --pivots);
    }
    return pivots;
  }

  /** Applies the first `depth` pivots to four columns. */
  private updateColumns(column: number, depth: number): void {
    const { entries, size, subtractProducts } = this;
    let row = 0;
    for (; row < depth; row += 4) {
      subtractProducts(row * size, size, 1, column, row);
      // The pivots of the tile's own panel finish its rows of U, which the tiles below read from the strip.
      for (let p = row; p < row + 4 && p < depth; p++) {
        const multipliers = row * size + 4 * p;
        for (let j = 0, at = row * size + 4 * column; j < 4; j++, at += 4) {
          const upper = entries[at + p - row];
          entries[size * size + 4 * p + j] = upper;
          for (let i = p - row + 1; i < 4; i++) entries[at + i] -= entries[multipliers + i] * upper;
        }
      }
    }
    subtractProducts(row * size, size, (size - row) >> 2, column, depth);
  }

  private raisePivot(p: number, count: number): boolean {
    const { entries, size } = this;
    let best = p;
    let largest = 0;
    for (let i = p; i < count; i++) {
      const magnitude = Math.abs(entries[rowOffset(i, size) + 4 * p]);
      if (magnitude > largest) {
        largest = magnitude;
        best = i;
      }
    }
    if (largest === 0) return false;
    for (let i = count; i < size; i++) {
      if (THRESHOLD * Math.abs(entries[rowOffset(i, size) + 4 * p]) > largest) return false;
    }
    this.swaps[p & 3] = best;
    this.swapRows(p, best);
    return true;
  }

  /**
   * Divides column p by its pivot and updates the rest of its four columns. The pivot's row is read in steps of
   * `stride`: 4 along the row itself, or 1 down the column that mirrors it.
   */
  private eliminateColumn(p: number, stride: number): void {
    const { entries, size } = this;
    const diagonal = rowOffset(p, size) + 4 * p;
    const inverse = 1 / entries[diagonal];
    const rest = 3 - (p & 3);
    const upper1 = entries[diagonal + stride];
    const upper2 = entries[diagonal + 2 * stride];
    const upper3 = entries[diagonal + 3 * stride];
    for (let i = p + 1; i < size; i++) {
      const at = rowOffset(i, size) + 4 * p;
      const multiplier = entries[at] * inverse;
      entries[at] = multiplier;
      if (rest > 0) entries[at + 4] -= multiplier * upper1;
      if (rest > 1) entries[at + 8] -= multiplier * upper2;
      if (rest > 2) entries[at + 12] -= multiplier * upper3;
    }
  }

  private copyColumns(column: number, direction: "save" | "restore"): void {
    this.saved = withRoom(this.saved, 4 * this.size);
    const { entries, size, saved } = this;
    for (let row = 0; row < size; row += 4) {
      const tile = row * size + 4 * column;
      if (direction === "save") for (let k = 0; k < 16; k++) saved[4 * row + k] = entries[tile + k];
      else for (let k = 0; k < 16; k++) entries[tile + k] = saved[4 * row + k];
    }
  }

  private swapRows(a: number, b: number): void {
    if (a === b) return;
    const { entries, size } = this;
    const first = rowOffset(a, size);
    const second = rowOffset(b, size);
    for (let j = 0; j < 4 * size; j += 4) swapEntries(entries, first + j, second + j);
    swapLabels(this.rowLabels, a, b);
  }

  private swapColumns(a: number, b: number): void {
    const { entries, size } = this;
    for (let i = 0; i < size; i++) swapEntries(entries, rowOffset(i, size) + 4 * a, rowOffset(i, size) + 4 * b);
    swapLabels(this.columnLabels, a, b);
  }
}

function swapEntries(entries: Float64Array, a: number, b: number): void {
  const held = entries[a];
  entries[a] = entries[b];
  entries[b] = held;
}

function swapLabels(labels: Int32Array, a: number, b: number): void {
  [labels[a], labels[b]] = [labels[b], labels[a]];
}

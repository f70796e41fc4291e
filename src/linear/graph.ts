import type { SparsePattern } from "./sparse";

/** The pattern of the transpose, with sorted rows. Its entry k is the original's entry `sources[k]`. */
export interface TransposedPattern extends SparsePattern {
  readonly sources: Int32Array;
}

/** Turns counts, stored one place to the right, into the starts of consecutive ranges. */
export function accumulate(counts: Int32Array): Int32Array {
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
  return counts;
}

export function invertPermutation(order: Int32Array): Int32Array {
  const positions = new Int32Array(order.length);
  for (let p = 0; p < order.length; p++) positions[order[p]] = p;
  return positions;
}

export function transposePattern({ rowCount, columnCount, starts, columns }: SparsePattern): TransposedPattern {
  const count = starts[rowCount];
  const columnStarts = new Int32Array(columnCount + 1);
  for (let k = 0; k < count; k++) columnStarts[columns[k] + 1]++;
  const next = accumulate(columnStarts).slice();
  const rows = new Int32Array(count);
  const sources = new Int32Array(count);
  for (let i = 0; i < rowCount; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      const place = next[columns[k]]++;
      rows[place] = i;
      sources[place] = k;
    }
  }
  return { rowCount: columnCount, columnCount: rowCount, starts: columnStarts, columns: rows, sources };
}

/** For each entry (i, j) of a square pattern, the index of the entry (j, i), or -1. */
export function findMirrors({ rowCount, starts, columns }: SparsePattern, transposed: TransposedPattern): Int32Array {
  const mirrors = new Int32Array(starts[rowCount]).fill(-1);
  const latestInColumn = new Int32Array(rowCount).fill(-1);
  for (let i = 0; i < rowCount; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) latestInColumn[columns[k]] = k;
    for (let t = transposed.starts[i]; t < transposed.starts[i + 1]; t++) {
      const k = latestInColumn[transposed.columns[t]];
      if (k >= starts[i]) mirrors[transposed.sources[t]] = k;
    }
  }
  return mirrors;
}

/** The undirected graph of a square pattern: that of A + A', less the diagonal. */
export function adjacencyOf(pattern: SparsePattern, transposed: TransposedPattern, mirrors: Int32Array): SparsePattern {
  const n = pattern.rowCount;
  const starts = new Int32Array(n + 1);
  const neighbours = new Int32Array(2 * pattern.starts[n]);
  let count = 0;
  for (let i = 0; i < n; i++) {
    for (let k = pattern.starts[i]; k < pattern.starts[i + 1]; k++) {
      if (pattern.columns[k] !== i) neighbours[count++] = pattern.columns[k];
    }
    for (let t = transposed.starts[i]; t < transposed.starts[i + 1]; t++) {
      if (mirrors[transposed.sources[t]] < 0) neighbours[count++] = transposed.columns[t];
    }
    starts[i + 1] = count;
  }
  return { rowCount: n, columnCount: n, starts, columns: neighbours.subarray(0, count) };
}

import { accumulate, Integers, integers } from "./arrays";

/** A square pattern by rows: row i holds `columns[k]` for k from `starts[i]` up to `starts[i + 1]`. */
export class Pattern {
  constructor(
    readonly n: i32,
    readonly starts: Integers,
    readonly columns: Integers,
  ) {}
}

/** A pattern by columns: column j holds `rows[k]`, in order, which is the original's entry `sources[k]`. */
export class Transpose {
  readonly starts: Integers;
  readonly rows: Integers;
  readonly sources: Integers;

  constructor(pattern: Pattern) {
    const columns = pattern.columns;
    const starts = integers(pattern.n + 1);
    const rows = integers(columns.length);
    const sources = integers(columns.length);
    for (let k = 0; k < columns.length; k++) starts[columns[k] + 1] += 1;
    const next = accumulate(starts);
    for (let i = 0; i < pattern.n; i++) {
      for (let k = pattern.starts[i], end = pattern.starts[i + 1]; k < end; k++) {
        const place = next[columns[k]];
        next[columns[k]] = place + 1;
        rows[place] = i;
        sources[place] = k;
      }
    }
    this.starts = starts;
    this.rows = rows;
    this.sources = sources;
  }
}

/** For each entry (i, j), the index of the entry (j, i), or -1. */
export function findMirrors(pattern: Pattern, transpose: Transpose): Integers {
  const mirrors = integers(pattern.columns.length, -1);
  const latestInColumn = integers(pattern.n, -1);
  for (let i = 0; i < pattern.n; i++) {
    for (let k = pattern.starts[i]; k < pattern.starts[i + 1]; k++) latestInColumn[pattern.columns[k]] = k;
    for (let t = transpose.starts[i]; t < transpose.starts[i + 1]; t++) {
      const k = latestInColumn[transpose.rows[t]];
      if (k >= pattern.starts[i]) mirrors[transpose.sources[t]] = k;
    }
  }
  return mirrors;
}

/** The undirected graph of a pattern: that of A + A', less the diagonal. Its `columns` may have room to spare. */
export function adjacencyOf(pattern: Pattern, transpose: Transpose, mirrors: Integers): Pattern {
  const starts = integers(pattern.n + 1);
  const neighbours = integers(2 * (pattern.columns.length - pattern.n));
  let count = 0;
  for (let i = 0; i < pattern.n; i++) {
    for (let k = pattern.starts[i]; k < pattern.starts[i + 1]; k++) {
      if (pattern.columns[k] !== i) neighbours[count++] = pattern.columns[k];
    }
    for (let t = transpose.starts[i]; t < transpose.starts[i + 1]; t++) {
      if (mirrors[transpose.sources[t]] < 0) neighbours[count++] = transpose.rows[t];
    }
    starts[i + 1] = count;
  }
  return new Pattern(pattern.n, starts, neighbours);
}

import type { TransposedPattern } from "./graph";
import { withRoom } from "./room";
import type { LinearSolver } from "./sparse";

/** The diagonal is the pivot, as the order was made for it, unless it is this much smaller than another entry. */
const THRESHOLD = 0.1;

const UNUSED = -1;

/** Sparse columns, appended one after another. */
class Columns {
  readonly starts: Int32Array;
  rows = new Int32Array(0);
  values = new Float64Array(0);
  count = 0;

  constructor(n: number) {
    this.starts = new Int32Array(n + 1);
  }

  reserve(more: number): void {
    this.rows = withRoom(this.rows, this.count + more);
    this.values = withRoom(this.values, this.count + more);
  }

  push(row: number, value: number): void {
    this.rows[this.count] = row;
    this.values[this.count++] = value;
  }

  /** vector -= multiple · column. */
  subtract(column: number, multiple: number, vector: Float64Array): void {
    if (multiple === 0) return;
    const { rows, values } = this;
    for (let k = this.starts[column], end = this.starts[column + 1]; k < end; k++) {
      vector[rows[k]] -= multiple * values[k];
    }
  }
}

/**
 * Left-looking sparse LU that may take any row as pivot: Gilbert and Peierls, SIAM J. Sci. Stat. Comput. 9 (1988),
 * with the pruning of Eisenstat and Liu (1993). Rows keep their original numbers in both factors.
 */
export class PivotingLu implements LinearSolver {
  private readonly lower: Columns;
  private readonly upper: Columns;
  private readonly pivots: Float64Array;
  private readonly pivotRows: Int32Array;
  /** The step at which a row was the pivot. */
  private readonly steps: Int32Array;
  /** The search for a column's pattern need follow a column of L only this far. */
  private readonly searchEnds: Int32Array;
  private readonly work: Float64Array;
  private readonly visited: Int32Array;
  private readonly reached: Int32Array;
  private readonly path: Int32Array;
  private readonly cursors: Int32Array;

  constructor(
    private readonly transposed: TransposedPattern,
    private readonly order: Int32Array,
  ) {
    const n = order.length;
    this.lower = new Columns(n);
    this.upper = new Columns(n);
    this.pivots = new Float64Array(n);
    this.pivotRows = new Int32Array(n);
    this.steps = new Int32Array(n);
    this.searchEnds = new Int32Array(n);
    this.work = new Float64Array(n);
    this.visited = new Int32Array(n);
    this.reached = new Int32Array(n);
    this.path = new Int32Array(n);
    this.cursors = new Int32Array(n);
  }

  factor(values: Float64Array): boolean {
    const { order, work, reached, steps, lower } = this;
    const n = order.length;
    steps.fill(UNUSED);
    this.visited.fill(UNUSED);
    work.fill(0);
    lower.count = 0;
    this.upper.count = 0;
    for (let step = 0; step < n; step++) {
      const first = this.scatterColumn(step, values);
      for (let k = first; k < n; k++) {
        const row = reached[k];
        if (steps[row] !== UNUSED) lower.subtract(steps[row], work[row], work);
      }
      const pivotRow = this.choosePivot(first, order[step]);
      if (pivotRow === UNUSED) return false;
      this.storeColumn(step, first, pivotRow);
      this.prune(step);
    }
    return true;
  }

  solve(vector: Float64Array): void {
    const { order, work, pivotRows } = this;
    const n = order.length;
    for (let i = 0; i < n; i++) work[i] = vector[i];
    for (let step = 0; step < n; step++) this.lower.subtract(step, work[pivotRows[step]], work);
    for (let step = n - 1; step >= 0; step--) {
      const value = work[pivotRows[step]] / this.pivots[step];
      vector[order[step]] = value;
      this.upper.subtract(step, value, work);
    }
  }

  /** Puts the step's column in `work`, and the rows that it will fill in `reached`, from the index returned. */
  private scatterColumn(step: number, values: Float64Array): number {
    const { starts, columns: rows, sources } = this.transposed;
    const column = this.order[step];
    let first = this.order.length;
    for (let k = starts[column]; k < starts[column + 1]; k++) {
      const row = rows[k];
      if (values[sources[k]] === 0) continue;
      this.work[row] = values[sources[k]];
      if (this.visited[row] !== step) first = this.search(row, step, first);
    }
    return first;
  }

  /** Depth first through L, so that each row comes before those that it updates. */
  private search(root: number, step: number, end: number): number {
    const { path, cursors, visited, steps, searchEnds, reached } = this;
    const { starts, rows } = this.lower;
    let first = end;
    path[0] = root;
    for (let depth = 0; depth >= 0; ) {
      const row = path[depth];
      const column = steps[row];
      const last = column === UNUSED ? 0 : searchEnds[column];
      let k = cursors[depth];
      if (visited[row] !== step) k = column === UNUSED ? 0 : starts[column];
      visited[row] = step;
      while (k < last && visited[rows[k]] === step) k++;
      if (k < last) {
        cursors[depth] = k + 1;
        path[++depth] = rows[k];
      } else {
        reached[--first] = row;
        depth--;
      }
    }
    return first;
  }

  private choosePivot(first: number, diagonal: number): number {
    const { reached, steps, work } = this;
    let best = UNUSED;
    let largest = 0;
    for (let k = first; k < reached.length; k++) {
      const row = reached[k];
      if (steps[row] !== UNUSED || Math.abs(work[row]) <= largest) continue;
      best = row;
      largest = Math.abs(work[row]);
    }
    if (!(1 / largest < Infinity && largest < Infinity)) return UNUSED;
    return steps[diagonal] === UNUSED && Math.abs(work[diagonal]) >= THRESHOLD * largest ? diagonal : best;
  }

  private storeColumn(step: number, first: number, pivotRow: number): void {
    const { lower, upper, reached, steps, work } = this;
    const pivot = work[pivotRow];
    lower.reserve(reached.length - first);
    upper.reserve(reached.length - first);
    for (let k = first; k < reached.length; k++) {
      const row = reached[k];
      if (steps[row] !== UNUSED) upper.push(row, work[row]);
      else if (row !== pivotRow) lower.push(row, work[row] / pivot);
      work[row] = 0;
    }
    lower.starts[step + 1] = lower.count;
    upper.starts[step + 1] = upper.count;
    this.searchEnds[step] = lower.count;
    this.pivots[step] = pivot;
    this.pivotRows[step] = pivotRow;
    steps[pivotRow] = step;
  }

  /** A column of L that updated this one and holds its pivot row reaches its unused rows through this one. */
  private prune(step: number): void {
    const { upper, steps, searchEnds } = this;
    const { starts, rows, values } = this.lower;
    const pivotRow = this.pivotRows[step];
    for (let u = upper.starts[step]; u < upper.count; u++) {
      const column = steps[upper.rows[u]];
      const end = starts[column + 1];
      if (searchEnds[column] < end) continue;
      let found = starts[column];
      while (found < end && rows[found] !== pivotRow) found++;
      if (found === end) continue;
      let kept = starts[column];
      for (let k = kept; k < end; k++) {
        const row = rows[k];
        if (steps[row] === UNUSED) continue;
        const value = values[k];
        rows[k] = rows[kept];
        values[k] = values[kept];
        rows[kept] = row;
        values[kept++] = value;
      }
      searchEnds[column] = kept;
    }
  }
}

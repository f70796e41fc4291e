import type { Pseudoinverse } from "./pseudoinverse";
import type { SparseMatrix } from "./sparse";
import { copyOf, dot, gathered, norm, zeros } from "./vector";

/**
 * Gaussian elimination with complete pivoting. An entry becomes 0 when it has cancelled to the accuracy of the numbers
 * that made it, so an entry that is merely small is kept, and the rank does not depend on units.
 */
export class RankRevealingLu implements Pseudoinverse {
  rank = 0;
  private readonly n: number;
  /** By rows, permuted: L below the diagonal, U on and above it. */
  private readonly factors: Float64Array;
  private readonly rowOrder: number[];
  private readonly columnOrder: number[];
  /** The combinations of rows that vanish, and an orthonormal basis of them. */
  private readonly redundancies: Float64Array[] = [];
  private readonly basis: Float64Array[] = [];

  constructor(
    matrix: SparseMatrix,
    private readonly accuracy: number,
  ) {
    const n = matrix.rowCount;
    const sizes = zeros(n * n);
    this.n = n;
    this.factors = denseOf(matrix, sizes);
    this.rowOrder = Array.from({ length: n }, (_, i) => i);
    this.columnOrder = [...this.rowOrder];
    while (this.rank < n && this.takePivot(sizes)) this.eliminate(sizes, this.rank++);
    for (let row = this.rank; row < n; row++) this.addRedundancy(row);
  }

  solve(vector: Float64Array): Float64Array {
    const { n, rank, factors } = this;
    const work = gathered(this.withoutRedundancies(copyOf(vector)), this.rowOrder);
    for (let i = 1; i < rank; i++) for (let j = 0; j < i; j++) work[i] -= factors[i * n + j] * work[j];
    const solution = zeros(n);
    for (let i = rank - 1; i >= 0; i--) {
      for (let j = i + 1; j < rank; j++) work[i] -= factors[i * n + j] * work[j];
      work[i] /= factors[i * n + i];
      solution[this.columnOrder[i]] = work[i];
    }
    return solution;
  }

  sharedErrors(errors: Float64Array): Float64Array {
    const shared = zeros(this.n);
    for (const weights of this.redundancies) {
      const total = weights.reduce((sum, weight, i) => sum + Math.abs(weight) * errors[i], Number.MIN_VALUE);
      weights.forEach((weight, i) => {
        if (weight !== 0) shared[i] = Math.max(shared[i], total / Math.abs(weight));
      });
    }
    return shared;
  }

  /** Moves the largest entry that is left to the diagonal. False if all are 0. */
  private takePivot(sizes: Float64Array): boolean {
    const { n, factors, rank: p, rowOrder, columnOrder } = this;
    const at = largestFrom(factors, n, p);
    if (at < 0) return false;
    const row = Math.floor(at / n);
    const column = at % n;
    bringToDiagonal(factors, n, p, row, column);
    bringToDiagonal(sizes, n, p, row, column);
    swap(rowOrder, p, row);
    swap(columnOrder, p, column);
    return true;
  }

  /** `sizes` holds, for each entry, the largest number whose error has gone into it. */
  private eliminate(sizes: Float64Array, p: number): void {
    const { n, factors, accuracy } = this;
    const pivot = factors[p * n + p];
    for (let i = p + 1; i < n; i++) {
      if (factors[i * n + p] === 0) continue;
      const multiplier = factors[i * n + p] / pivot;
      const multiplierSize = Math.max(sizes[i * n + p], Math.abs(multiplier) * sizes[p * n + p]) / Math.abs(pivot);
      factors[i * n + p] = multiplier;
      for (let k = i * n + p + 1, above = p * n + p + 1; k < i * n + n; k++, above++) {
        if (factors[above] === 0) continue;
        const entry = factors[k] - multiplier * factors[above];
        sizes[k] = Math.max(sizes[k], multiplierSize * Math.abs(factors[above]), Math.abs(multiplier) * sizes[above]);
        factors[k] = Math.abs(entry) > accuracy * sizes[k] ? entry : 0;
      }
    }
  }

  /** Finds the combination of the pivot rows that equals this one. */
  private addRedundancy(row: number): void {
    const { n, rank, factors } = this;
    const ordered = zeros(rank);
    const weights = zeros(n);
    weights[this.rowOrder[row]] = 1;
    for (let j = rank - 1; j >= 0; j--) {
      let weight = -factors[row * n + j];
      let size = Math.abs(weight);
      for (let i = j + 1; i < rank; i++) {
        weight -= ordered[i] * factors[i * n + j];
        size += Math.abs(ordered[i] * factors[i * n + j]);
      }
      ordered[j] = weights[this.rowOrder[j]] = Math.abs(weight) > this.accuracy * size ? weight : 0;
    }
    this.redundancies.push(weights);
    const fresh = this.withoutRedundancies(weights.slice());
    const length = norm(fresh);
    this.basis.push(fresh.map((entry) => entry / length));
  }

  /** In place. This spreads the disagreement of repeated rows evenly among them. */
  private withoutRedundancies(vector: Float64Array): Float64Array {
    for (const axis of this.basis) {
      const shared = dot(axis, vector);
      for (let i = 0; shared !== 0 && i < vector.length; i++) vector[i] -= shared * axis[i];
    }
    return vector;
  }
}

/** By rows. The entries' sizes go to `sizes`. */
function denseOf({ rowCount: n, starts, columns, values }: SparseMatrix, sizes: Float64Array): Float64Array {
  const dense = zeros(n * n);
  for (let row = 0; row < n; row++) {
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      const at = row * n + columns[k];
      dense[at] += values[k];
      sizes[at] = Math.abs(dense[at]);
    }
  }
  return dense;
}

/** The place of the largest entry from row and column p on; −1 if all are 0. */
function largestFrom(matrix: Float64Array, n: number, p: number): number {
  let largest = 0;
  let at = -1;
  for (let i = p; i < n; i++) {
    for (let k = i * n + p, end = i * n + n; k < end; k++) {
      const size = Math.abs(matrix[k]);
      if (!(size > largest)) continue;
      largest = size;
      at = k;
    }
  }
  return at;
}

function bringToDiagonal(matrix: Float64Array, n: number, p: number, row: number, column: number): void {
  for (let j = 0; row !== p && j < n; j++) swap(matrix, p * n + j, row * n + j);
  for (let i = 0; column !== p && i < n; i++) swap(matrix, i * n + p, i * n + column);
}

function swap(array: Float64Array | number[], a: number, b: number): void {
  const held = array[a];
  array[a] = array[b];
  array[b] = held;
}

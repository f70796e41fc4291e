import { above, addUp } from "./rounding";
import { createLinearSolver } from "./solver";
import { integers, zeros } from "./vector";

/** A dense matrix of intervals, by rows. */
export interface IntervalMatrix {
  readonly low: Float64Array;
  readonly high: Float64Array;
}

/** The backward error accepted of R. The bounds allow for whatever error it has. */
const INVERSE_ERROR = 1e-10;

/** A sum of n products in floating point is off by less than this part of the sum of their sizes (Higham, 2002). */
function summationError(n: number): number {
  return (n + 4) * Number.EPSILON;
}

/**
 * A matrix R near the inverse of every A in an interval matrix, with bounds on I − R·A in midpoint and radius
 * (Rump, 1999). Its own matrices are stored by columns.
 */
export class IntervalInverse {
  /** R·middle − I as computed; and a bound on |A − middle|, widened by the rounding of that product. */
  private readonly defect: Float64Array;
  private readonly radii: Float64Array;

  private constructor(
    private readonly inverse: Float64Array,
    { low, high }: IntervalMatrix,
    private readonly n: number,
  ) {
    const defect = zeros(n * n);
    const radii = zeros(n * n);
    for (let j = 0; j < n; j++) {
      for (let k = 0, at = j; k < n; k++, at += n) {
        if (low[at] === 0 && high[at] === 0) continue;
        const middle = (low[at] + high[at]) / 2;
        const radius = Math.max(high[at] - middle, middle - low[at]);
        radii[j * n + k] = above(radius + summationError(n) * Math.abs(middle), 4);
        for (let i = 0; i < n; i++) defect[j * n + i] += inverse[k * n + i] * middle;
      }
      defect[j * n + j] = above(Math.abs(defect[j * n + j] - 1));
    }
    this.defect = defect;
    this.radii = radii;
  }

  /** Null if the midpoint is singular or not finite. */
  static of(matrix: IntervalMatrix, n: number): IntervalInverse | null {
    const inverse = inverseOfMidpoint(matrix, n);
    return inverse && new IntervalInverse(inverse, matrix, n);
  }

  /** The same R, with the bounds for another matrix. */
  refitted(matrix: IntervalMatrix): IntervalInverse {
    return new IntervalInverse(this.inverse, matrix, this.n);
  }

  /** R·vector. */
  times(vector: Float64Array): Float64Array {
    const { inverse, n } = this;
    const product = zeros(n);
    for (let j = 0; j < n; j++) for (let i = 0; i < n; i++) product[i] += inverse[j * n + i] * vector[j];
    return product;
  }

  /** An upper bound on |R|·residuals + |I − R·A|·reach, for vectors that are not negative. */
  imageRadii(residuals: Float64Array, reach: Float64Array): Float64Array {
    const spread = addAbsoluteProduct(residuals, this.radii, reach);
    return addAbsoluteProduct(addAbsoluteProduct(zeros(this.n), this.inverse, spread), this.defect, reach);
  }
}

function inverseOfMidpoint({ low, high }: IntervalMatrix, n: number): Float64Array | null {
  const starts = integers(n + 1);
  const columns = integers(n * n);
  const middle = zeros(n * n);
  for (let row = 0, k = 0; row < n; row++) {
    for (let j = 0; j < n; j++, k++) {
      columns[k] = j;
      middle[k] = (low[k] + high[k]) / 2;
    }
    starts[row + 1] = k;
  }
  const solver = createLinearSolver({ rowCount: n, columnCount: n, starts, columns });
  if (!solver.factor(middle)) return null;
  const inverse = zeros(n * n);
  const column = zeros(n);
  for (let j = 0; j < n; j++) {
    for (let i = 0; i < n; i++) column[i] = i === j ? 1 : 0;
    solver.solve(column, INVERSE_ERROR);
    for (let i = 0; i < n; i++) inverse[j * n + i] = column[i];
  }
  return inverse;
}

/** An upper bound on base + |A|·vector, for a vector that is not negative. Each entry of A may have lost n underflows. */
function addAbsoluteProduct(base: Float64Array, matrix: Float64Array, vector: Float64Array): Float64Array {
  const n = vector.length;
  const sums = zeros(n);
  let total = 1;
  for (let j = 0; j < n; j++) {
    total += vector[j];
    for (let i = 0; i < n; i++) sums[i] += Math.abs(matrix[j * n + i]) * vector[j];
  }
  const underflow = n * total * Number.MIN_VALUE;
  for (let i = 0; i < n; i++) sums[i] = addUp(base[i], above(sums[i] * (1 + summationError(n)) + underflow));
  return sums;
}

import type { IntervalMatrix } from "../../linear/interval-inverse";
import { above, addDown, addUp, below, greatestProduct, leastProduct } from "../../linear/rounding";
import { allFinite, type Box } from "../../linear/vector";

/** Rounds in the search for weights under which a matrix is diagonally dominant. */
const WEIGHTING_ROUNDS = 4;

export type Contraction = "empty" | "regular" | "inconclusive";

/**
 * Shrinks `box`, in place, round the solutions d of A·d + b = 0 for all A and b within their bounds: interval
 * Gauss–Seidel after multiplying by an inverse of the middle of A (Hansen and Sengupta, 1981). A may have more rows than
 * columns. "regular" means that every such A has independent columns, so that each system has one solution at most.
 */
export function contract(matrix: IntervalMatrix, constants: IntervalMatrix, box: Box): Contraction {
  const n = box.lower.length;
  const count = constants.low.length;
  if (![matrix, constants].every(({ low, high }) => allFinite(low) && allFinite(high))) return "inconclusive";
  const inverse = leftInverse(
    matrix.low.map((entry, k) => (entry + matrix.high[k]) / 2),
    count,
    n,
  );
  if (!inverse) return "inconclusive";
  const a = productOf(inverse, matrix, n, n);
  const b = productOf(inverse, constants, n, 1);
  const reach = reachOf(a, b, n);
  for (let i = 0; reach && i < n; i++) {
    box.lower[i] = Math.max(box.lower[i], -reach[i]);
    box.upper[i] = Math.min(box.upper[i], reach[i]);
    if (box.lower[i] > box.upper[i]) return "empty";
  }
  for (let i = 0; i < n; i++) {
    let [least, most] = [b.low[i], b.high[i]];
    for (let j = 0; j < n; j++) {
      if (j === i) continue;
      least = addDown(least, leastProduct(a.low[i * n + j], a.high[i * n + j], box.lower[j], box.upper[j]));
      most = addUp(most, greatestProduct(a.low[i * n + j], a.high[i * n + j], box.lower[j], box.upper[j]));
    }
    const [near, far] = [a.low[i * n + i], a.high[i * n + i]];
    let [from, to] = [box.lower[i], box.upper[i]];
    if (near > 0) {
      [from, to] = [below(-most / (most > 0 ? near : far)), above(-least / (least < 0 ? near : far))];
    } else if (far > 0 && (least > 0 || most < 0)) {
      // The diagonal holds 0, so only a gap round d = 0 is ruled out. It helps where it reaches an end of the box.
      const smallest = Math.abs(near);
      const gap =
        least > 0 ? [above(-least / far), below(least / smallest)] : [above(most / smallest), below(-most / far)];
      if (from > gap[0]) from = gap[1];
      if (to < gap[1]) to = gap[0];
    }
    if (from > box.lower[i]) box.lower[i] = from;
    if (to < box.upper[i]) box.upper[i] = to;
    if (box.lower[i] > box.upper[i]) return "empty";
  }
  return reach ? "regular" : "inconclusive";
}

/** Bounds on the sizes of the solutions' entries, where A is diagonally dominant under some weights. */
function reachOf(a: IntervalMatrix, b: IntervalMatrix, n: number): Float64Array | null {
  const size = ({ low, high }: IntervalMatrix, at: number): number => Math.max(-low[at], high[at]);
  const offDiagonal = (i: number, weights: Float64Array): number => {
    let sum = 0;
    for (let j = 0; j < n; j++) if (j !== i) sum += size(a, i * n + j) * weights[j];
    return above(sum, n + 2);
  };
  for (let i = 0; i < n; i++) if (!(a.low[i * n + i] > 0)) return null;
  const weights = b.low.map((_, i) => size(b, i));
  for (let round = 0; round < WEIGHTING_ROUNDS; round++)
    for (let i = 0; i < n; i++) weights[i] = (size(b, i) + 1.5 * offDiagonal(i, weights)) / a.low[i * n + i] + 1e-200;
  let factor = 0;
  for (let i = 0; i < n; i++) {
    const surplus = addDown(below(a.low[i * n + i] * weights[i]), -offDiagonal(i, weights));
    if (!(surplus > 0)) return null;
    factor = Math.max(factor, above(size(b, i) / surplus));
  }
  return weights.map((weight) => above(factor * weight));
}

/** R·M, in midpoint and radius with the rounding of the sums allowed for. */
function productOf(
  inverse: Float64Array,
  { low, high }: IntervalMatrix,
  rows: number,
  columns: number,
): IntervalMatrix {
  const inner = low.length / columns;
  const rounding = (inner + 6) * Number.EPSILON;
  const result = { low: new Float64Array(rows * columns), high: new Float64Array(rows * columns) };
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      let [middle, radius] = [0, 0];
      for (let k = 0; k < inner; k++) {
        const [from, to] = [low[k * columns + j], high[k * columns + j]];
        middle += (inverse[i * inner + k] * (from + to)) / 2;
        radius += Math.abs(inverse[i * inner + k]) * ((to - from) / 2 + 2 * rounding * Math.max(-from, to));
      }
      result.low[i * columns + j] = below(middle - radius);
      result.high[i * columns + j] = above(middle + radius);
    }
  }
  return result;
}

/** R with R·A near the identity, by Gauss–Jordan steps on scaled rows. Any R is valid, so it need not be accurate. */
export function leftInverse(matrix: Float64Array, count: number, n: number): Float64Array | null {
  const width = n + count;
  const work = new Float64Array(count * width);
  for (let r = 0; r < count; r++) {
    let largest = 0;
    for (let j = 0; j < n; j++) largest = Math.max(largest, Math.abs(matrix[r * n + j]));
    for (let j = 0; j < n; j++) work[r * width + j] = matrix[r * n + j] / (largest || 1);
    work[r * width + n + r] = 1 / (largest || 1);
  }
  const pivots: number[] = [];
  for (let j = 0; j < n; j++) {
    let [pivot, largest] = [-1, 0];
    for (let r = 0; r < count; r++)
      if (Math.abs(work[r * width + j]) > largest && !pivots.includes(r))
        [pivot, largest] = [r, Math.abs(work[r * width + j])];
    pivots.push(pivot);
    if (pivot < 0) continue;
    const entry = work[pivot * width + j];
    for (let c = 0; c < width; c++) work[pivot * width + c] /= entry;
    for (let r = 0; r < count; r++) {
      const factor = r === pivot ? 0 : work[r * width + j];
      for (let c = 0; factor !== 0 && c < width; c++) work[r * width + c] -= factor * work[pivot * width + c];
    }
  }
  const inverse = new Float64Array(n * count);
  // A column with no pivot leaves a row of zeros, and the other unknowns can still be narrowed.
  for (const [j, pivot] of pivots.entries())
    if (pivot >= 0) inverse.set(work.subarray(pivot * width + n, (pivot + 1) * width), j * count);
  return allFinite(inverse) ? inverse : null;
}

import { clamp, zeros } from "../../linear/vector";
import type { LocalSolution } from "../model";
import type { Expansion } from "./expansion";

const MOST_ITERATIONS = 60;
/** A relative change of the multiplier that is rounding. */
const SETTLED = 1e-14;

/**
 * Minimises a linear objective over the box and one row that is a weighted sum of squares, such as a ball, by a search
 * in that row's multiplier. Null unless the model has this form and the other rows hold at the result.
 */
export function minimizeOnBall(at: Expansion, start: Float64Array, guess: Float64Array): LocalSolution | null {
  const row = at.objectiveDegree > 1 ? -1 : guess.findIndex((multiplier) => multiplier !== 0);
  if (row < 0 || at.rowDegrees[row] !== 2 || at.equalities[row] === 1) return null;
  const multipliers = zeros(at.rowValues.length);
  multipliers[row] = 1;
  const curvature = at.evaluate(start, multipliers) && at.differentiate(start) ? at.hessianDiagonal() : null;
  if (!curvature || curvature.includes(0)) return null;
  const { lower, upper } = at.model;
  const { gradient } = at;
  const normal = zeros(start.length);
  const { starts, columns, values } = at.rowSlopes;
  for (let k = starts[row]; k < starts[row + 1]; k++) normal[columns[k]] = values[k];

  // The row's value rises with t = 1/multiplier, as c + rate·t² for as long as the same bounds are active.
  const point = zeros(start.length);
  let below = 0;
  let above = Infinity;
  let t = 1 / guess[row];
  for (let iteration = 0; ; iteration++) {
    let value = at.rowValues[row];
    let rate = 0;
    for (let i = 0; i < point.length; i++) {
      const free = start[i] - (t * gradient[i] + normal[i]) / curvature[i];
      point[i] = clamp(free, lower[i], upper[i]);
      const move = point[i] - start[i];
      value += move * (normal[i] + (curvature[i] * move) / 2);
      if (point[i] === free) rate += (gradient[i] * gradient[i]) / (2 * curvature[i]);
    }
    if (rate > 0 && Math.abs(value) <= 4 * Number.EPSILON * rate * t * t) break;
    if (iteration === MOST_ITERATIONS || (rate === 0 && value <= 0)) return null;
    if (value > 0) above = t;
    else below = t;
    const root = Math.sqrt(t * t - value / rate);
    if (Math.abs(root - t) <= SETTLED * t) break;
    t = root > below && root < above ? root : above < Infinity ? (below + above) / 2 : 2 * t;
  }
  multipliers[row] = 1 / t;
  if (!at.evaluate(point, multipliers) || !at.differentiate(point, true)) return null;
  for (let other = 0; other < multipliers.length; other++) if (other !== row && at.violation(other) > 0) return null;
  return {
    status: "optimal",
    point,
    value: at.value,
    multipliers,
    active: [row],
    reduced: at.reducedGradient(multipliers),
  };
}

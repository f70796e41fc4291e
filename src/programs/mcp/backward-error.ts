import { clamp, zeros } from "../../linear/vector";
import type { Complementarity } from "./complementarity";
import { multiply } from "./lifted-matrix";

// Measures that go by each unknown's own size and unit, for a system that is linearised at the point.

/** An unknown counts as at least this share of its unit, since no solver is exact in those that should be 0. */
const FLOOR = 1e-3;
/** A shift of this many times its row keeps an unknown where it is. */
export const PINNED = 1e30;
/** The backward error accepted of a linear solve. The next step corrects what is left. */
export const SOLVE_ERROR = 1e-8;

/** A point with its backward error. */
export interface Candidate {
  readonly point: Float64Array;
  readonly error: number;
}

/** |point|, with each entry at least `floor` of its unit. */
export function magnitudesOf(point: Float64Array, units: Float64Array, floor = 1): Float64Array {
  const magnitudes = zeros(point.length);
  for (let i = 0; i < point.length; i++) magnitudes[i] = Math.max(Math.abs(point[i]), floor * units[i]);
  return magnitudes;
}

/** |J|·magnitudes + |F|. */
export function termSizes(system: Complementarity, magnitudes: Float64Array, values: Float64Array): Float64Array {
  const sizes = zeros(system.size);
  multiply(system.jacobian, magnitudes, sizes, true);
  for (let i = 0; i < sizes.length; i++) sizes[i] += Math.abs(values[i]);
  return sizes;
}

/** The diagonal that is `strength` times each row. It pins the fixed unknowns. */
export function proximalShift(
  system: Complementarity,
  point: Float64Array,
  values: Float64Array,
  units: Float64Array,
  strength: number,
): Float64Array {
  const { lower, upper } = system;
  const magnitudes = magnitudesOf(point, units);
  const shift = termSizes(system, magnitudes, values);
  for (let i = 0; i < shift.length; i++)
    shift[i] = ((lower[i] === upper[i] ? PINNED : strength) * (shift[i] || 1)) / magnitudes[i];
  return shift;
}

/** Each function as a share of its terms. */
export function relativeValues(
  system: Complementarity,
  point: Float64Array,
  values: Float64Array,
  units: Float64Array,
): Float64Array {
  const magnitudes = magnitudesOf(point, units, FLOOR);
  const sizes = termSizes(system, magnitudes, values);
  // Beside a bound a slope may be huge, as that of a logarithm is, and times the floor it would excuse anything.
  const curved = system.isAffine ? sizes : termSizes(system, withoutFloorAtBounds(system, point, magnitudes), values);
  for (let i = 0; i < sizes.length; i++) sizes[i] = values[i] / (system.isAffineRow(i) ? sizes[i] : curved[i]) || 0;
  return sizes;
}

/** In place: the unknowns that have a bound get their own sizes. */
function withoutFloorAtBounds(system: Complementarity, point: Float64Array, magnitudes: Float64Array): Float64Array {
  for (let i = 0; i < point.length; i++) if (!system.isFree(i)) magnitudes[i] = Math.abs(point[i]);
  return magnitudes;
}

/** The natural residual, with each function relative to its terms (Oettli and Prager) and each unknown to its unit. */
export function backwardError(
  system: Complementarity,
  point: Float64Array,
  values: Float64Array,
  units: Float64Array,
): number {
  const { lower, upper } = system;
  const relative = relativeValues(system, point, values, units);
  let worst = 0;
  for (let i = 0; i < point.length; i++) {
    const error = clamp(relative[i], (point[i] - upper[i]) / units[i], (point[i] - lower[i]) / units[i]);
    worst = Math.max(worst, Math.abs(error));
  }
  return worst;
}

import { copyOf, unitOf, zeros } from "../linear/vector";
import type { ActiveSet, Reading } from "./active-set";
import { type Enclosure, enclose } from "./enclose";
import type { Refined } from "./refine";

/** Up to this size a proof costs no more than the probes that it makes needless. */
export const MOST_PROVEN_FIRST = 100;
/** In units: within a box this narrow, one Newton step is exact to rounding. */
const SHARP = 1e-10;

/**
 * For a reading whose equations are met: the refined point, if an exact solution is proven to be that close to it. No term
 * can then have faded, and no root is made by rounding, since the proof covers every rounding of the coefficients.
 */
export function proveNear(
  activeSet: ActiveSet,
  reading: Reading,
  rounded: readonly number[],
  tolerance: number,
): Refined | null {
  const { system } = activeSet;
  const enclosure = enclose(system, reading, rounded);
  if (!enclosure) return null;
  const widest = Math.min(SHARP, tolerance);
  for (let i = 0; i < system.kinds.own; i++)
    if (!(enclosure.upper[i] - enclosure.lower[i] <= widest * unitOf(reading.point[i]))) return null;
  return afterLastStep(activeSet, reading, enclosure);
}

/** The step is only rounding, but it is what makes 7 of 7.000000000000003. An exact 0 stays. */
function afterLastStep(activeSet: ActiveSet, reading: Reading, enclosure: Enclosure): Refined {
  const { free, inverse } = enclosure;
  const values = zeros(free.length);
  const errors = zeros(free.length);
  for (let k = 0; k < free.length; k++) {
    values[k] = reading.values[free[k]];
    errors[k] = reading.errors[free[k]];
  }
  const step = inverse.times(values);
  const doubt = inverse.imageRadii(errors, step.map(Math.abs));
  const point = copyOf(reading.point);
  const error = zeros(point.length);
  let hasMoved = false;
  for (let k = 0; k < free.length; k++) {
    const i = free[k];
    const before = point[i];
    if (before !== 0) point[i] -= step[k];
    hasMoved ||= point[i] !== before;
    error[i] = Math.abs(before - point[i] - step[k]) + doubt[k];
  }
  return { reading: hasMoved ? { ...reading, point, values: activeSet.valuesAt(point) } : reading, error, enclosure };
}

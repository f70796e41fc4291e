import { MOST_DENSE_ROWS } from "../linear/pseudoinverse";
import { seededRandom } from "../linear/random";
import { zeros } from "../linear/vector";
import type { ActiveSet, Reading } from "./active-set";
import { fadedInCode } from "./fading-code";
import type { Linearization } from "./linearization";
import { conflictNearerOrigin, LOST, madeByRounding, unresponsive, withRandomSigns } from "./probes";

/** An unknown that makes up this part of an equation with a definite term stands for that term in other equations. */
const PROMINENT = 1e-3;
const PROBES = 2;

/** How far rounding leaves each unknown in doubt; or an equation that holds only because one of its terms has faded. */
export type Sensitivity = { readonly doubt: Float64Array } | { readonly faded: number };

/**
 * For equations that are met but for rounding. Where some repeat others, a disagreement of one rounding error is no
 * conflict, unless a whole term is that small: then the term may be all that keeps the point from being a solution.
 */
export function sensitivityAt(activeSet: ActiveSet, reading: Reading, linear: Linearization): Sensitivity {
  const { point, held, noise, errors, values } = reading;
  const shared = linear.sharedErrors(noise);
  const own = activeSet.faintest(held);
  const known = linear.prominentIn((i) => own[i] < Infinity, point, PROMINENT);
  for (let i = 0; i < known.length; i++) known[i] |= held[i];
  const faintest = activeSet.faintest(known);
  let faded = -1;
  if (shared.some((error) => error > 0)) {
    faded = shared.findIndex((error, i) => faintest[i] < LOST * error);
    if (faded < 0) faded = conflictNearerOrigin(activeSet, reading, linear, shared);
  } else if (!activeSet.hasCode && activeSet.system.size <= MOST_DENSE_ROWS && !activeSet.system.isAffine) {
    faded = madeByRounding(activeSet, reading, linear);
  }
  if (faded < 0 && activeSet.hasCode) faded = fadedInCode(activeSet, reading, linear);
  // The slope of an equation that has lost a term may itself be noise, so it has to show that it moves.
  const hasLostTerm = (i: number): boolean => faintest[i] < LOST * noise[i];
  if (faded < 0) faded = unresponsive(activeSet, reading, linear, (i) => hasLostTerm(i) && shared[i] === 0);
  if (faded >= 0) return { faded };

  // What is left of equations that repeat one another is excused, and so has to count as doubt.
  const excused = (i: number): number => (shared[i] > 0 ? Math.min(noise[i], LOST * Math.abs(values[i])) : 0);
  const unsure = errors.map((error, i) => (hasLostTerm(i) ? noise[i] : Math.max(error, excused(i))));
  const random = seededRandom();
  const doubt = zeros(point.length);
  for (let probe = 0; probe < PROBES; probe++) {
    const move = linear.step(withRandomSigns(unsure, random));
    for (let i = 0; i < doubt.length; i++) doubt[i] = Math.max(doubt[i], Math.abs(move[i]));
  }
  return { doubt };
}

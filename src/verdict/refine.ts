import { checkDeadline } from "../linear/deadline";
import { MOST_DENSE_ROWS } from "../linear/pseudoinverse";
import { type Box, clamp, unitOf } from "../linear/vector";
import type { ActiveSet, Reading } from "./active-set";
import type { Face } from "./faces";
import { Linearization } from "./linearization";
import { sensitivityAt } from "./sensitivity";

/** The most steps, and the most in a row that bring no progress. */
const EFFORT = { dense: { steps: 80, patience: 10 }, sparse: { steps: 16, patience: 4 } };
/** A relative step below this is rounding. */
const SETTLED = 1e-14;
/** Steps that fall by less than this factor are not converging. */
const CONTRACTION = 0.95;
/** An entry that is below this many times its last step has no correct digit, and may stand for 0. */
const COLLAPSED = 100;
/** A large Jacobian serves again while the steps are this short and fall this fast. */
const REUSE = { step: 1e-8, contraction: 0.1 };

/** A point that meets the first-order conditions but for rounding. */
export interface Refined {
  readonly reading: Reading;
  /** By unknown: how far an exact solution may be from it. */
  readonly error: Float64Array;
  /** Where one is proven to lie, if that is known already. */
  readonly enclosure?: Box;
}

/** Shows that an exact solution is at a reading whose equations are met, if it can. */
export type Prover = (reading: Reading) => Refined | null;

export type Refinement = Refined | { readonly faded: number } | null;

/**
 * Newton's method on the active equations, with residuals in double-double. It ends only where the equations are met
 * in the size of their own terms and the steps have shrunk; a small residual alone proves nothing. Null if it fails.
 * `prove` is tried at the first point that meets them.
 */
export function refine(activeSet: ActiveSet, face: Face, prove?: Prover | null): Refinement {
  const { system } = activeSet;
  const first = activeSet.read(face.start);
  let reading = first && ontoBounds(activeSet, first);
  const effort = system.size > MOST_DENSE_ROWS ? EFFORT.sparse : EFFORT.dense;
  const steps = new Steps(activeSet, face);
  let best: { refined: Refined; size: number } | null = null;
  let record = { size: Infinity, unmet: Infinity, k: 0 };
  let wasMet = false;

  for (let k = 0; reading && k < effort.steps && k - record.k <= effort.patience; k++) {
    checkDeadline();
    const proven = reading.unmet.length === 0 && !wasMet && prove?.(reading);
    if (proven) return proven;
    const next = steps.from(reading);
    if (!next || next.size > face.reach) break;
    const { step, size, contraction, linear } = next;
    if (reading.unmet.length === 0) {
      const sensitivity = sensitivityAt(activeSet, reading, linear);
      if ("faded" in sensitivity) return sensitivity;
      const isNoise = size <= Math.max(SETTLED, 4 * steps.sizeOf(sensitivity.doubt, reading.point));
      const remaining = isNoise ? 1 : contraction < CONTRACTION && k > 0 ? 1 / (1 - contraction) : Infinity;
      const error = step.map((move, i) => remaining * Math.abs(move) + sensitivity.doubt[i]);
      const refined = { reading, error };
      // A multiplier's step can still change which conditions are active.
      const multipliersRest = wasMet || step.every((move, i) => Math.abs(move) <= 1e-9 * linear.units[i]);
      if (isNoise && multipliersRest) return polished(activeSet, refined, step);
      if (remaining < Infinity && multipliersRest && remaining * size < (best?.size ?? Infinity))
        best = { refined, size: remaining * size };
      wasMet = true;
    }
    if (size < record.size / 2 || reading.unmet.length < record.unmet)
      record = { size: Math.min(size, record.size), unmet: Math.min(reading.unmet.length, record.unmet), k };
    reading = advance(activeSet, reading, steps.extrapolated());
  }
  return best?.refined ?? null;
}

/** The last step is only rounding, but it is what makes 7 of 7.000000000000003. */
function polished(activeSet: ActiveSet, refined: Refined, step: Float64Array): Refined {
  const { system, hasCode } = activeSet;
  const { point, held } = refined.reading;
  const moved = point.map((entry, i) => clamp(entry + step[i], system.lower[i], system.upper[i]));
  const isLastPlaces = (entry: number, i: number): boolean => Math.abs(entry - point[i]) <= SETTLED * Math.abs(entry);
  const rounded = moved.map((entry, i) => (isLastPlaces(entry, i) ? entry : point[i]));
  if (hasCode || system.size > MOST_DENSE_ROWS || rounded.every((entry, i) => entry === point[i])) return refined;
  const reading = activeSet.read(rounded);
  const isAsGood = reading?.unmet.length === 0 && reading.held.every((flag, i) => flag === held[i]);
  return isAsGood ? { ...refined, reading } : refined;
}

/** The Newton steps of one refinement. */
class Steps {
  private readonly history: Float64Array[] = [];
  private last: { linear: Linearization; held: Uint8Array; size: number; contraction: number } | null = null;

  constructor(
    private readonly activeSet: ActiveSet,
    private readonly face: Face,
  ) {}

  /** The largest move of one of the user's unknowns, in its unit. */
  sizeOf(step: Float64Array, point: Float64Array): number {
    let size = 0;
    for (let i = 0; i < this.activeSet.system.kinds.own; i++)
      size = Math.max(size, Math.abs(step[i]) / unitOf(point[i]));
    return size;
  }

  from(reading: Reading): { step: Float64Array; size: number; contraction: number; linear: Linearization } | null {
    const { system } = this.activeSet;
    const { point, values } = reading;
    let held = this.face.heldAt(reading);
    for (let round = 0; ; round++) {
      const linear = this.linearized(reading, held);
      const step = linear?.step(values);
      if (!linear || !step?.every(Number.isFinite)) return null;
      // At a degenerate solution an unknown on a bound may be free by rounding alone. It stays if its step leads out.
      const leadsOut = (i: number): boolean =>
        point[i] === (step[i] < 0 ? system.lower[i] : system.upper[i]) &&
        Math.abs(step[i]) > 10 * SETTLED * linear.units[i];
      if (round < 3 && this.face.yields && step.some((_, i) => leadsOut(i))) {
        held = held.map((flag, i) => flag || Number(leadsOut(i)));
        continue;
      }
      const size = this.sizeOf(step, point);
      const contraction = size / (this.last?.size ?? Infinity);
      this.last = { linear, held, size, contraction };
      if (this.history.unshift(step) > 3) this.history.pop();
      return { step, size, contraction, linear };
    }
  }

  /** The last step, with the sum of the series for entries that fall at a steady rate, as they do at a multiple root. */
  extrapolated(): Float64Array {
    const [step, before, earlier] = this.history;
    if (!earlier) return step;
    return step.map((move, i) => {
      const rate = move / before[i];
      const steady = rate > 0.3 && rate < 0.99 && Math.abs(rate - before[i] / earlier[i]) < 1e-3 * (1 - rate);
      return steady ? move / (1 - rate) : move;
    });
  }

  private linearized(reading: Reading, held: Uint8Array): Linearization | null {
    const { system } = this.activeSet;
    const { last } = this;
    const serves =
      last &&
      system.size > MOST_DENSE_ROWS &&
      last.size < REUSE.step &&
      last.contraction < REUSE.contraction &&
      last.held.every((flag, i) => flag === held[i]);
    return serves ? last.linear : Linearization.at(system, reading, held);
  }
}

/** Takes the step within the bounds, and stops short of a bound on which the problem is undefined. */
function advance(activeSet: ActiveSet, { point }: Reading, step: Float64Array): Reading | null {
  const { lower, upper } = activeSet.system;
  const full = point.map((entry, i) => clamp(entry + step[i], lower[i], upper[i]));
  const stands = (i: number): number => {
    const rest = [0, lower[i], upper[i]].find((value) => Math.abs(full[i] - value) <= COLLAPSED * Math.abs(step[i]));
    return clamp(rest ?? full[i], lower[i], upper[i]);
  };
  let next = activeSet.read(full);
  for (let part = 0.9; !next && part > 1e-3; part /= 4) {
    const short = part;
    next = activeSet.read(point.map((entry, i) => entry + short * (full[i] - entry)));
  }
  if (!next || next.unmet.length === 0) return next;

  // Terms that are all on their way to 0 never become small beside one another, so the limit itself is tried.
  const collapsed = (i: number): boolean =>
    Math.abs(full[i] - stands(i)) <= 1e-3 * Math.min(Math.abs(step[i]), unitOf(full[i]));
  for (const isTaken of [collapsed, (i: number): boolean => Math.abs(step[i]) < 1e-4]) {
    const limit = full.map((entry, i) => (isTaken(i) ? stands(i) : entry));
    if (limit.every((entry, i) => entry === full[i])) continue;
    const there = activeSet.read(limit);
    if (there?.unmet.length === 0) return there;
    if (there && isTaken === collapsed && there.unmet.length <= next.unmet.length) next = there;
  }
  return ontoBounds(activeSet, activeSet.read(next.point) ?? next);
}

/** Puts an unknown on the bound that it is pressed towards, where the gap is smaller than the unmet condition. */
function ontoBounds(activeSet: ActiveSet, reading: Reading): Reading | null {
  const { system } = activeSet;
  const { point, values, unmet } = reading;
  if (unmet.length === 0 || activeSet.allEquations) return reading;
  system.linearize(
    point,
    values.map((value) => (Number.isFinite(value) ? value : 0)),
  );
  const moved = point.slice();
  for (const i of unmet) {
    const bound = values[i] > 0 ? system.lower[i] : system.upper[i];
    const gap = Math.abs(point[i] - bound) / system.units[i];
    if (gap < Math.min(1e-3, Math.abs(values[i]) / system.rowSizes[i])) moved[i] = bound;
  }
  return activeSet.read(moved) ?? activeSet.read(point);
}

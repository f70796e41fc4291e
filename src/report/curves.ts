import type { Distances } from "./convergence";

/**
 * The positions worth drawing from `from` up to `to`: both ends, and the lowest and the highest of each of `buckets`
 * stretches, so that no spike or oscillation is lost. Positions without a finite value are left out.
 */
export function decimate(values: Distances, from: number, to: number, buckets: number): number[] {
  const kept: number[] = [];
  const keep = (index: number) => {
    if (index > (kept.at(-1) ?? -1)) kept.push(index);
  };
  const stride = to - from <= 2 * buckets ? 1 : Math.ceil((to - from) / buckets);
  let last = -1;
  for (let start = from; start < to; start += stride) {
    let [lowest, highest, low, high] = [-1, -1, Infinity, -Infinity];
    for (let i = start; i < Math.min(start + stride, to); i++) {
      const value = values[i];
      if (value === null || !Number.isFinite(value)) continue;
      if (last < 0) keep(i);
      last = i;
      if (value < low) [lowest, low] = [i, value];
      if (value > high) [highest, high] = [i, value];
    }
    keep(Math.min(lowest, highest));
    keep(Math.max(lowest, highest));
  }
  keep(last);
  return kept;
}

/** A logarithmic axis in whole powers of ten. */
export interface Decades {
  readonly least: number;
  readonly most: number;
  /** Where values of 0 or less are drawn, below all others; null when there are none. */
  readonly floor: { readonly exponent: number; readonly label: "0" | "≤ 0" } | null;
}

/** The floor lies at least this share of the axis below the least positive value, so that the break shows. */
const FLOOR_GAP = 0.1;

export function decadesOf(curves: readonly Distances[]): Decades {
  let [low, high, lowest] = [Infinity, 0, Infinity];
  for (const values of curves) {
    for (const value of values) {
      if (value === null || !Number.isFinite(value)) continue;
      if (value < lowest) lowest = value;
      if (value > 0 && value < low) low = value;
      if (value > high) high = value;
    }
  }
  const least = high > 0 ? Math.floor(Math.log10(low)) : 0;
  const most = high > 0 ? Math.max(least + 1, Math.ceil(Math.log10(high))) : 1;
  const exponent = least - Math.ceil(FLOOR_GAP * (most - least));
  return { least, most, floor: lowest <= 0 ? { exponent, label: lowest < 0 ? "≤ 0" : "0" } : null };
}

/** At most `most` evenly spaced powers of ten between two exponents. */
export function decadeTicks(from: number, to: number, most: number): number[] {
  const stride = Math.max(1, Math.ceil((to - from) / most));
  const ticks: number[] = [];
  for (let exponent = Math.ceil(from / stride) * stride; exponent <= to; exponent += stride) ticks.push(exponent + 0);
  return ticks;
}

import type { SparsePattern } from "./sparse";

/**
 * Sets `scales` so that each row's magnitudes sum to 1, which lets a pivot search compare rows in different units,
 * and keeps long rows from being chosen early. False if a row is zero or not finite.
 */
export function findRowScales(
  { rowCount, starts }: SparsePattern,
  values: Float64Array,
  scales: Float64Array,
): boolean {
  for (let i = 0; i < rowCount; i++) {
    let sum = 0;
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) sum += Math.abs(values[k]);
    const scale = 1 / sum;
    if (!(scale > 0 && scale < Infinity)) return false;
    scales[i] = scale;
  }
  return true;
}

import { type Box, clamp } from "../linear/vector";

/** Fills a start's gaps from well inside the bounds, where logarithms and quotients are most often defined. */
export function guessedStart(written: Float64Array, { lower, upper }: Box): Float64Array {
  return written.map((value, i) => {
    if (!Number.isNaN(value)) return value;
    const room = Math.min(1, (upper[i] - lower[i]) / 2);
    return clamp(0, lower[i] + room, upper[i] - room);
  });
}

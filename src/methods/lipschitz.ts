import type { Point, Toolkit } from "../subproblems/toolkit";

/** A step length may grow to this many times its first value. */
export const MOST_GROWTH = 1e9;
export const MOST_HALVINGS = 80;
/** What a method says when it has used up the halvings. */
export const NO_STEP = "No step is short enough for f to be defined and steady along it. Try auto.";

/**
 * f(x, z) − f(x, y) − f(y, z), less its rounding error. A Lipschitz-type f keeps it below a multiple of
 * ‖x − y‖² + ‖y − z‖² (Mastroeni, 2003). Infinite where f is undefined, so that such a step is shortened.
 */
export function triangleExcess({ measure }: Toolkit, x: Point, y: Point, z: Point): number {
  const [whole, first, second] = [measure(x, z), measure(x, y), measure(y, z)];
  const excess = whole.value - first.value - second.value - (whole.noise + first.noise + second.noise);
  return Number.isFinite(excess + measure(z, y).value) ? excess : Infinity;
}

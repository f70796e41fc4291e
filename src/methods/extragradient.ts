import { distance } from "../linear/vector";
import type { Point, Toolkit } from "../subproblems/toolkit";
import { MOST_GROWTH, MOST_HALVINGS, NO_STEP, triangleExcess } from "./lipschitz";
import type { Iterates, Schedule } from "./method";

/** The part of the longest safe step that the search accepts. */
const CAUTION = 0.7;

/** The extragradient method of Quoc, Muu and Nguyen (2008). Without `step`, a search keeps their condition on it. */
export function* extragradient(toolkit: Toolkit, step: Schedule | null): Iterates {
  const { resolvent, measure } = toolkit;
  let x = toolkit.start;
  yield { x };
  const first = toolkit.naturalStep(x);
  let length = first;

  const searched = (): Point | null => {
    length = Math.min(1.3 * length, MOST_GROWTH * first);
    for (let halvings = 0; halvings < MOST_HALVINGS; halvings++, length /= 2) {
      const y = resolvent(x, x, length);
      if (!Number.isFinite(measure(y, x).value)) continue;
      const next = resolvent(y, x, length);
      if (2 * length * triangleExcess(toolkit, x, y, next) <= CAUTION * (distance(x, y) ** 2 + distance(y, next) ** 2))
        return next;
    }
    return null;
  };

  for (let k = 0; ; k++) {
    const next = step ? resolvent(resolvent(x, x, step(k)), x, step(k)) : searched();
    if (!next) return NO_STEP;
    x = next;
    yield { x };
  }
}

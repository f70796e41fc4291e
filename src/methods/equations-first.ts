import { clampInto, relativeDistance } from "../linear/vector";
import type { Problem } from "../problem/problem";
import { feasibleSetOf } from "../subproblems/feasible-set";
import { brokenRelations } from "../subproblems/relations";
import type { Toolkit } from "../subproblems/toolkit";
import { type Iterate, mapped, type Stage } from "./method";
import { NewtonAttempts } from "./newton";

/** In units: a converged point is at least this exact. */
const REACH = 1e-7;

/**
 * An `==` in an operator may be false where its variable is on a bound. The first such solution of `stage` is put
 * aside while those rows are solved as plain equations, and is offered only if that finds nothing within the bounds.
 */
export function equationsFirst(toolkit: Toolkit, stage: Stage): Stage {
  return toolkit.problem.relations.length === 0 ? stage : withDetour(toolkit, stage);
}

function* withDetour(toolkit: Toolkit, stage: Stage): Stage {
  const { problem } = toolkit;
  const { lower, upper } = feasibleSetOf(problem);
  const bounded = new Set(
    problem.relations
      .filter(
        ({ operator, position: i }) =>
          operator === "==" && lower[i] < upper[i] && (lower[i] > -Infinity || upper[i] < Infinity),
      )
      .map(({ position }) => position),
  );
  const breaks = ({ x }: Iterate): boolean =>
    brokenRelations(problem, x, REACH).some(({ position }) => bounded.has(position));

  let next = stage.next();
  while (!next.done && (bounded.size === 0 || next.value.provisional || !breaks(next.value)))
    next = stage.next(yield next.value);
  // A point that merely passes by is not worth the detour.
  while (!next.done && !(next.value.converged && breaks(next.value))) {
    next = stage.next(yield { ...next.value, provisional: next.value.provisional || breaks(next.value) });
  }
  if (next.done) return;

  const unbounded = (bounds: Float64Array, far: number): Float64Array =>
    bounds.map((bound, i) => (bounded.has(i) ? far : bound));
  const asEquations: Problem = {
    ...problem,
    lower: unbounded(problem.lower, -Infinity),
    upper: unbounded(problem.upper, Infinity),
  };
  yield* mapped(
    new NewtonAttempts({ problem: asEquations, start: toolkit.start, counts: toolkit.counts }).all(),
    (iterate) => {
      const x = clampInto(iterate.x.slice(), { lower, upper });
      const holds = !iterate.provisional && relativeDistance(x, iterate.x) <= REACH && !breaks({ x });
      return holds ? { ...iterate, x, route: "Newton steps on the rows written with ==" } : null;
    },
  );
  while (!next.done) next = stage.next(yield next.value);
}

import { type Box, clampInto, unitOf, zeros } from "../linear/vector";
import type { Problem, WrittenPoint } from "../problem/problem";
import { guessedStart } from "../problem/start";
import { presolved } from "../programs/mcp/presolve";
import { DENSE_UNKNOWNS } from "../programs/program";
import { conditionsOf } from "./conditions";
import { intoDomain } from "./domain";
import { feasibleSetOf } from "./feasible-set";
import { geometryOf } from "./geometry";

/** A start at which code is undefined is moved towards the bounds by this factor, so many times. */
const RETREAT = { factor: 0.25, steps: 15 };

/**
 * The first iterate of a method that needs none in K: a run's own start, or else the file's, with the gaps filled. It is
 * projected onto K only where that is cheap, since on a large K a projection is as hard as the problem.
 */
export function startAnywhere(problem: Problem, own: WrittenPoint | null): Float64Array {
  const set = feasibleSetOf(problem);
  const projected = set.isBox || problem.dimension <= DENSE_UNKNOWNS ? geometryOf(problem).start(own) : null;
  if (projected) return projected;
  const file = problem.start.values;
  const written = own ? own.values.map((value, i) => (Number.isNaN(value) ? file[i] : value)) : file;
  return clampInto(guessedStart(written, set), set);
}

/** What a run's start says: nothing that the bounds do not, one number for each variable, or more. */
export type StartKind = "guessed" | "uniform" | "detailed";

export function kindOfStart(problem: Problem, start: Float64Array): StartKind {
  const ofFile = startAnywhere(problem, null);
  const isFileStart = ofFile === start || ofFile.every((entry, i) => entry === start[i]);
  const written = isFileStart ? problem.start.values : start;
  if (written.every(Number.isNaN)) return "guessed";
  for (const { offset, count } of problem.variables)
    for (let i = 1; i < count; i++) if (!Object.is(written[offset + i], written[offset])) return "detailed";
  return "uniform";
}

/** `point` if Newton steps can begin there, and otherwise a point nearby at which they can. Null if none is found. */
export function definedStart(problem: Problem, point: Float64Array): Float64Array | null {
  const { system, startFrom } = conditionsOf(problem);
  const reduced = presolved(system);
  const values = zeros(reduced.system.size);
  const isUsable = (x: Float64Array): boolean => reduced.system.evaluate(reduced.reduce(startFrom(x)), values);
  if (isUsable(point)) return point;
  const inside = intoDomain(problem, point);
  if (isUsable(inside)) return inside;
  return geometryOf(problem).whereDefined(point) ?? towardsBounds(point, feasibleSetOf(problem)).find(isUsable) ?? null;
}

/** Code does not show where it is defined. Most often that is where all amounts are small, or all are large. */
function towardsBounds(point: Float64Array, { lower, upper }: Box): Float64Array[] {
  return Array.from({ length: RETREAT.steps }, (_, step) => RETREAT.factor ** (step + 1)).flatMap((part) => [
    ...[lower, upper].map((bounds) =>
      point.map((entry, i) => (Number.isFinite(bounds[i]) ? bounds[i] + part * (entry - bounds[i]) : entry)),
    ),
    point.map((entry, i) => (upper[i] === Infinity ? entry + (1 / part - 1) * unitOf(entry) : entry)),
  ]);
}

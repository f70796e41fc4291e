import { type Node, Op } from "../expression/graph/nodes";
import { Jacobian } from "../expression/passes/jacobian";
import type { Tape } from "../expression/passes/tape";
import { seededRandom } from "../linear/random";
import { allFinite, clamp, offBounds, unitOf, zeros } from "../linear/vector";
import type { Problem } from "../problem/problem";
import type { Scale as SystemScale } from "../programs/mcp/complementarity";
import { termSizes } from "../programs/mcp/lifted-matrix";
import { perProblem } from "./cache";
import { areConditionsF, conditionsOf } from "./conditions";
import { evaluationOf } from "./evaluation";
import { type FeasibleSet, feasibleSetOf } from "./feasible-set";

/** How F, or a subgradient of f(x, ·) at x, behaves around x. */
export interface Scale extends SystemScale {
  /** Where f is very steep at x: a point close by, from which a solve does not have to crawl. */
  readonly gentleStart?: Float64Array;
}

/** Where a derivative is infinite on a bound, it is taken this far inside. */
const NUDGE = 1e-14;
/** The distance, in units, at which a steep slope must still hold to count. */
const NEARBY = 1e-3;

/** Where F is affine, no one's evaluations can disturb the Jacobian of the conditions. */
function sharedJacobianOf(problem: Problem): Jacobian | null {
  if (!areConditionsF(problem)) return null;
  const { graph, order } = evaluationOf(problem).operatorTape;
  const isLinear = (node: Node): boolean =>
    graph.ops[node] === Op.Linear || graph.ops[node] === Op.Input || graph.isConstant(node);
  return order.every(isLinear) ? conditionsOf(problem).system.jacobian : null;
}

class LocalScale {
  readonly jacobian: Jacobian;
  private readonly tape: Tape;
  private readonly set: FeasibleSet;

  constructor(private readonly problem: Problem) {
    this.set = feasibleSetOf(problem);
    this.tape = evaluationOf(problem).operatorTape;
    this.jacobian = sharedJacobianOf(problem) ?? new Jacobian(this.tape, this.tape.roots, problem.x, true);
  }

  /** Null where f has no slope. It leaves `jacobian` at x. */
  at(x: Float64Array): Scale | null {
    const units = zeros(x.length);
    for (let i = 0; i < x.length; i++) units[i] = unitOf(x[i]);
    let slope = this.run(x).read();
    let sizes = this.sizes(x, units);
    if (!allFinite(slope) || !allFinite(sizes)) {
      this.run(offBounds(x, this.set, NUDGE));
      // An operator must be finite; the gradient of a finite f, such as that of sqrt(y), need not be.
      if (!allFinite(slope) && !evaluationOf(this.problem).isAffineInY) slope = this.tape.read();
      sizes = this.sizes(x, units).map((size) => (Number.isFinite(size) ? size : 0));
    }
    return allFinite(slope) ? { slope, units, sizes } : null;
  }

  /** The scale with steepness discounted that does not last, as at a kink or beside a pole. */
  sustained(x: Float64Array, scale: Scale): Scale {
    const { slope, units, sizes } = scale;
    if (this.jacobian.constant) return scale;
    const [ahead, behind] = [1, -1].map((sign) => this.beside(x, units, sign));
    const nearby = (kind: "sizes" | "slopes", i: number): number => Math.max(ahead[kind][i], behind[kind][i]);
    if (!sizes.some((size, i) => nearby("sizes", i) >= 0 && nearby("sizes", i) < size / 2)) return scale;
    const capped = (kind: "sizes" | "slopes", value: number, i: number): number =>
      nearby(kind, i) < 0 ? value : Math.sign(value) * Math.min(Math.abs(value), nearby(kind, i));
    return {
      // An operator's value is the problem itself; any other slope only sets the scale.
      slope: evaluationOf(this.problem).isAffineInY ? slope : slope.map((entry, i) => capped("slopes", entry, i)),
      units,
      sizes: sizes.map((size, i) => capped("sizes", size, i)),
      gentleStart: [ahead, behind].find(({ slopes }) => !slopes.includes(-1))?.point,
    };
  }

  /** The sizes of the entries and of their derivatives a little way off; −1 where one is undefined. */
  private beside(
    x: Float64Array,
    units: Float64Array,
    sign: number,
  ): Record<"point" | "slopes" | "sizes", Float64Array> {
    const { lower, upper } = this.set;
    const random = seededRandom();
    const point = x.map((entry, i) => {
      const move = sign * NEARBY * units[i] * (0.5 + random() / 2);
      const leaves = entry + 2 * move < lower[i] || entry + 2 * move > upper[i];
      return clamp(leaves ? entry - move : entry + move, lower[i], upper[i]);
    });
    const slopes = this.run(point)
      .read()
      .map((entry) => (Number.isFinite(entry) ? Math.abs(entry) : -1));
    const sizes = this.sizes(point, units).map((size, i) => (slopes[i] >= 0 && Number.isFinite(size) ? size : -1));
    return { point, slopes, sizes };
  }

  private run(point: Float64Array): Tape {
    return this.tape.load(this.problem.x, point).run();
  }

  private sizes(point: Float64Array, units: Float64Array): Float64Array {
    const sizes = zeros(point.length);
    termSizes(this.jacobian.update(), point, units, point.length, sizes);
    return sizes;
  }
}

export const localScaleOf = perProblem((problem) => new LocalScale(problem));

/** The scale from the Jacobian that Newton's method has built, which must be between attempts. Null where that has none. */
export function scaleFromConditions(problem: Problem, x: Float64Array): Scale | null {
  if (!areConditionsF(problem) || evaluationOf(problem).hasCode) return null;
  const { system } = conditionsOf(problem);
  system.attemptAt(x);
  return system.scaleAt(x);
}

/** How much f changes when the point moves by its units. */
export function variationOf({ slope, sizes, units }: Scale): number {
  return units.reduce((sum, unit, i) => sum + (Math.abs(slope[i]) + sizes[i]) * unit, 0);
}

import { Jacobian } from "../expression/jacobian";
import type { Tape } from "../expression/tape";
import { seededRandom } from "../linear/random";
import { allFinite, clamp, offBounds, unitOf } from "../linear/vector";
import type { Problem } from "../problem/problem";
import { termSizes } from "../programs/lifted-matrix";
import { perProblem } from "./cache";
import { evaluationOf } from "./evaluation";
import { type FeasibleSet, feasibleSetOf } from "./feasible-set";

/** How F, or a subgradient of f(x, ·) at x, behaves around x. */
export interface Scale {
  readonly slope: Float64Array;
  readonly units: Float64Array;
  /** By entry: how much it changes when each unknown moves by its unit. */
  readonly sizes: Float64Array;
}

/** Where a derivative is infinite on a bound, it is taken this far inside. */
const NUDGE = 1e-14;
/** The distance, in units, at which a steep slope must still hold to count. */
const NEARBY = 1e-3;
/** An entry cannot be told from 0 when its rounding error is above this part of its size. */
const RESOLUTION = 1e-5;
const UNDERFLOW = 1e-280;

export class LocalScale {
  readonly jacobian: Jacobian;
  private readonly tape: Tape;
  private readonly set: FeasibleSet;

  constructor(private readonly problem: Problem) {
    this.set = feasibleSetOf(problem);
    this.tape = evaluationOf(problem).operatorTape;
    this.jacobian = new Jacobian(this.tape, this.tape.roots, problem.x, true);
  }

  /** Null where f has no slope. It leaves `jacobian` at x. */
  at(x: Float64Array): Scale | null {
    const units = x.map(unitOf);
    let slope = this.run(x).read();
    let sizes = this.sizes(x, units);
    if (!allFinite(slope) || !allFinite(sizes)) {
      this.run(offBounds(x, this.set, NUDGE));
      // An operator must be finite; the gradient of a finite f, such as that of sqrt(y), need not be.
      if (!allFinite(slope) && !evaluationOf(this.problem).isAffine) slope = this.tape.read();
      sizes = this.sizes(x, units).map((size) => (Number.isFinite(size) ? size : 0));
    }
    return allFinite(slope) ? { slope, units, sizes } : null;
  }

  /**
   * The scale with steepness discounted that does not last: at x = 1e-12, log(x) + 2 is tiny beside its derivative, and
   * yet far from 0. Null where an entry is 0 only because it has faded below rounding, as exp(−x) does.
   */
  sustained(x: Float64Array, scale: Scale): Scale | null {
    if (this.jacobian.constant) return scale;
    const { slope, units, sizes } = scale;
    const { lower, upper } = this.set;
    const [ahead, behind] = [1, -1].map((sign) => {
      const random = seededRandom();
      const point = x.map((entry, i) => {
        const move = sign * NEARBY * units[i] * (0.5 + random() / 2);
        const leaves = entry + 2 * move < lower[i] || entry + 2 * move > upper[i];
        return clamp(leaves ? entry - move : entry + move, lower[i], upper[i]);
      });
      const values = this.run(point).read();
      return this.sizes(point, units).map((size, i) => (Number.isFinite(values[i] + size) ? size : -1));
    });
    const errors = this.run(x).roundingErrors();
    const underflowed = this.tape.underflowed();
    const { starts } = this.jacobian;
    const faded = sizes.some((size, i) => {
      const largest = Math.max(size, ahead[i], behind[i]);
      const noise = errors[this.tape.roots[i]];
      if (Math.abs(slope[i]) > 10 * noise + UNDERFLOW || x[i] === lower[i] || x[i] === upper[i]) return false;
      return largest < UNDERFLOW ? underflowed && starts[i + 1] > starts[i] : noise > RESOLUTION * largest;
    });
    const nearby = (i: number): number => Math.max(ahead[i], behind[i]);
    return faded
      ? null
      : { slope, units, sizes: sizes.map((size, i) => (nearby(i) < 0 ? size : Math.min(size, nearby(i)))) };
  }

  private run(point: Float64Array): Tape {
    return this.tape.load(this.problem.x, point).run();
  }

  private sizes(point: Float64Array, units: Float64Array): Float64Array {
    const sizes = new Float64Array(point.length);
    termSizes(this.jacobian.update(), point, units, point.length, sizes);
    return sizes;
  }
}

export const localScaleOf = perProblem((problem) => new LocalScale(problem));

/** How much f changes when the point moves by its units. */
export function energyOf({ slope, sizes, units }: Scale, positions: Iterable<number> = slope.keys()): number {
  let energy = 0;
  for (const i of positions) energy += (Math.abs(slope[i]) + sizes[i]) * units[i];
  return energy;
}

import { Intervals } from "../expression/passes/interval";
import { intervalJacobian } from "../expression/passes/interval-jacobian";
import { Defined } from "../expression/passes/ranges";
import { IntervalInverse, type IntervalMatrix } from "../linear/interval-inverse";
import { above, addDown, addUp, below } from "../linear/rounding";
import { type Box, unitOf, zeros } from "../linear/vector";
import type { Complementarity } from "../programs/mcp/complementarity";
import type { Reading } from "./active-set";

/** The test is dense, and takes n³ operations. */
export const MOST_ENCLOSED = 300;
/** The first box, relative to each entry. It holds the solution of a well-conditioned problem, and so spares a round. */
const FIRST_REACH = 1e-12;
const INFLATION = { factor: 1.5, rounds: 6, least: 1e-290 };

/** The relative error of a coefficient of the graph: loading and differentiating multiply the user's numbers together. */
export function coefficientErrorOf({ cancellation }: { cancellation: number }): number {
  return 16 * Number.EPSILON * cancellation;
}

export interface Enclosure extends Box {
  /** The positions that are not held on a bound. */
  readonly free: readonly number[];
  /** Of their Jacobian, throughout the box. */
  readonly inverse: IntervalInverse;
}

/**
 * A box round the point that is proven to hold an exact solution of the conditions, by the test of Krawczyk (1969):
 * with R near the inverse of the Jacobian, z − R·G(z) + (I − R·G′(X))·(X − z) lies inside X. The inactive conditions
 * must hold on all of X. `rounded` lists the unknowns whose bounds were worked out, and so rounded. Null if it fails.
 */
export function enclose(system: Complementarity, reading: Reading, rounded: readonly number[]): Enclosure | null {
  const { point, held } = reading;
  const free: number[] = [];
  for (let i = 0; i < point.length; i++) {
    if (held[i] === 1) continue;
    // No box round a degenerate solution stays inside the bounds.
    if (point[i] === system.lower[i] || point[i] === system.upper[i]) return null;
    free.push(i);
  }
  if (free.length > MOST_ENCLOSED) return null;

  const conditions = new BoundedConditions(system, reading, free, rounded);
  const residuals = conditions.residuals();
  let tried = zeros(free.length);
  for (let k = 0; k < free.length; k++) tried[k] = FIRST_REACH * Math.abs(point[free[k]]) + INFLATION.least;
  let box = conditions.runOver(tried);
  let inverse = IntervalInverse.of(conditions.slopes(), free.length);
  for (let round = 0; inverse && round <= INFLATION.rounds; round++) {
    // The box was rounded outward, so the image is taken of its true reach, and must lie within what was asked for.
    const radii = inverse.imageRadii(residuals, conditions.reachOf(box));
    const isInside = radii.every((radius, k) => radius < tried[k]);
    if (isInside && conditions.holdOn(box)) {
      const { lower, upper } = conditions.boxOf(radii);
      return { lower, upper, free, inverse };
    }
    // The first box may have been too wide, so the next is sized by the residuals alone.
    const needed = round === 0 ? inverse.imageRadii(residuals, zeros(free.length)) : radii;
    const isHopeless = free.some((i, k) => i < system.kinds.own && !(needed[k] < unitOf(point[i])));
    if (isHopeless || (isInside && round > 0)) break;
    tried = needed.map(
      (radius, k) => INFLATION.factor * radius + Number.EPSILON * Math.abs(point[free[k]]) + INFLATION.least,
    );
    box = conditions.runOver(tried);
    inverse = inverse.refitted(conditions.slopes());
  }
  return null;
}

/** The conditions in interval arithmetic, over boxes round one point. Radii are by free unknown. */
class BoundedConditions {
  private readonly bounds: Intervals;
  /** By unknown: the rounding of its bounds. */
  private readonly slack: Float64Array;

  constructor(
    private readonly system: Complementarity,
    private readonly reading: Reading,
    private readonly free: readonly number[],
    rounded: readonly number[],
  ) {
    const { graph, tape } = system;
    const coefficientError = coefficientErrorOf(graph);
    this.bounds = new Intervals(graph, tape.order, { coefficientError }).loadInputs(tape.values);
    this.slack = zeros(system.size);
    for (const i of rounded) this.slack[i] = coefficientError * Math.abs(reading.point[i]);
  }

  boxOf(radii: Float64Array): Box {
    const { point, held } = this.reading;
    const box = { lower: zeros(point.length), upper: zeros(point.length) };
    for (let i = 0, k = 0; i < point.length; i++) {
      const reach = held[i] === 1 ? this.slack[i] : radii[k++];
      box.lower[i] = addDown(point[i], -reach);
      box.upper[i] = addUp(point[i], reach);
    }
    return box;
  }

  reachOf({ lower, upper }: Box): Float64Array {
    const { free } = this;
    const { point } = this.reading;
    const reach = zeros(free.length);
    for (let k = 0; k < free.length; k++) {
      const i = free[k];
      reach[k] = above(Math.max(upper[i] - point[i], point[i] - lower[i]));
    }
    return reach;
  }

  runOver(radii: Float64Array): Box {
    const box = this.boxOf(radii);
    this.bounds.load(this.system.unknowns, box.lower, box.upper).run();
    return box;
  }

  /** The most that each equation is off by at the point itself. */
  residuals(): Float64Array {
    const { free, system, bounds } = this;
    const residuals = zeros(free.length);
    this.runOver(residuals);
    for (let k = 0; k < free.length; k++) residuals[k] = bounds.magnitude(system.functions[free[k]]);
    return residuals;
  }

  /** Of the equations in the free unknowns, over the last box. */
  slopes(): IntervalMatrix {
    const { functions, unknowns } = this.system;
    return intervalJacobian(
      this.bounds,
      this.free.map((i) => functions[i]),
      this.free.map((i) => unknowns[i]),
    );
  }

  /** For the last box: whether the free unknowns stay inside their bounds, the others stay pressed, and all is defined. */
  holdOn(box: Box): boolean {
    const { slack } = this;
    const { functions, lower, upper, domain } = this.system;
    const { low, high, defined } = this.bounds;
    for (let k = 0; k < domain.length; k++) if (defined[domain[k]] !== Defined.Everywhere) return false;
    for (let i = 0; i < functions.length; i++) {
      const node = functions[i];
      const holds =
        this.reading.held[i] === 0
          ? defined[node] === Defined.Everywhere &&
            below(box.lower[i] - slack[i]) > lower[i] &&
            above(box.upper[i] + slack[i]) < upper[i]
          : lower[i] === upper[i] ||
            (box.lower[i] <= lower[i] && low[node] >= 0) ||
            (box.upper[i] >= upper[i] && high[node] <= 0);
      if (!holds) return false;
    }
    return true;
  }
}

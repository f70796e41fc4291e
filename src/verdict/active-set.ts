import type { Node } from "../expression/graph/nodes";
import { DoubleDoubleTape } from "../expression/passes/double-double";
import { faintestTerms } from "../expression/passes/faintest-terms";
import { Intervals } from "../expression/passes/interval";
import { clamp, flags, gathered, zeros } from "../linear/vector";
import type { Complementarity } from "../programs/mcp/complementarity";

/** A condition is met when moving each unknown and each coefficient by this many roundings could make it exact. */
const ROUNDINGS = 16;
const REACH = ROUNDINGS * Number.EPSILON;

/** The first-order conditions at one point. */
export interface Reading {
  readonly point: Float64Array;
  /** In double-double, with a bound on the error of that. */
  readonly values: Float64Array;
  readonly errors: Float64Array;
  /** What one rounding of each of its terms could change a condition by. */
  readonly noise: Float64Array;
  /** 1 for an unknown that its condition certainly presses onto a bound. The other conditions are equations. */
  readonly held: Uint8Array;
  /** The equations that rounding cannot explain: the backward error test of Oettli and Prager (1964), in intervals. */
  readonly unmet: number[];
  /** Whether some slope is 0·∞ or ∞ − ∞, so that stationarity proves nothing. */
  readonly indeterminate: boolean;
}

/** Tells the equations of a complementarity problem from its inactive conditions, and how well each holds. */
export class ActiveSet {
  readonly hasCode: boolean;
  private readonly precise: DoubleDoubleTape;
  private readonly bounds: Intervals;

  /** With `allEquations`, no bound can excuse a condition. */
  constructor(
    readonly system: Complementarity,
    readonly allEquations = false,
  ) {
    const { graph, tape } = system;
    this.hasCode = graph.blackBoxes.length > 0;
    this.precise = new DoubleDoubleTape(tape);
    this.bounds = new Intervals(graph, tape.order, { coefficientError: REACH, sampleCode: true });
  }

  /** Null where the problem or one of its equations is undefined. It leaves the system's tape at the point. */
  read(point: Float64Array): Reading | null {
    const { system, precise, bounds } = this;
    const { tape, functions, unknowns, lower, upper, size } = system;
    const { values: computed } = tape.load(unknowns, point);
    if (system.domain.length > 0) tape.run();
    if (!system.isDefined) return null;
    precise.run();
    const { low, high } = bounds.loadInputs(computed).load(unknowns, this.edge(point, -1), this.edge(point, 1)).run();
    if (!system.domain.every((node) => Number.isFinite(high[node] - low[node]))) return null;

    const values = zeros(size);
    const errors = zeros(size);
    const noise = zeros(size);
    const held = flags(size);
    const unmet: number[] = [];
    let { indeterminate } = precise;
    for (let i = 0; i < size; i++) {
      const node = functions[i];
      const width = high[node] - low[node];
      // A slope is unbounded at the edge of a root's domain, and that edge may be reachable only to rounding.
      const reach = width < Infinity ? 0 : REACH * Math.abs(point[i]);
      const atLower = point[i] - lower[i] <= reach;
      const atUpper = upper[i] - point[i] <= reach;
      const pressed = lower[i] === upper[i] || (atLower && low[node] >= 0) || (atUpper && high[node] <= 0);
      values[i] = computed[node];
      const unknowable = !(width < Infinity) && ((atLower && !(values[i] < 0)) || (atUpper && !(values[i] > 0)));
      if (!this.allEquations && (pressed || unknowable)) {
        held[i] = 1;
        indeterminate ||= !pressed;
        continue;
      }
      if (!Number.isFinite(values[i] + width)) return null;
      noise[i] = width / (this.hasCode ? 8 : 4 * ROUNDINGS);
      errors[i] = this.hasCode ? noise[i] : precise.errors[node];
      if (!bounds.containsZero(node)) unmet.push(i);
    }
    return { point, values, errors, noise, held, unmet, indeterminate };
  }

  /** The conditions in double-double, at a point that may be outside the bounds. */
  valuesAt(point: Float64Array): Float64Array {
    const { tape, unknowns, size } = this.system;
    tape.load(unknowns, point);
    this.precise.run();
    return tape.read(zeros(size));
  }

  /** By condition, at the point last read: its faintest term. The unknowns that `known` marks count as terms. */
  faintest(known: Uint8Array): Float64Array {
    const { tape, unknowns, functions } = this.system;
    const nodes: Node[] = [];
    for (let i = 0; i < unknowns.length; i++) if (known[i] === 1) nodes.push(unknowns[i]);
    return gathered(faintestTerms(tape, this.bounds, nodes), functions);
  }

  isOnBound(point: Float64Array, i: number): boolean {
    return point[i] === this.system.lower[i] || point[i] === this.system.upper[i];
  }

  /** One corner of the box that rounding leaves round a point. */
  private edge(point: Float64Array, side: number): Float64Array {
    const { lower, upper } = this.system;
    const edge = zeros(point.length);
    for (let i = 0; i < edge.length; i++) {
      const entry = point[i];
      edge[i] = this.isOnBound(point, i) ? entry : clamp(entry + side * REACH * Math.abs(entry), lower[i], upper[i]);
    }
    return edge;
  }
}

import type { Graph } from "../expression/graph/graph";
import type { Node } from "../expression/graph/nodes";
import type { Box } from "../linear/vector";
import type { ConstraintRow } from "../problem/problem";

/** Minimise `objective` in `unknowns`, within the box and the rows. It is compiled once and solved for many parameters. */
export interface Model extends Box {
  /** The model's own: compiling adds to it. */
  readonly graph: Graph;
  readonly unknowns: Int32Array;
  readonly parameters: Int32Array;
  /** What the parameters stay within; it may settle a sign that convexity depends on. */
  readonly parameterBounds: Box;
  readonly objective: Node;
  readonly rows: readonly ConstraintRow[];
}

export const NO_PARAMETERS = new Float64Array(0);
export const NO_MULTIPLIERS = new Float64Array(0);
export const WITHOUT_PARAMETERS = {
  parameters: new Int32Array(0),
  parameterBounds: { lower: NO_PARAMETERS, upper: NO_PARAMETERS },
};

/** What one solve can hand to a similar one. It changes the work done, and not the answer. */
export interface WarmStart {
  readonly multipliers: Float64Array;
  readonly active: readonly number[];
}

export interface LocalSolution extends WarmStart {
  /** Only "optimal" means that the first-order conditions hold. */
  readonly status: "optimal" | "stalled" | "infeasible" | "unbounded" | "undefined";
  readonly point: Float64Array;
  readonly value: number;
  /** The gradient of the Lagrangian of the rows: at an optimum, the bounds' multipliers. */
  readonly reduced: Float64Array;
}

/** A point that has grown by this factor is taken to be on its way to infinity. */
export const RUNAWAY = 1e12;

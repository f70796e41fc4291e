import type { IntervalMatrix } from "../../linear/interval-inverse";
import { above, addDown, addUp, below, greatestProduct, leastProduct } from "../../linear/rounding";
import { flags, zeros } from "../../linear/vector";
import { type Node, Op } from "../graph/nodes";
import { DENSITY_AT_ZERO } from "../graph/normal";
import type { Intervals } from "./interval";
import { Defined, type Range, rangeOf } from "./ranges";

type Bounds = readonly [low: number, high: number];

const ANYTHING: Bounds = [-Infinity, Infinity];

/**
 * Bounds on the derivatives of `roots` in `unknowns` over the box of the last run of `bounds`, by reverse accumulation.
 * At a kink they hold every slope between those of the pieces.
 */
export function intervalJacobian(bounds: Intervals, roots: readonly Node[], unknowns: readonly Node[]): IntervalMatrix {
  const { starts, children, size } = bounds.graph;
  const varies = flags(size);
  for (let column = 0; column < unknowns.length; column++) varies[unknowns[column]] = 1;
  const { steps, least, most } = edgeSlopes(bounds, varies);
  const low = zeros(size);
  const high = zeros(size);
  const matrix = { low: zeros(roots.length * unknowns.length), high: zeros(roots.length * unknowns.length) };
  for (let row = 0, entry = 0; row < roots.length; row++) {
    low[roots[row]] = high[roots[row]] = varies[roots[row]];
    for (let i = steps.length - 1; i >= 0; i--) {
      const node = steps[i];
      const from = low[node];
      const to = high[node];
      if (from === 0 && to === 0) continue;
      low[node] = high[node] = 0;
      for (let edge = starts[node], end = starts[node + 1]; edge < end; edge++) {
        const child = children[edge];
        if (varies[child] === 0) continue;
        low[child] = addDown(low[child], leastProduct(from, to, least[edge], most[edge]));
        high[child] = addUp(high[child], greatestProduct(from, to, least[edge], most[edge]));
      }
    }
    for (let column = 0; column < unknowns.length; column++, entry++) {
      const node = unknowns[column];
      matrix.low[entry] = low[node];
      matrix.high[entry] = high[node];
      low[node] = high[node] = 0;
    }
  }
  return matrix;
}

/** By edge: bounds on its slope. `steps` are the operations on what `varies`, and are marked there too. */
function edgeSlopes(bounds: Intervals, varies: Uint8Array): { steps: Node[]; least: Float64Array; most: Float64Array } {
  const { graph, order, low, high, coefficientError } = bounds;
  const { ops, starts, children, weights } = graph;
  const least = zeros(starts[graph.size]);
  const most = zeros(least.length);
  const steps: Node[] = [];
  for (let i = 0; i < order.length; i++) {
    const node = order[i];
    for (let first = starts[node], edge = first, end = starts[node + 1]; edge < end; edge++) {
      if (varies[children[edge]] === 0) continue;
      if (varies[node] === 0) steps.push(node);
      varies[node] = 1;
      if (ops[node] === Op.Linear) {
        least[edge] = leastProduct(weights[edge], weights[edge], 1 - coefficientError, 1 + coefficientError);
        most[edge] = greatestProduct(weights[edge], weights[edge], 1 - coefficientError, 1 + coefficientError);
      } else if (ops[node] === Op.Product) {
        least[edge] = low[children[edge === first ? edge + 1 : first]];
        most[edge] = high[children[edge === first ? edge + 1 : first]];
      } else {
        const slope = slopeAlong(bounds, node, edge - first);
        least[edge] = slope[0];
        most[edge] = slope[1];
      }
    }
  }
  return { steps, least, most };
}

function times(u: Bounds, v: Bounds): Bounds {
  return [leastProduct(u[0], u[1], v[0], v[1]), greatestProduct(u[0], u[1], v[0], v[1])];
}

function plusOne([low, high]: Bounds): Bounds {
  return [addDown(low, 1), addUp(high, 1)];
}

function applied(op: Op, u: Bounds, datum = 0): Bounds {
  const range: Range = rangeOf(op, datum, u[0], u[1], { low: 0, high: 0, defined: Defined.Everywhere });
  return range.defined === Defined.Everywhere ? [range.low, range.high] : ANYTHING;
}

/** height·exp(−rate·u²), where the height is a rounded constant. */
function bell(u: Bounds, height: number, rate: number): Bounds {
  return times([below(height, 4), above(height, 4)], applied(Op.Exp, times([-rate, -rate], applied(Op.Power, u, 2))));
}

/** ∂node/∂child for the child at `position`, of a node that is neither a sum nor a product. */
export function slopeAlong(bounds: Intervals, node: Node, position: number): Bounds {
  const { graph, low, high } = bounds;
  const boundsOf = (some: Node): Bounds => [low[some], high[some]];
  const u = boundsOf(graph.child(node, position));
  const datum = graph.data[node];
  switch (graph.ops[node]) {
    case Op.Power: {
      if (Number.isInteger(datum)) return times([datum, datum], applied(Op.Power, u, datum - 1));
      const exponent = times([datum, datum], [1 - bounds.coefficientError, 1 + bounds.coefficientError]);
      return times(exponent, times(boundsOf(node), applied(Op.Power, u, -1)));
    }
    case Op.Exp:
      return boundsOf(node);
    case Op.Log:
      return applied(Op.Power, u, -1);
    case Op.Sin:
      return applied(Op.Cos, u);
    case Op.Cos:
      return times([-1, -1], applied(Op.Sin, u));
    case Op.Tan:
      return plusOne(applied(Op.Power, boundsOf(node), 2));
    case Op.Atan:
      return applied(Op.Power, plusOne(applied(Op.Power, u, 2)), -1);
    case Op.Tanh:
      return applied(Op.Sech2, u);
    case Op.Asin:
    case Op.Acos: {
      const sign = graph.ops[node] === Op.Asin ? 1 : -1;
      return times([sign, sign], applied(Op.Power, plusOne(times([-1, -1], applied(Op.Power, u, 2))), -0.5));
    }
    case Op.Sinh:
      return applied(Op.Cosh, u);
    case Op.Cosh:
      return applied(Op.Sinh, u);
    case Op.Erf:
      return bell(u, 2 / Math.sqrt(Math.PI), 1);
    case Op.NormCdf:
      return bell(u, DENSITY_AT_ZERO, 0.5);
    case Op.LogSumExp: {
      const [least, most] = applied(Op.Exp, [addDown(u[0], -high[node]), addUp(u[1], -low[node])]);
      return [least, Math.min(most, 1)];
    }
    case Op.XLogX:
      return plusOne(applied(Op.Log, u));
    case Op.Sech2:
      return times([-2, -2], times(boundsOf(node), applied(Op.Tanh, u)));
    case Op.Inverse:
      return times([-1, -1], applied(Op.Power, u, -2));
    case Op.Norm:
      return low[node] > 0 ? times(u, applied(Op.Power, boundsOf(node), -1)) : [-1, 1];
    case Op.Max: {
      const others = graph.childrenOf(node).filter((_, k) => k !== position);
      return [Number(others.every((other) => high[other] < u[0])), Number(others.every((other) => low[other] <= u[1]))];
    }
    case Op.Gate: {
      const [from, to] = boundsOf(graph.child(node));
      if (from !== to) return ANYTHING;
      return position === 1 && from === datum ? [1, 1] : [0, 0];
    }
    case Op.ArgMax:
      return low[node] === high[node] ? [0, 0] : ANYTHING;
    default:
      return ANYTHING;
  }
}

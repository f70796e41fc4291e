import { flags } from "../../linear/vector";
import { type Node, type NodeStore, Op } from "../graph/nodes";
import { isPatternConcave, isPatternConvex, type Known } from "./convex-patterns";
import type { Intervals } from "./interval";

/** Sets of proven properties. What is both convex and concave is affine; what both rises and falls is constant. */
export const CONVEX = 1;
export const CONCAVE = 2;
export const AFFINE = CONVEX | CONCAVE;
export const RISING = 1;
export const FALLING = 2;

/** Swaps convex with concave, and rising with falling. */
export function mirrored(properties: number): number {
  return ((properties & 1) << 1) | ((properties & 2) >> 1);
}

function signOf(low: number, high: number): number {
  return (low >= 0 ? RISING : 0) | (high <= 0 ? FALLING : 0);
}

/** How a node moves as its child at `position` rises within its bounds. */
export function monotonicity(graph: NodeStore, node: Node, position: number, { low, high }: Intervals): number {
  const child = graph.child(node, position);
  switch (graph.ops[node]) {
    case Op.Linear:
      return graph.weight(node, position) > 0 ? RISING : FALLING;
    case Op.Product:
      return signOf(low[graph.child(node, 1 - position)], high[graph.child(node, 1 - position)]);
    case Op.Max:
    case Op.Exp:
    case Op.Log:
    case Op.Atan:
    case Op.Tanh:
    case Op.Asin:
    case Op.Sinh:
    case Op.Erf:
    case Op.NormCdf:
    case Op.LogSumExp:
      return RISING;
    case Op.Acos:
      return FALLING;
    case Op.Gate: {
      const selector = graph.child(node);
      const closed = graph.data[node] < low[selector] || graph.data[node] > high[selector];
      return position === 0 ? 0 : closed ? RISING | FALLING : RISING;
    }
    case Op.Norm:
    case Op.Cosh:
      return signOf(low[child], high[child]);
    case Op.XLogX:
      return signOf(low[child] - 1 / Math.E, high[child] - 1 / Math.E);
    case Op.Power: {
      const exponent = graph.data[node];
      const sign = Number.isInteger(exponent) ? signOf(low[child], high[child]) : RISING;
      const growth = exponent % 2 === 0 ? sign : exponent > 0 || sign !== 0 ? RISING : 0;
      return exponent > 0 ? growth : mirrored(growth);
    }
    default:
      return 0;
  }
}

/** The curvature of a node's own operation, within its children's bounds. */
function ownCurvature(graph: NodeStore, node: Node, degree: Uint8Array, { low, high }: Intervals): number {
  const child = graph.child(node);
  const sign = signOf(low[child], high[child]);
  switch (graph.ops[node]) {
    case Op.Linear:
      return AFFINE;
    case Op.Gate:
      return degree[child] === 0 ? AFFINE : 0;
    case Op.Product:
      return degree[child] === 0 || degree[graph.child(node, 1)] === 0 ? AFFINE : 0;
    case Op.Max:
    case Op.Norm:
    case Op.Exp:
    case Op.XLogX:
    case Op.Cosh:
    case Op.LogSumExp:
      return CONVEX;
    case Op.Asin:
    case Op.Sinh:
      return sign;
    case Op.Log:
      return CONCAVE;
    case Op.Atan:
    case Op.Tanh:
    case Op.Acos:
    case Op.Erf:
    case Op.NormCdf:
      return mirrored(sign);
    case Op.Power: {
      const exponent = graph.data[node];
      if (exponent > 0 && exponent < 1) return CONCAVE;
      if (!Number.isInteger(exponent) || (exponent > 0 && exponent % 2 === 0)) return CONVEX;
      return exponent % 2 === 0 ? (sign === 0 ? 0 : CONVEX) : sign;
    }
    default:
      return 0;
  }
}

/** By node: what the composition rules prove (Boyd and Vandenberghe, Convex Optimization, section 3.2.4). */
export function curvatures(
  graph: NodeStore,
  order: Int32Array,
  degree: Uint8Array,
  bounds: Intervals,
  isKnownConvex?: (node: Node) => boolean,
): Uint8Array {
  const curvature = flags(graph.size);
  const known: Known = {
    bounds,
    isConvex: (node) => (curvature[node] & CONVEX) !== 0,
    isConcave: (node) => (curvature[node] & CONCAVE) !== 0,
    varies: (node) => degree[node] > 0,
  };
  const byPattern = (node: Node): number =>
    isPatternConvex(graph, node, known) || isKnownConvex?.(node)
      ? CONVEX
      : isPatternConcave(graph, node, known)
        ? CONCAVE
        : 0;
  for (let i = 0; i < order.length; i++) {
    const node = order[i];
    let proven = degree[node] <= 1 ? AFFINE : ownCurvature(graph, node, degree, bounds);
    for (let position = 0; degree[node] > 1 && proven !== 0 && position < graph.arity(node); position++) {
      const inner = curvature[graph.child(node, position)];
      if (inner === AFFINE) continue;
      const trend = monotonicity(graph, node, position, bounds);
      if (trend !== (RISING | FALLING)) proven &= trend === RISING ? inner : trend === FALLING ? mirrored(inner) : 0;
    }
    curvature[node] = proven || byPattern(node);
  }
  return curvature;
}

import { filled } from "../../linear/vector";
import { type Node, type NodeStore, Op } from "../graph/nodes";
import type { Intervals } from "./interval";
import type { Tape } from "./tape";

/** Beside the weights of its sum, a constant this small is itself a rounding error, such as sin(pi). */
const RESIDUE = 1e-11;
/** A slope of a sine or a maximum below this is that of a crest or of a piece that is not taken, and 0 but for rounding. */
const CREST = 1e-8;

/** Operations that can come ever nearer to a constant without reaching it. */
const SATURATING = new Set([Op.Exp, Op.Tanh, Op.Sech2, Op.Atan, Op.Log, Op.Erf, Op.NormCdf, Op.LogSumExp]);

function fades(op: Op, datum: number): boolean {
  return SATURATING.has(op) || (op === Op.Power && datum < 1);
}

/**
 * By node: the least that any term adds to it, however deep inside. In sqrt(x² + 1) − x that is 1/2x, the share of the
 * 1. Terms that may be 0 do not count, nor do the unknowns themselves; an underflow counts as the least double.
 * `tape` has run at a point, and `bounds` over the rounding of that point. `known` are the inputs that stand still.
 */
export function faintestTerms(tape: Tape, bounds: Intervals, known: readonly Node[]): Float64Array {
  const { graph, values, order } = tape;
  const faintest = filled(values.length, Infinity);
  for (let k = 0; k < known.length; k++) faintest[known[k]] = Math.abs(values[known[k]]) || Infinity;
  for (let i = 0; i < order.length; i++) {
    const node = order[i];
    const op: Op = graph.ops[node];
    if (op === Op.Linear || op === Op.Constant) faintest[node] = faintestOfSum(graph, node, faintest);
    else if (op !== Op.Input && op !== Op.Call && op !== Op.Output && op !== Op.ArgMax)
      faintest[node] = Math.min(faintestWithin(tape, bounds, node, faintest), ownFaintest(tape, bounds, node));
  }
  return faintest;
}

function faintestOfSum(graph: NodeStore, node: Node, faintest: Float64Array): number {
  const constant = Math.abs(graph.data[node]);
  const least = faintestOfTerms(graph, node, faintest);
  return constant > 0 && constant < least && constant > RESIDUE * totalWeight(graph, node) ? constant : least;
}

function faintestOfTerms({ starts, children, weights }: NodeStore, node: Node, faintest: Float64Array): number {
  let least = Infinity;
  for (let edge = starts[node], end = starts[node + 1]; edge < end; edge++) {
    const inner = faintest[children[edge]];
    if (inner < Infinity)
      least = Math.min(least, Math.max(Math.abs(weights[edge]) * inner, Number.MIN_VALUE) || Infinity);
  }
  return least;
}

function totalWeight({ starts, weights }: NodeStore, node: Node): number {
  let total = 0;
  for (let edge = starts[node], end = starts[node + 1]; edge < end; edge++) total += Math.abs(weights[edge]);
  return total;
}

/** Of the terms inside any other operation. */
function faintestWithin(tape: Tape, bounds: Intervals, node: Node, faintest: Float64Array): number {
  const { ops, data, starts, children } = tape.graph;
  const op: Op = ops[node];
  const fading = fades(op, data[node]);
  const byFactor = op === Op.Product || op === Op.Power || op === Op.Norm;
  let least = Infinity;
  for (let edge = starts[node]; edge < starts[node + 1]; edge++) {
    const child = children[edge];
    const inner =
      fading && !bounds.containsZero(child) ? Math.min(faintest[child], Math.abs(tape.values[child])) : faintest[child];
    if (inner === Infinity) continue;
    const slope = Math.abs(tape.slope(node, edge));
    const factor = op === Op.Product ? children[edge === starts[node] ? edge + 1 : edge - 1] : child;
    const mayVanish = byFactor ? bounds.containsZero(factor) : slope < CREST;
    if (fading || !mayVanish) least = Math.min(least, Math.max(slope * inner, Number.MIN_VALUE) || Infinity);
  }
  return least;
}

/** Of the terms that such an operation itself stands for. */
function ownFaintest(tape: Tape, bounds: Intervals, node: Node): number {
  const { graph, values } = tape;
  const op: Op = graph.ops[node];
  // Each is a sum of two exponentials, and cosh(u) − sinh(u) leaves only the fading one.
  if (op === Op.Sinh || op === Op.Cosh)
    return Math.max(Math.exp(-Math.abs(values[graph.child(node)])) / 2, Number.MIN_VALUE);
  if (op === Op.LogSumExp) {
    let least = Infinity;
    for (let edge = graph.starts[node]; edge < graph.starts[node + 1]; edge++)
      least = Math.min(least, Math.max(tape.slope(node, edge), Number.MIN_VALUE));
    return least;
  }
  const isNeverZero = op === Op.Exp || op === Op.Sech2 || op === Op.NormCdf;
  return isNeverZero || !bounds.containsZero(op === Op.Power ? graph.child(node) : node)
    ? Math.max(Math.abs(values[node]), Number.MIN_VALUE)
    : Infinity;
}

import { zeros } from "../../linear/vector";
import { type Node, Op } from "../graph/nodes";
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
  const { ops, data, starts, children, weights } = graph;
  const faintest = zeros(values.length).fill(Infinity);
  for (const node of known) faintest[node] = Math.abs(values[node]) || Infinity;

  for (const node of order) {
    const op: Op = ops[node];
    if (op === Op.Input || op === Op.Call || op === Op.Output || op === Op.ArgMax) continue;
    const fading = fades(op, data[node]);
    let least = Infinity;
    let totalWeight = 0;
    for (let edge = starts[node]; edge < starts[node + 1]; edge++) {
      const child = children[edge];
      totalWeight += Math.abs(weights[edge]);
      const inner =
        fading && !bounds.containsZero(child) ? Math.min(faintest[child], Math.abs(values[child])) : faintest[child];
      if (inner === Infinity) continue;
      const slope = Math.abs(tape.slope(node, edge));
      const factor = op === Op.Product ? children[edge === starts[node] ? edge + 1 : edge - 1] : child;
      const byFactor = op === Op.Product || op === Op.Power || op === Op.Norm;
      const mayVanish = byFactor ? bounds.containsZero(factor) : op !== Op.Linear && slope < CREST;
      if (fading || !mayVanish) least = Math.min(least, Math.max(slope * inner, Number.MIN_VALUE) || Infinity);
    }
    if (op === Op.Linear || op === Op.Constant) {
      if (Math.abs(data[node]) > RESIDUE * totalWeight) least = Math.min(least, Math.abs(data[node]));
    } else if (op === Op.Sinh || op === Op.Cosh) {
      // Each is a sum of two exponentials, and cosh(u) − sinh(u) leaves only the fading one.
      least = Math.min(least, Math.max(Math.exp(-Math.abs(values[graph.child(node)])) / 2, Number.MIN_VALUE));
    } else if (op === Op.LogSumExp) {
      for (let edge = starts[node]; edge < starts[node + 1]; edge++)
        least = Math.min(least, Math.max(tape.slope(node, edge), Number.MIN_VALUE));
    } else if (
      op === Op.Exp ||
      op === Op.Sech2 ||
      op === Op.NormCdf ||
      !bounds.containsZero(op === Op.Power ? graph.child(node) : node)
    ) {
      least = Math.min(least, Math.max(Math.abs(values[node]), Number.MIN_VALUE));
    }
    faintest[node] = least;
  }
  return faintest;
}

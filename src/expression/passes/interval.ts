import { countWork } from "../../linear/deadline";
import { addDown, addUp, greatestProduct, leastProduct, timesDown, timesUp } from "../../linear/rounding";
import { flags, zeros } from "../../linear/vector";
import { type Node, type NodeStore, Op } from "../graph/nodes";
import { costOf } from "../graph/traversal";
import { Defined, logAddExpBound, type Range, rangeOf } from "./ranges";

export interface IntervalOptions {
  /** Also allow for this relative error in each coefficient. */
  readonly coefficientError?: number;
  /** Estimate the range of code from samples. That suits a tiny box, and is no proof. */
  readonly sampleCode?: boolean;
}

/** Two ends, each rounded outward, take this many times as long as a value. */
const COST_OF_BOUNDS = 10;

/** Bounds on every node, over a box of inputs and wherever the node is defined. They are rounded outward. */
export class Intervals {
  /** By node. */
  readonly low: Float64Array;
  readonly high: Float64Array;
  readonly defined: Uint8Array;
  readonly coefficientError: number;
  private readonly cost: number;
  private readonly range: Range = { low: Number.NaN, high: Number.NaN, defined: Defined.Everywhere };
  private readonly sizes = { low: Number.NaN, high: Number.NaN };
  private readonly sampled = new Map<Node, { values: ArrayLike<number>; spread: Float64Array }>();

  constructor(
    readonly graph: NodeStore,
    readonly order: Int32Array,
    private readonly options: IntervalOptions = {},
  ) {
    this.low = zeros(graph.size).fill(-Infinity);
    this.high = zeros(graph.size).fill(Infinity);
    this.defined = flags(graph.size);
    this.cost = COST_OF_BOUNDS * costOf(graph, order);
    this.coefficientError = options.coefficientError ?? 0;
  }

  load(inputs: ArrayLike<Node>, lower: ArrayLike<number>, upper: ArrayLike<number> = lower): this {
    for (let i = 0; i < inputs.length; i++) this.set(inputs[i], lower[i], upper[i]);
    return this;
  }

  /** Sets every input to its value in a tape. */
  loadInputs(values: Float64Array): this {
    const { order, graph } = this;
    for (let i = 0; i < order.length; i++)
      if (graph.ops[order[i]] === Op.Input) this.set(order[i], values[order[i]], values[order[i]]);
    return this;
  }

  run(): this {
    const { ops } = this.graph;
    const { order } = this;
    countWork(this.cost);
    for (let i = 0; i < order.length; i++) {
      const node = order[i];
      const op = ops[node];
      if (op === Op.Input) continue;
      if (op === Op.Linear || op === Op.Constant) this.linear(node);
      else this.nonlinear(node);
    }
    return this;
  }

  /** The largest size of the node. */
  magnitude(node: Node): number {
    return Math.max(-this.low[node], this.high[node]);
  }

  containsZero(node: Node): boolean {
    return this.low[node] <= 0 && this.high[node] >= 0;
  }

  private set(node: Node, least: number, most: number): void {
    this.low[node] = Number.isNaN(least) ? -Infinity : least;
    this.high[node] = Number.isNaN(most) ? Infinity : most;
  }

  /** Each end is widened by the terms at that end, so a sum of terms of one sign keeps it. */
  private linear(node: Node): void {
    const { range, sizes } = this;
    this.addTerms(node);
    this.set(node, range.low, range.high);
    this.defined[node] = range.defined;
    if (this.coefficientError > 0) this.widen(node, sizes.low, sizes.high);
  }

  /** Leaves a sum's bounds in `range`, and the sizes of its terms at each of them in `sizes`. */
  private addTerms(node: Node): void {
    const { starts, children, weights, data } = this.graph;
    const { low, high, defined, range, sizes } = this;
    range.low = range.high = data[node];
    range.defined = Defined.Everywhere;
    sizes.low = sizes.high = this.graph.offsetSize(node);
    for (let edge = starts[node], end = starts[node + 1]; edge < end; edge++) {
      const weight = weights[edge];
      const child = children[edge];
      const atLow = weight > 0 ? low[child] : high[child];
      const atHigh = weight > 0 ? high[child] : low[child];
      range.low = addDown(range.low, timesDown(weight, atLow));
      range.high = addUp(range.high, timesUp(weight, atHigh));
      sizes.low += Math.abs(weight * atLow);
      sizes.high += Math.abs(weight * atHigh);
      if (defined[child] > range.defined) range.defined = defined[child];
    }
  }

  private nonlinear(node: Node): void {
    const { graph, low, high, defined } = this;
    const op: Op = graph.ops[node];
    const from = low[graph.child(node)];
    const to = high[graph.child(node)];
    defined[node] = Defined.Everywhere;
    for (let edge = graph.starts[node]; edge < graph.starts[node + 1]; edge++)
      defined[node] = Math.max(defined[node], defined[graph.children[edge]]);

    if (op === Op.Product) {
      const other = graph.child(node, 1);
      this.set(
        node,
        leastProduct(from, to, low[other], high[other]),
        greatestProduct(from, to, low[other], high[other]),
      );
    } else if (op === Op.Max || op === Op.ArgMax) {
      this.maximum(node);
    } else if (op === Op.Norm) {
      this.norm(node);
    } else if (op === Op.LogSumExp) {
      const bound = (ends: Float64Array, side: number): number =>
        graph.childrenOf(node).reduce((sum, child) => logAddExpBound(sum, ends[child], side), -Infinity);
      this.set(node, bound(low, -1), bound(high, 1));
    } else if (op === Op.Gate) {
      this.gate(node, from, to);
    } else if (op === Op.Call || op === Op.Output) {
      if (this.options.sampleCode) this.code(node);
    } else {
      const range = rangeOf(op, graph.data[node], from, to, this.range);
      this.set(node, range.low, range.high);
      defined[node] = Math.max(defined[node], range.defined);
      if (op === Op.Power && this.coefficientError > 0) this.allowForExponent(node);
    }
  }

  private gate(node: Node, from: number, to: number): void {
    const { graph, low, high, defined } = this;
    const value = graph.child(node, 1);
    if (graph.data[node] < from || graph.data[node] > to) {
      this.set(node, 0, 0);
      defined[node] = Defined.Everywhere;
    } else if (from === to) {
      this.set(node, low[value], high[value]);
    } else {
      this.set(node, Math.min(0, low[value]), Math.max(0, high[value]));
      defined[node] = Math.min(defined[node], Defined.InPart);
    }
  }

  private maximum(node: Node): void {
    const { graph, low, high } = this;
    let least = -Infinity;
    let most = -Infinity;
    for (let i = 0; i < graph.arity(node); i++) {
      least = Math.max(least, low[graph.child(node, i)]);
      most = Math.max(most, high[graph.child(node, i)]);
    }
    if (graph.ops[node] === Op.Max) {
      this.set(node, least < 0 && isAbsoluteValue(graph, node) ? 0 : least, most);
      return;
    }
    const mayWin = (child: Node): boolean => high[child] >= least;
    const pieces = graph.childrenOf(node);
    this.set(node, pieces.findIndex(mayWin), pieces.findLastIndex(mayWin));
  }

  private norm(node: Node): void {
    let least = 0;
    let most = 0;
    for (let i = 0; i < this.graph.arity(node); i++) {
      const child = this.graph.child(node, i);
      const smallest = Math.max(0, this.low[child], -this.high[child]);
      least = addDown(least, timesDown(smallest, smallest));
      most = addUp(most, timesUp(this.magnitude(child), this.magnitude(child)));
    }
    const { low, high } = rangeOf(Op.Power, 0.5, least, most, this.range);
    this.set(node, low, high);
  }

  private code(node: Node): void {
    const { graph, low, high } = this;
    if (graph.ops[node] === Op.Call) {
      const operands = graph.childrenOf(node);
      const centre = Float64Array.from(operands, (child) => (low[child] + high[child]) / 2);
      const radius = Float64Array.from(operands, (child) => (high[child] - low[child]) / 2);
      const box = graph.blackBoxes[graph.data[node]];
      this.sampled.set(node, { values: box.evaluate(centre), spread: box.spread(centre, radius) });
      return;
    }
    const call = this.sampled.get(graph.child(node));
    const index = graph.data[node];
    if (call) this.set(node, call.values[index] - call.spread[index], call.values[index] + call.spread[index]);
  }

  /** An exponent that is off by δ changes the power by δ·log(base) of itself. */
  private allowForExponent(node: Node): void {
    const exponent = this.graph.data[node];
    if (Number.isInteger(exponent)) return;
    const share = (power: number): number => power * Math.abs(Math.log(power)) * (1 + 1 / Math.abs(exponent)) || 0;
    this.widen(node, share(this.low[node]), share(this.high[node]));
  }

  /** By the coefficients' error in terms of these sizes. */
  private widen(node: Node, atLow: number, atHigh: number): void {
    const { low, high, coefficientError } = this;
    if (atLow > 0) low[node] = addDown(low[node], -coefficientError * Math.min(atLow, Number.MAX_VALUE));
    if (atHigh > 0) high[node] = addUp(high[node], coefficientError * Math.min(atHigh, Number.MAX_VALUE));
  }
}

/** Whether a maximum is that of u and −u, which its two pieces' separate bounds do not show. */
function isAbsoluteValue(graph: NodeStore, node: Node): boolean {
  if (graph.arity(node) !== 2) return false;
  const [a, b] = [graph.child(node, 0), graph.child(node, 1)];
  if (graph.ops[b] !== Op.Linear) return false;
  if (graph.arity(b) === 1 && graph.child(b) === a) return graph.weight(b) === -1 && graph.data[b] === 0;
  if (graph.ops[a] !== Op.Linear || graph.arity(a) !== graph.arity(b) || graph.data[a] !== -graph.data[b]) return false;
  return graph
    .childrenOf(a)
    .every((term, i) => term === graph.child(b, i) && graph.weight(a, i) === -graph.weight(b, i));
}

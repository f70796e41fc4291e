import { countWork } from "../../linear/deadline";
import { integers, zeros } from "../../linear/vector";
import { elementary, elementarySlope, raise } from "../graph/elementary";
import { type Node, type NodeStore, Op } from "../graph/nodes";
import { costOf, reachable } from "../graph/traversal";

/** Evaluates some nodes of a graph, again and again, without allocating. */
export class Tape {
  /** By node. */
  readonly values: Float64Array;
  /** All the nodes needed, children first. */
  readonly order: Int32Array;
  /** Of a run, in counted work. */
  readonly cost: number;
  private readonly steps: Int32Array;
  private results: Map<Node, ArrayLike<number>> | null = null;
  private errors: Float64Array | null = null;

  constructor(
    readonly graph: NodeStore,
    readonly roots: ArrayLike<Node>,
  ) {
    const { ops, data } = graph;
    this.values = zeros(graph.size);
    const order = reachable(graph, roots);
    this.order = order;
    this.cost = costOf(graph, order);
    let count = 0;
    for (let i = 0; i < order.length; i++) if (ops[order[i]] !== Op.Constant && ops[order[i]] !== Op.Input) count++;
    this.steps = integers(count);
    for (let i = 0, step = 0; i < order.length; i++) {
      const node = order[i];
      if (ops[node] === Op.Constant) this.values[node] = data[node];
      else if (ops[node] !== Op.Input) this.steps[step++] = node;
    }
  }

  /** Inputs younger than the tape cannot matter to it, and are passed over. */
  load(inputs: ArrayLike<Node>, numbers: ArrayLike<number>): this {
    const { values } = this;
    for (let i = 0; i < inputs.length; i++) if (inputs[i] < values.length) values[inputs[i]] = numbers[i];
    return this;
  }

  run(): this {
    const { ops, starts, children, weights, data } = this.graph;
    const { values, steps } = this;
    countWork(this.cost);
    for (let i = 0; i < steps.length; i++) {
      const node = steps[i];
      const first = starts[node];
      const op = ops[node];
      if (op === Op.Linear) {
        let sum = data[node];
        for (let edge = first, end = starts[node + 1]; edge < end; edge++)
          sum += weights[edge] * values[children[edge]];
        values[node] = sum;
      } else if (op === Op.Product) {
        values[node] = values[children[first]] * values[children[first + 1]];
      } else if (op === Op.Power) {
        values[node] = raise(values[children[first]], data[node]);
      } else {
        values[node] = this.evaluate(node);
      }
    }
    return this;
  }

  /** The values of the roots, or of as many as `into` holds. */
  read(into: Float64Array = zeros(this.roots.length)): Float64Array {
    for (let i = 0; i < into.length; i++) into[i] = this.values[this.roots[i]];
    return into;
  }

  /** The value of the first root. */
  get value(): number {
    return this.values[this.roots[0]];
  }

  operandsOf(call: Node): Float64Array {
    const { starts, children } = this.graph;
    const operands = zeros(starts[call + 1] - starts[call]);
    for (let i = 0, edge = starts[call]; i < operands.length; i++) operands[i] = this.values[children[edge + i]];
    return operands;
  }

  /** ∂node/∂child along one edge, at the last run. At a kink it is that of the first largest piece. */
  slope(node: Node, edge: number): number {
    const { ops, starts, children, weights, data } = this.graph;
    const { values } = this;
    const first = starts[node];
    switch (ops[node]) {
      case Op.Linear:
        return weights[edge];
      case Op.Product:
        return values[children[edge === first ? edge + 1 : first]];
      case Op.Max:
        return values[children[edge]] === values[node] && this.argMax(node) === edge - first ? 1 : 0;
      case Op.Norm:
        return values[node] === 0 ? 0 : values[children[edge]] / values[node];
      case Op.LogSumExp:
        return Math.exp(values[children[edge]] - values[node]);
      case Op.Gate:
        return edge > first && values[children[first]] === data[node] ? 1 : 0;
      case Op.ArgMax:
      case Op.Call:
      case Op.Output:
        return 0;
      default:
        return elementarySlope(ops[node], values[children[first]], values[node], data[node]);
    }
  }

  /** By node: a first-order bound on the rounding error of the last run, with the inputs taken as exact. */
  roundingErrors(): Float64Array {
    const { ops, starts, children, weights } = this.graph;
    const { values, steps } = this;
    this.errors ??= zeros(values.length);
    const { errors } = this;
    countWork(2 * this.cost);
    for (let i = 0; i < steps.length; i++) {
      const node = steps[i];
      const isSum = ops[node] === Op.Linear;
      let error = Number.EPSILON * Math.abs(values[node]);
      for (let edge = starts[node]; edge < starts[node + 1]; edge++) {
        const child = children[edge];
        const carried = errors[child] + (isSum ? Number.EPSILON * Math.abs(values[child]) : 0);
        if (carried > 0) error += Math.abs(isSum ? weights[edge] : this.slope(node, edge)) * carried;
      }
      errors[node] = error;
    }
    return errors;
  }

  private argMax(node: Node): number {
    const { starts, children } = this.graph;
    let best = starts[node];
    for (let edge = best + 1; edge < starts[node + 1]; edge++) {
      if (this.values[children[edge]] > this.values[children[best]]) best = edge;
    }
    return best - starts[node];
  }

  /** The value of one node that is neither a sum nor a product, from its children's. */
  evaluate(node: Node): number {
    const { starts, children, data } = this.graph;
    const op: Op = this.graph.ops[node];
    const { values } = this;
    const first = starts[node];
    const end = starts[node + 1];
    let total = op === Op.Max ? -Infinity : 0;
    switch (op) {
      case Op.Max:
        for (let edge = first; edge < end; edge++) total = Math.max(total, values[children[edge]]);
        return total;
      case Op.Norm:
        for (let edge = first; edge < end; edge++) total += values[children[edge]] * values[children[edge]];
        return Math.sqrt(total);
      case Op.LogSumExp:
        total = values[children[first]];
        for (let edge = first + 1; edge < end; edge++) total = elementary(op, total, values[children[edge]]);
        return total;
      case Op.ArgMax:
        return this.argMax(node);
      case Op.Gate:
        return values[children[first]] === data[node] ? values[children[first + 1]] : 0;
      case Op.Call:
        this.results ??= new Map();
        this.results.set(node, this.graph.blackBoxes[data[node]].evaluate(this.operandsOf(node)));
        return 0;
      case Op.Output:
        return this.results?.get(children[first])?.[data[node]] ?? Number.NaN;
      default:
        return elementary(op, values[children[first]], data[node]);
    }
  }
}

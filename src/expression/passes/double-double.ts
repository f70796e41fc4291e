import { productError, sumError } from "../../linear/rounding";
import { zeros } from "../../linear/vector";
import { elementary, elementarySlope } from "../graph/elementary";
import { type Node, Op } from "../graph/nodes";
import { NORMAL_ULPS } from "../graph/normal";
import type { Tape } from "./tape";

/** The relative error of one operation in double-double, and of a library function in plain doubles. */
const FINE = Number.EPSILON ** 2;
const PLAIN = 2 * Number.EPSILON;
const HIGHEST_PRODUCT_POWER = 16;

/**
 * Runs a tape with each value held as the sum of two doubles, so that a residual keeps its digits where its terms
 * cancel. Sums, products, quotients and square roots get about 31 digits; the other functions keep their 16.
 */
export class DoubleDoubleTape {
  /** By node: what is to be added to the tape's value, and a first-order bound on the error that is left. */
  private readonly tails: Float64Array;
  readonly errors: Float64Array;
  /** Whether the last run met 0·∞, which it takes for 0. */
  indeterminate = false;
  private head = Number.NaN;
  private tail = Number.NaN;

  constructor(readonly tape: Tape) {
    this.tails = zeros(tape.values.length);
    this.errors = zeros(tape.values.length);
  }

  /** For the inputs that the tape holds. The tape's values become the rounded results. */
  run(): this {
    const { tape, tails, errors } = this;
    const { graph, values, order } = tape;
    this.indeterminate = false;
    for (let i = 0; i < order.length; i++) {
      const node = order[i];
      const op: Op = graph.ops[node];
      if (op === Op.Input || op === Op.Constant) continue;
      const rounding = op === Op.Linear ? this.sum(node) : this.nonlinear(node, op);
      values[node] = this.head;
      tails[node] = this.tail;
      errors[node] = rounding + this.carriedError(node);
    }
    return this;
  }

  private carriedError(node: Node): number {
    const { starts, children } = this.tape.graph;
    let carried = 0;
    for (let edge = starts[node]; edge < starts[node + 1]; edge++) {
      const error = this.errors[children[edge]];
      if (error > 0) carried += Math.abs(this.tape.slope(node, edge)) * error || 0;
    }
    return carried;
  }

  /** Sets the result to head + tail. */
  private normalize(head: number, tail: number): void {
    const usable = Number.isFinite(head + tail);
    this.head = usable ? head + tail : head;
    this.tail = usable ? sumError(head, tail, this.head) : 0;
  }

  private multiplyBy(head: number, tail: number): void {
    const product = this.head * head;
    this.normalize(product, (productError(this.head, head, product) || 0) + this.head * tail + this.tail * head);
  }

  private sum(node: Node): number {
    let size = this.accumulate(node);
    // In (x − a)/b the folded constant is rounded, and at x = a that alone is left. Under a root it would be fatal.
    if (this.head === 0 && this.tape.graph.arity(node) === 1) {
      size = Math.abs(this.tail) / Number.EPSILON;
      this.tail = 0;
    }
    this.normalize(this.head, this.tail);
    return 2 * Number.EPSILON * size || 0;
  }

  /** Sets the result to a sum's, and returns the size of what went into its tail. */
  private accumulate(node: Node): number {
    const { starts, children, weights, data } = this.tape.graph;
    const { values } = this.tape;
    let size = 0;
    this.head = data[node];
    this.tail = 0;
    for (let edge = starts[node], end = starts[node + 1]; edge < end; edge++) {
      const weight = weights[edge];
      const value = values[children[edge]];
      const term = weight * value;
      const next = this.head + term;
      const lost = sumError(this.head, term, next);
      const carried = (productError(weight, value, term) || 0) + weight * this.tails[children[edge]];
      this.tail += lost + carried;
      this.head = next;
      size += Math.abs(lost) + Math.abs(carried) + Math.abs(this.tail);
    }
    return size;
  }

  /** Sets the result, and returns its own rounding error. */
  private nonlinear(node: Node, op: Op): number {
    const { tape, tails } = this;
    const { graph, values } = tape;
    const child = graph.child(node);
    const datum = graph.data[node];
    this.normalize(values[child], tails[child]);
    if (op === Op.Product) {
      const other = graph.child(node, 1);
      const vanishes = (values[child] === 0 || values[other] === 0) && !Number.isFinite(values[child] + values[other]);
      this.indeterminate ||= vanishes;
      if (vanishes) this.normalize(0, 0);
      else this.multiplyBy(values[other], tails[other]);
    } else if (op === Op.Max || op === Op.LogSumExp) {
      for (const piece of graph.childrenOf(node)) {
        if (!(values[piece] - this.head + (tails[piece] - this.tail) <= 0)) this.normalize(values[piece], tails[piece]);
      }
      if (op === Op.LogSumExp) return this.soften(node);
    } else if (op === Op.Norm) {
      this.norm(node);
    } else if (op === Op.Gate) {
      const value = graph.child(node, 1);
      const open = values[child] === datum;
      this.normalize(open ? values[value] : 0, open ? tails[value] : 0);
    } else if (op === Op.ArgMax || op === Op.Call || op === Op.Output) {
      this.normalize(tape.evaluate(node), 0);
    } else if (op === Op.Inverse && this.head !== 0) {
      this.invert();
    } else if (op === Op.Power && Number.isInteger(2 * datum) && Math.abs(datum) <= HIGHEST_PRODUCT_POWER) {
      this.power(datum);
    } else {
      const value = elementary(op, this.head, datum);
      this.normalize(value, this.tail === 0 ? 0 : elementarySlope(op, this.head, value, datum) * this.tail);
      return (op === Op.Erf || op === Op.NormCdf ? NORMAL_ULPS * Number.EPSILON : PLAIN) * Math.abs(value);
    }
    return 4 * FINE * Math.abs(this.head);
  }

  /** Turns the largest child into the LogSumExp, and returns the rounding error. Only the excess is in plain doubles. */
  private soften(node: Node): number {
    const { head, tail } = this;
    if (!Number.isFinite(head)) return 0;
    const pieces = this.tape.graph.childrenOf(node);
    const gaps = pieces.map((piece) => this.tape.values[piece] - head + (this.tails[piece] - tail));
    const largest = gaps.indexOf(0);
    const others = gaps.reduce((sum, gap, i) => (i === largest ? sum : sum + Math.exp(gap)), 0);
    const excess = Math.log1p(others);
    const sum = head + excess;
    this.normalize(sum, sumError(head, excess, sum) + tail);
    // The exponential magnifies the rounding of a gap by the size of that gap.
    const magnified = gaps.reduce((size, gap) => size + (-gap * Math.exp(gap) || 0), 0);
    return PLAIN * (pieces.length * excess + magnified) + 4 * FINE * Math.abs(this.head);
  }

  private power(exponent: number): void {
    if (!Number.isInteger(exponent)) this.squareRoot();
    const { head, tail } = this;
    const factors = Math.abs(Number.isInteger(exponent) ? exponent : 2 * exponent);
    for (let count = 1; count < factors; count++) this.multiplyBy(head, tail);
    if (exponent < 0) this.invert();
  }

  private norm(node: Node): void {
    let [head, tail] = [0, 0];
    for (const child of this.tape.graph.childrenOf(node)) {
      this.normalize(this.tape.values[child], this.tails[child]);
      this.multiplyBy(this.head, this.tail);
      const next = head + this.head;
      tail += sumError(head, this.head, next) + this.tail;
      head = next;
    }
    this.normalize(head, tail);
    this.squareRoot();
  }

  private squareRoot(): void {
    const root = Math.sqrt(this.head);
    const square = root * root;
    this.normalize(root, (this.head - square - productError(root, root, square) + this.tail) / (2 * root));
  }

  private invert(): void {
    const inverse = 1 / this.head;
    const unit = inverse * this.head;
    this.normalize(inverse, inverse * (1 - unit - productError(inverse, this.head, unit) - inverse * this.tail));
  }
}

import type { BlackBox } from "./black-box";
import { elementary, logAddExp, raise } from "./elementary";
import { type Node, NodeStore, Op } from "./nodes";

/**
 * A short sum absorbs the short sums among its terms. A wide one stays a node of its own, so that an aggregate such
 * as sum(q) is computed once, and not once for each formula that uses it.
 */
const SHORT_SUM = 4;
const ABSORBED_TERMS = 16;

/** Builds nodes in a normal form, so that different spellings of a function show the same structure. */
export class Graph extends NodeStore {
  private readonly termNodes: Node[] = [];
  private readonly termWeights: number[] = [];

  /** A graph to build on, which leaves this one as it is. */
  copy(): Graph {
    return new Graph().copyFrom(this);
  }

  /** offset + Σ weights[i]·nodes[i], over the first `count` terms. */
  linear(nodes: ArrayLike<Node>, weights: ArrayLike<number>, offset = 0, count = nodes.length): Node {
    const { termNodes, termWeights } = this;
    const absorbed = count <= SHORT_SUM ? ABSORBED_TERMS : 1;
    let constant = offset;
    let offsetSize = Math.abs(offset);
    let length = 0;
    for (let i = 0; i < count; i++) {
      const node = nodes[i];
      const weight = weights[i];
      if (weight === 0) continue;
      if (this.ops[node] === Op.Constant) {
        constant += weight * this.data[node];
        offsetSize += Math.abs(weight) * this.offsetSize(node);
      } else if (this.ops[node] === Op.Linear && this.arity(node) <= absorbed) {
        if (this.data[node] !== 0) constant += weight * this.data[node];
        offsetSize += Math.abs(weight) * this.offsetSize(node);
        for (let edge = this.starts[node]; edge < this.starts[node + 1]; edge++) {
          termNodes[length] = this.children[edge];
          termWeights[length++] = weight * this.weights[edge];
        }
      } else {
        termNodes[length] = node;
        termWeights[length++] = weight;
      }
    }
    length = this.mergeTerms(length);
    if (length === 0) return this.constant(constant);
    if (length === 1 && termWeights[0] === 1 && constant === 0) return termNodes[0];
    for (let i = 0; i < length; i++) this.pushEdge(termNodes[i], termWeights[i]);
    const sum = this.intern(Op.Linear, constant);
    if (offsetSize > 2 * Math.abs(constant)) this.offsetSizes.set(sum, Math.max(offsetSize, this.offsetSize(sum)));
    return sum;
  }

  /** A weighted sum in which like terms are left apart. */
  unmerged(nodes: readonly Node[], weights: readonly number[]): Node {
    for (let i = 0; i < nodes.length; i++) this.pushEdge(nodes[i], weights[i]);
    return this.intern(Op.Linear, 0);
  }

  /** The operation of `node` on other children, with no simplification. */
  verbatim(node: Node, children: readonly Node[]): Node {
    if (children.length === 0) return node;
    for (let i = 0; i < children.length; i++) this.pushEdge(children[i], this.weight(node, i));
    return this.intern(this.ops[node], this.data[node]);
  }

  sum(nodes: ArrayLike<Node>): Node {
    return this.linear(nodes, new Array<number>(nodes.length).fill(1));
  }

  add(a: Node, b: Node): Node {
    return this.linear([a, b], [1, 1]);
  }

  subtract(a: Node, b: Node): Node {
    return this.linear([a, b], [1, -1]);
  }

  scale(a: Node, factor: number, offset = 0): Node {
    return factor === 1 && offset === 0 ? a : this.linear([a], [factor], offset);
  }

  dot(a: ArrayLike<Node>, b: ArrayLike<Node>): Node {
    return this.sum(Array.from(a, (node, i) => this.product(node, b[i])));
  }

  sumOfSquares(nodes: ArrayLike<Node>): Node {
    return this.dot(nodes, nodes);
  }

  product(a: Node, b: Node): Node {
    if (this.isConstant(a)) return this.scale(b, this.data[a]);
    if (this.isConstant(b)) return this.scale(a, this.data[b]);
    if (this.isMultiple(a)) return this.scale(this.product(this.child(a), b), this.weight(a));
    if (this.isMultiple(b)) return this.scale(this.product(a, this.child(b)), this.weight(b));
    const first = Math.min(a, b);
    const second = Math.max(a, b);
    if (first === second) return this.power(first, 2);
    if (this.ops[second] === Op.Power && this.child(second) === first && this.data[second] > 0) {
      return this.power(first, this.data[second] + 1);
    }
    return this.entropy(first, second) ?? this.make(Op.Product, [first, second]);
  }

  power(base: Node, exponent: number): Node {
    if (exponent === 1) return base;
    if (exponent === 0) return this.constant(1);
    if (this.isConstant(base)) return this.constant(raise(this.data[base], exponent));
    if (this.isMultiple(base)) {
      const factor = raise(this.weight(base), exponent);
      if (Math.abs(Math.log(Math.abs(factor))) < 200) return this.scale(this.power(this.child(base), exponent), factor);
    }
    const op = this.ops[base];
    if (op === Op.Power && this.data[base] === -1 && exponent !== -1) return this.power(this.child(base), -exponent);
    if (exponent % 2 === 0 && op === Op.Norm) return this.power(this.sumOfSquares(this.childrenOf(base)), exponent / 2);
    if (exponent % 2 === 0 && this.isAbs(base)) return this.power(this.child(base), exponent);
    // (u²)^p is |u|^2p, whose cusp is then a kink like any other.
    if (op === Op.Power && this.data[base] === 2 && exponent > 0 && exponent < 1)
      return this.power(this.abs(this.child(base)), 2 * exponent);
    const roots = exponent === 0.5 ? this.squareRoots(base) : null;
    return roots ? this.norm(roots) : this.make(Op.Power, [base], exponent);
  }

  unary(op: Op, operand: Node): Node {
    if (this.isConstant(operand)) return this.constant(elementary(op, this.data[operand], 0));
    if (op === Op.Log && this.isMultiple(operand) && this.weight(operand) > 0) {
      const offset = Math.log(this.weight(operand));
      return this.scale(this.unary(op, this.child(operand)), 1, offset);
    }
    return this.make(op, [operand]);
  }

  abs(operand: Node): Node {
    return this.maximum([operand, this.scale(operand, -1)]);
  }

  maximum(operands: readonly Node[]): Node {
    const pieces = new Set<Node>();
    let floor = -Infinity;
    for (const operand of operands) {
      const inner = this.ops[operand] === Op.Max && this.arity(operand) <= ABSORBED_TERMS;
      for (const piece of inner ? this.childrenOf(operand) : [operand]) {
        if (this.isConstant(piece)) floor = Math.max(floor, this.data[piece]);
        else pieces.add(piece);
      }
    }
    if (floor !== -Infinity || pieces.size === 0) pieces.add(this.constant(floor));
    const sorted = [...pieces].sort((a, b) => a - b);
    return sorted.length === 1 ? sorted[0] : this.make(Op.Max, sorted);
  }

  norm(operands: readonly Node[]): Node {
    if (operands.every((node) => this.isConstant(node))) {
      return this.constant(Math.sqrt(this.data[this.sumOfSquares(operands)]));
    }
    return operands.length === 1 ? this.abs(operands[0]) : this.make(Op.Norm, operands);
  }

  logSumExp(operands: readonly Node[]): Node {
    const constant = operands.reduce(
      (sum, node) => (this.isConstant(node) ? logAddExp(sum, this.data[node]) : sum),
      -Infinity,
    );
    const terms = operands.filter((node) => !this.isConstant(node));
    if (constant !== -Infinity || terms.length === 0) terms.push(this.constant(constant));
    return terms.length === 1
      ? terms[0]
      : this.make(
          Op.LogSumExp,
          terms.sort((a, b) => a - b),
        );
  }

  call(box: BlackBox, operands: ArrayLike<Node>): Node {
    if (!this.blackBoxes.includes(box)) this.blackBoxes.push(box);
    return this.make(Op.Call, operands, this.blackBoxes.indexOf(box));
  }

  /** How often differences of the user's code have met a kink so far. */
  get kinksMet(): number {
    return this.blackBoxes.reduce((count, box) => count + box.kinksMet, 0);
  }

  output(call: Node, index: number): Node {
    return this.make(Op.Output, [call], index);
  }

  /** The operation that `node` has in `source`, here and on other children. */
  like(source: NodeStore, node: Node, children: readonly Node[]): Node {
    const op: Op = source.ops[node];
    const datum = source.data[node];
    switch (op) {
      case Op.Constant:
        return this.constant(datum);
      case Op.Linear:
        return this.sumLike(source, node, children);
      case Op.Product:
        return this.product(children[0], children[1]);
      case Op.Power:
        return this.power(children[0], datum);
      case Op.Max:
        return this.maximum(children);
      case Op.Norm:
        return this.norm(children);
      case Op.LogSumExp:
        return this.logSumExp(children);
      case Op.Call:
        return this.call(source.blackBoxes[datum], children);
      case Op.Output:
      case Op.ArgMax:
      case Op.Gate:
        return this.make(op, children, datum);
      default:
        return this.unary(op, children[0]);
    }
  }

  private sumLike(source: NodeStore, node: Node, children: readonly Node[]): Node {
    const weights = children.map((_, i) => source.weight(node, i));
    const sum = this.linear(children, weights, source.data[node]);
    const cancelled = source.offsetSizes.get(node);
    if (cancelled && this.ops[sum] === Op.Linear) this.offsetSizes.set(sum, Math.max(cancelled, this.offsetSize(sum)));
    return sum;
  }

  /** Sorts the pending terms by node, adds those of one node and drops zeros. Returns how many are left. */
  private mergeTerms(length: number): number {
    const { termNodes: nodes, termWeights: weights } = this;
    sortTerms(nodes, weights, length);
    let kept = 0;
    for (let i = 0; i < length; ) {
      const node = nodes[i];
      let weight = 0;
      let rounded = 0;
      for (; i < length && nodes[i] === node; i++) {
        weight += weights[i];
        // A weight with few bits, such as 3 or 0.5, was not rounded.
        if (Math.fround(weights[i]) !== weights[i]) rounded += Math.abs(weights[i]);
      }
      if (weight === 0) continue;
      if (rounded > this.cancellation * Math.abs(weight)) this.cancellation = rounded / Math.abs(weight);
      nodes[kept] = node;
      weights[kept++] = weight;
    }
    return kept;
  }

  private isMultiple(node: Node): boolean {
    return this.ops[node] === Op.Linear && this.arity(node) === 1 && this.data[node] === 0;
  }

  private isAbs(node: Node): boolean {
    if (this.ops[node] !== Op.Max || this.arity(node) !== 2) return false;
    return this.scale(this.child(node, 0), -1) === this.child(node, 1);
  }

  private isLogOf(node: Node, u: Node): boolean {
    return this.ops[node] === Op.Log && this.child(node) === u;
  }

  /** u·log(u) and u·(log(u) + v), in a form that is defined at u = 0. */
  private entropy(u: Node, factor: Node): Node | null {
    if (this.isLogOf(factor, u)) return this.unary(Op.XLogX, u);
    const arity = this.arity(factor);
    if (this.ops[factor] !== Op.Linear || arity > SHORT_SUM) return null;
    let position = 0;
    while (position < arity && !this.isLogOf(this.child(factor, position), u)) position++;
    if (position === arity) return null;
    const weight = this.weight(factor, position);
    const rest = this.linear([factor, this.child(factor, position)], [1, -weight]);
    return this.linear([this.unary(Op.XLogX, u), this.product(u, rest)], [weight, 1]);
  }

  /** The terms whose squares add up to `node`, if it is a sum of squares. */
  private squareRoots(node: Node): Node[] | null {
    const isSquare = (term: Node): boolean => this.ops[term] === Op.Power && this.data[term] === 2;
    if (isSquare(node)) return [this.child(node)];
    if (this.ops[node] !== Op.Linear || !(this.data[node] >= 0)) return null;
    const terms = this.childrenOf(node);
    if (!terms.every((term, i) => isSquare(term) && this.weight(node, i) > 0)) return null;
    const roots = terms.map((term, i) => this.scale(this.child(term), Math.sqrt(this.weight(node, i))));
    return this.data[node] === 0 ? roots : [...roots, this.constant(Math.sqrt(this.data[node]))];
  }
}

function sortTerms(nodes: Node[], weights: number[], length: number): void {
  let moves = 0;
  // Terms mostly come nearly in order, which is where insertion is fastest.
  for (let i = 1; i < length && moves < 16 * length; i++) {
    const node = nodes[i];
    const weight = weights[i];
    let j = i;
    for (; j > 0 && nodes[j - 1] > node; j--, moves++) {
      nodes[j] = nodes[j - 1];
      weights[j] = weights[j - 1];
    }
    nodes[j] = node;
    weights[j] = weight;
  }
  if (moves < 16 * length) return;
  const keys = new Float64Array(length);
  for (let i = 0; i < length; i++) keys[i] = nodes[i] * length + i;
  keys.sort();
  const unsorted = weights.slice(0, length);
  for (let i = 0; i < length; i++) {
    nodes[i] = Math.floor(keys[i] / length);
    weights[i] = unsorted[keys[i] % length];
  }
}

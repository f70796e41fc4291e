import { LIMITS, pastLimit } from "../compile/limits";
import type { BlackBox } from "./black-box";

/** An index into a graph. Children always have smaller indices than their parents. */
export type Node = number;

export enum Op {
  Constant,
  Input,
  /** datum + Σ weight·child. */
  Linear,
  Product,
  /** child ^ datum. */
  Power,
  Exp,
  Log,
  Sin,
  Cos,
  Tan,
  Atan,
  Tanh,
  Asin,
  Acos,
  Sinh,
  Cosh,
  Erf,
  NormCdf,
  /** log Σ exp(child), which neither overflows nor underflows. */
  LogSumExp,
  /** u·log(u), which is 0 at 0 and convex. */
  XLogX,
  Max,
  /** Euclidean. */
  Norm,
  /** Runs black box number `datum` on the children. */
  Call,
  /** Entry `datum` of what its Call returned. */
  Output,
  // The rest arise only in derivatives.
  /** 1/cosh², which keeps its digits where 1 − tanh² has none. */
  Sech2,
  /** 1/u, but 0 at 0. */
  Inverse,
  /** The position of the first largest child. */
  ArgMax,
  /** The second child where the first equals `datum`; elsewhere 0, even if the second is undefined. */
  Gate,
}

const bits = new Float64Array(1);
const words = new Int32Array(bits.buffer);

/** Odd, with no pattern in its bits: 2^32 over the golden ratio. */
const SCATTER = 0x9e3779b1 | 0;

/** A hash of a hash, an integer and a double. */
function mix(hash: number, integer: number, value: number): number {
  bits[0] = value;
  let mixed = Math.imul(hash ^ integer, SCATTER);
  mixed = Math.imul(mixed ^ (mixed >>> 15) ^ words[0], SCATTER);
  mixed = Math.imul(mixed ^ (mixed >>> 15) ^ words[1], SCATTER);
  return mixed ^ (mixed >>> 15);
}

/**
 * A loop over a node's edges ends its function. V8 compiles the loop of one very wide node while it runs, and code after
 * it that has not yet run would be thrown away again on every later call.
 */
function hashOfEdges(seed: number, children: Int32Array, weights: Float64Array, from: number, to: number): number {
  let hash = seed;
  for (let edge = from; edge < to; edge++) hash = mix(hash, children[edge], weights[edge]);
  return hash;
}

/** Memory costs only once it is written, so growing in long strides is cheaper than copying often. */
const GROWTH = 4;

function resized<T extends Uint8Array | Int32Array | Float64Array>(
  array: T,
  length = GROWTH * array.length,
  kept = array.length,
): T {
  const copy = new (array.constructor as new (length: number) => T)(length);
  copy.set(array.subarray(0, kept));
  return copy;
}

const SMALLER_MODEL = "Make the problem smaller, or name repeated parts in definitions.";

/** Scalar operations in flat arrays, each stored once however often it is asked for. */
export class NodeStore {
  size = 0;
  ops = new Uint8Array(256);
  data = new Float64Array(256);
  /** The edges of a node go from `starts[node]` up to `starts[node + 1]`. */
  starts = new Int32Array(257);
  children = new Int32Array(1024);
  weights = new Float64Array(1024);
  /** For each node, the value that `site` had when it was made; 0 stands for no place in the file. */
  sites = new Int32Array(256);
  site = 0;
  readonly blackBoxes: BlackBox[] = [];
  /** The largest factor by which adding like terms has magnified the rounding error of a weight. */
  cancellation = 1;
  /** For a sum whose constant is what cancelling has left: the size of what cancelled. */
  readonly offsetSizes = new Map<Node, number>();
  private hashes = new Int32Array(256);
  /** Open addressing, holding node + 1. */
  private table = new Int32Array(1024);
  private pendingEnd = 0;
  private sealedSize: number | null = null;
  private sealedCancellation: number | null = null;
  /** The limits are on what a file states. A copy also holds derivatives, and may grow past them. */
  private limited = true;

  /** From now on copies hold the present nodes alone, whatever is added here later. */
  seal(): this {
    this.sealedSize = this.size;
    this.sealedCancellation = this.cancellation;
    return this;
  }

  /** Makes this empty store a copy of `other`, with the same indices. */
  protected copyFrom(other: NodeStore): this {
    const size = other.sealedSize ?? other.size;
    const edges = other.starts[size];
    this.size = size;
    this.pendingEnd = edges;
    this.limited = false;
    const room = 2 * size + 256;
    this.ops = resized(other.ops, room, size);
    this.data = resized(other.data, room, size);
    this.starts = resized(other.starts, room + 1, size + 1);
    this.sites = resized(other.sites, room, size);
    this.hashes = resized(other.hashes, room, size);
    this.children = resized(other.children, 2 * edges + 1024, edges);
    this.weights = resized(other.weights, this.children.length, edges);
    if (size === other.size) this.table = other.table.slice();
    else this.rehash();
    this.blackBoxes.push(...other.blackBoxes);
    this.cancellation = other.sealedCancellation ?? other.cancellation;
    for (const [node, offsetSize] of other.offsetSizes) if (node < size) this.offsetSizes.set(node, offsetSize);
    return this;
  }

  /** Makes room for this many more edges at once, which spares a large matrix the copies of growing. */
  reserve(edges: number): void {
    const needed = Math.min(this.pendingEnd + edges, LIMITS.edges);
    if (needed <= this.children.length) return;
    this.children = resized(this.children, 2 * needed, this.pendingEnd);
    this.weights = resized(this.weights, 2 * needed, this.pendingEnd);
  }

  input(): Node {
    return this.append(Op.Input, 0, 0);
  }

  inputs(count: number): Int32Array {
    const nodes = new Int32Array(count);
    for (let i = 0; i < count; i++) nodes[i] = this.input();
    return nodes;
  }

  constant(value: number): Node {
    return this.intern(Op.Constant, value);
  }

  /** The size of what was added up to make a sum's constant. */
  offsetSize(node: Node): number {
    return (this.offsetSizes.size > 0 && this.offsetSizes.get(node)) || Math.abs(this.data[node]);
  }

  isConstant(node: Node): boolean {
    return this.ops[node] === Op.Constant;
  }

  arity(node: Node): number {
    return this.starts[node + 1] - this.starts[node];
  }

  child(node: Node, position = 0): Node {
    return this.children[this.starts[node] + position];
  }

  weight(node: Node, position = 0): number {
    return this.weights[this.starts[node] + position];
  }

  childrenOf(node: Node): Node[] {
    const list: Node[] = [];
    for (let edge = this.starts[node]; edge < this.starts[node + 1]; edge++) list.push(this.children[edge]);
    return list;
  }

  /** A node as given, with no simplification. */
  make(op: Op, children: ArrayLike<Node>, datum = 0): Node {
    for (let i = 0; i < children.length; i++) this.pushEdge(children[i], 1);
    return this.intern(op, datum);
  }

  /** Adds an edge to the node that the next `intern` makes. */
  protected pushEdge(child: Node, weight: number): void {
    if (this.pendingEnd >= LIMITS.edges && this.limited) {
      this.pendingEnd = this.starts[this.size];
      throw pastLimit("The formulas expand to too many terms", LIMITS.edges, SMALLER_MODEL);
    }
    if (this.pendingEnd === this.children.length) {
      this.children = resized(this.children);
      this.weights = resized(this.weights);
    }
    this.children[this.pendingEnd] = child;
    this.weights[this.pendingEnd++] = weight;
  }

  protected intern(op: Op, datum: number): Node {
    const first = this.starts[this.size];
    const hash = hashOfEdges(mix(0, op, datum + 0), this.children, this.weights, first, this.pendingEnd);
    const mask = this.table.length - 1;
    let slot = hash & mask;
    for (; this.table[slot] !== 0; slot = (slot + 1) & mask) {
      const node = this.table[slot] - 1;
      if (
        this.hashes[node] === hash &&
        this.ops[node] === op &&
        this.data[node] === datum &&
        this.hasPendingEdges(node)
      ) {
        this.pendingEnd = first;
        return node;
      }
    }
    const node = this.append(op, datum, hash);
    this.table[slot] = node + 1;
    if (2 * this.size > this.table.length) this.rehash();
    return node;
  }

  private hasPendingEdges(node: Node): boolean {
    const first = this.starts[this.size];
    if (this.arity(node) !== this.pendingEnd - first) return false;
    for (let edge = this.starts[node], other = first; other < this.pendingEnd; edge++, other++) {
      if (this.children[edge] !== this.children[other] || this.weights[edge] !== this.weights[other]) return false;
    }
    return true;
  }

  private append(op: Op, datum: number, hash: number): Node {
    if (this.size >= LIMITS.nodes && this.limited) {
      this.pendingEnd = this.starts[this.size];
      throw pastLimit("The formulas expand to too many operations", LIMITS.nodes, SMALLER_MODEL);
    }
    if (this.size === this.ops.length) {
      this.ops = resized(this.ops);
      this.data = resized(this.data);
      this.starts = resized(this.starts);
      this.sites = resized(this.sites);
      this.hashes = resized(this.hashes);
    }
    const node = this.size++;
    this.ops[node] = op;
    this.data[node] = datum;
    this.sites[node] = this.site;
    this.hashes[node] = hash;
    this.starts[node + 1] = this.pendingEnd;
    return node;
  }

  private rehash(): void {
    this.table = new Int32Array(2 ** Math.ceil(Math.log2(5 * this.size + 1024)));
    const mask = this.table.length - 1;
    for (let node = 0; node < this.size; node++) {
      if (this.ops[node] === Op.Input) continue;
      let slot = this.hashes[node] & mask;
      while (this.table[slot] !== 0) slot = (slot + 1) & mask;
      this.table[slot] = node + 1;
    }
  }
}

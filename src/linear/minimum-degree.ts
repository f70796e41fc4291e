import { withRoom } from "./room";
import type { SparsePattern } from "./sparse";

const NONE = -1;

/** A vertex with more neighbours than this times √n goes last unexamined: visiting it at each step is quadratic. */
const DENSE_FACTOR = 10;

/**
 * An elimination order with little fill for an undirected graph: the approximate minimum degree
 * of Amestoy, Davis and Duff, SIAM J. Matrix Anal. Appl. 17 (1996).
 */
export function minimumDegreeOrder(graph: SparsePattern): Int32Array {
  const { rowCount: n, starts } = graph;
  const order = new Int32Array(n);
  const weights = new Int32Array(n).fill(1);
  const denseDegree = DENSE_FACTOR * Math.sqrt(n);
  let sparseCount = n;
  for (let v = n - 1; v >= 0; v--) {
    if (starts[v + 1] - starts[v] <= denseDegree) continue;
    weights[v] = 0;
    order[--sparseCount] = v;
  }
  const quotient = new QuotientGraph(graph, weights, sparseCount);
  for (let placed = 0; placed < sparseCount; ) {
    for (let v = quotient.eliminateNext(); v !== NONE; v = quotient.nextMember[v]) order[placed++] = v;
  }
  return order;
}

/** Vertices in doubly linked lists by degree. */
class DegreeQueue {
  private readonly heads: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private least = 0;

  constructor(n: number) {
    this.heads = new Int32Array(n + 1).fill(NONE);
    this.next = new Int32Array(n);
    this.previous = new Int32Array(n);
  }

  insert(v: number, degree: number): void {
    const head = this.heads[degree];
    this.next[v] = head;
    this.previous[v] = NONE;
    if (head !== NONE) this.previous[head] = v;
    this.heads[degree] = v;
    if (degree < this.least) this.least = degree;
  }

  remove(v: number, degree: number): void {
    const after = this.next[v];
    const before = this.previous[v];
    if (after !== NONE) this.previous[after] = before;
    if (before === NONE) this.heads[degree] = after;
    else this.next[before] = after;
  }

  takeLeast(): number {
    while (this.heads[this.least] === NONE) this.least++;
    const v = this.heads[this.least];
    this.remove(v, this.least);
    return v;
  }
}

/**
 * The graph part-way through elimination. An eliminated vertex becomes an element, which stands for the clique
 * of the variables that it lists. A variable lists its elements, then its neighbouring variables.
 */
class QuotientGraph {
  /** Chains the vertices that are eliminated together. */
  readonly nextMember: Int32Array;
  private readonly lastMember: Int32Array;
  private lists: Int32Array;
  private used: number;
  private readonly begins: Int32Array;
  private readonly elementEnds: Int32Array;
  private readonly ends: Int32Array;
  /** Of a variable, a bound on its degree. Of an element, the weight of its clique, or 0 once absorbed. */
  private readonly degrees: Int32Array;
  /** Of an element, the weight of its variables outside the newest clique. */
  private readonly outside: Int32Array;
  /** The latest pivot whose step has met this vertex. */
  private readonly metBy: Int32Array;
  private readonly hashes: Int32Array;
  private readonly hashHeads: Int32Array;
  private readonly hashNext: Int32Array;
  private readonly marks: Int32Array;
  private mark = 0;
  private readonly queue: DegreeQueue;

  /** `weights` counts the vertices that a variable stands for, and is 0 for anything that is not a variable. */
  constructor(
    { rowCount: n, starts, columns }: SparsePattern,
    private readonly weights: Int32Array,
    private remaining: number,
  ) {
    this.used = starts[n];
    this.lists = new Int32Array(2 * this.used + n);
    this.lists.set(columns);
    this.begins = starts.slice(0, n);
    this.elementEnds = starts.slice(0, n);
    this.ends = starts.slice(1);
    this.nextMember = new Int32Array(n).fill(NONE);
    this.lastMember = new Int32Array(n);
    this.degrees = new Int32Array(n);
    this.outside = new Int32Array(n);
    this.metBy = new Int32Array(n).fill(NONE);
    this.hashes = new Int32Array(n);
    this.hashHeads = new Int32Array(n).fill(NONE);
    this.hashNext = new Int32Array(n);
    this.marks = new Int32Array(n);
    this.queue = new DegreeQueue(n);
    for (let v = 0; v < n; v++) {
      this.lastMember[v] = v;
      this.degrees[v] = starts[v + 1] - starts[v];
      if (weights[v] > 0) this.queue.insert(v, this.degrees[v]);
    }
  }

  /** Eliminates a variable of least degree, and returns the first of its members. */
  eliminateNext(): number {
    const pivot = this.queue.takeLeast();
    this.formElement(pivot);
    this.measureOverlaps(pivot);
    const begin = this.begins[pivot];
    const end = this.ends[pivot];
    for (let k = begin; k < end; k++) this.prune(this.lists[k], pivot);
    for (let k = begin; k < end; k++) this.mergeTwins(this.hashes[this.lists[k]]);
    this.remaining -= this.weights[pivot];
    this.weights[pivot] = 0;
    this.requeue(pivot);
    return pivot;
  }

  /** Replaces the pivot's list by all the variables that it reaches, and absorbs the elements on the way. */
  private formElement(pivot: number): void {
    this.lists = withRoom(this.lists, this.used + this.remaining);
    const { lists, begins, elementEnds, ends } = this;
    const begin = this.used;
    this.metBy[pivot] = pivot;
    for (let k = begins[pivot]; k < elementEnds[pivot]; k++) {
      const element = lists[k];
      this.collect(begins[element], ends[element], pivot);
      this.degrees[element] = 0;
    }
    this.collect(elementEnds[pivot], ends[pivot], pivot);
    begins[pivot] = begin;
    ends[pivot] = this.used;
  }

  private collect(begin: number, end: number, pivot: number): void {
    const { lists, weights, metBy } = this;
    for (let k = begin; k < end; k++) {
      const v = lists[k];
      if (weights[v] === 0 || metBy[v] === pivot) continue;
      metBy[v] = pivot;
      lists[this.used++] = v;
      this.queue.remove(v, this.degrees[v]);
    }
  }

  private measureOverlaps(pivot: number): void {
    const { lists, begins, elementEnds, outside, metBy, degrees, weights } = this;
    for (let k = begins[pivot], end = this.ends[pivot]; k < end; k++) {
      const v = lists[k];
      for (let t = begins[v], last = elementEnds[v]; t < last; t++) {
        const element = lists[t];
        outside[element] = (metBy[element] === pivot ? outside[element] : degrees[element]) - weights[v];
        metBy[element] = pivot;
      }
    }
  }

  /** Drops from v's list what the new element covers, adds that element, and bounds v's degree outside it. */
  private prune(v: number, pivot: number): void {
    const { lists, outside, degrees, weights, metBy } = this;
    let kept = this.begins[v];
    let degree = 0;
    let hash = 0;
    for (let k = kept, end = this.elementEnds[v]; k < end; k++) {
      const element = lists[k];
      if (outside[element] <= 0) continue;
      degree += outside[element];
      hash = (hash + element) | 0;
      lists[kept++] = element;
    }
    const firstVariable = kept;
    for (let k = this.elementEnds[v], end = this.ends[v]; k < end; k++) {
      const neighbour = lists[k];
      if (weights[neighbour] === 0 || metBy[neighbour] === pivot) continue;
      degree += weights[neighbour];
      hash = (hash + neighbour) | 0;
      lists[kept++] = neighbour;
    }
    if (degree === 0) {
      this.merge(v, pivot);
      return;
    }
    // There is room: v has lost either the pivot as a neighbour or an element that the pivot absorbed.
    lists[kept] = lists[firstVariable];
    lists[firstVariable] = pivot;
    this.elementEnds[v] = firstVariable + 1;
    this.ends[v] = kept + 1;
    degrees[v] = Math.min(degrees[v], degree);
    const bucket = (hash & 0x3fffffff) % weights.length;
    this.hashes[v] = bucket;
    this.hashNext[v] = this.hashHeads[bucket];
    this.hashHeads[bucket] = v;
  }

  /** Merges the variables of one hash bucket that have equal lists, and empties the bucket. */
  private mergeTwins(bucket: number): void {
    const { lists, begins, ends, hashNext, weights, marks } = this;
    for (let v = this.hashHeads[bucket]; v !== NONE && hashNext[v] !== NONE; v = hashNext[v]) {
      if (weights[v] === 0) continue;
      const mark = ++this.mark;
      for (let k = begins[v]; k < ends[v]; k++) marks[lists[k]] = mark;
      for (let twin = hashNext[v]; twin !== NONE; twin = hashNext[twin]) {
        if (weights[twin] === 0 || ends[twin] - begins[twin] !== ends[v] - begins[v]) continue;
        let k = begins[twin];
        while (k < ends[twin] && marks[lists[k]] === mark) k++;
        if (k === ends[twin]) this.merge(twin, v);
      }
    }
    this.hashHeads[bucket] = NONE;
  }

  private merge(v: number, into: number): void {
    this.weights[into] += this.weights[v];
    this.weights[v] = 0;
    this.nextMember[this.lastMember[into]] = v;
    this.lastMember[into] = this.lastMember[v];
  }

  private requeue(pivot: number): void {
    const { lists, weights, degrees } = this;
    const begin = this.begins[pivot];
    let kept = begin;
    let clique = 0;
    for (let k = begin, end = this.ends[pivot]; k < end; k++) {
      const v = lists[k];
      clique += weights[v];
      if (weights[v] > 0) lists[kept++] = v;
    }
    for (let k = begin; k < kept; k++) {
      const v = lists[k];
      degrees[v] = Math.min(degrees[v] + clique, this.remaining) - weights[v];
      this.queue.insert(v, degrees[v]);
    }
    degrees[pivot] = clique;
    this.ends[pivot] = kept;
    this.used = kept;
  }
}

import { copyOf, Integers, integers, withRoom } from "./arrays";
import { Pattern } from "./pattern";

const NONE = -1;

/** A vertex with more neighbours than this times √n goes last unexamined: visiting it at each step is quadratic. */
const DENSE_FACTOR: f64 = 10;

/**
 * An elimination order with little fill for an undirected graph: the approximate minimum degree
 * of Amestoy, Davis and Duff, SIAM J. Matrix Anal. Appl. 17 (1996).
 */
export function minimumDegreeOrder(graph: Pattern): Integers {
  const n = graph.n;
  const starts = graph.starts;
  const order = integers(n);
  const weights = integers(n, 1);
  const denseDegree = DENSE_FACTOR * sqrt(f64(n));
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
  private readonly heads: Integers;
  private readonly next: Integers;
  private readonly previous: Integers;
  private least: i32 = 0;

  constructor(n: i32) {
    this.heads = integers(n + 1, NONE);
    this.next = integers(n);
    this.previous = integers(n);
  }

  insert(v: i32, degree: i32): void {
    const head = this.heads[degree];
    this.next[v] = head;
    this.previous[v] = NONE;
    if (head !== NONE) this.previous[head] = v;
    this.heads[degree] = v;
    if (degree < this.least) this.least = degree;
  }

  remove(v: i32, degree: i32): void {
    const after = this.next[v];
    const before = this.previous[v];
    if (after !== NONE) this.previous[after] = before;
    if (before === NONE) this.heads[degree] = after;
    else this.next[before] = after;
  }

  takeLeast(): i32 {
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
  readonly nextMember: Integers;
  private readonly lastMember: Integers;
  private lists: Integers;
  private used: i32;
  private readonly begins: Integers;
  private readonly elementEnds: Integers;
  private readonly ends: Integers;
  /** Of a variable, a bound on its degree. Of an element, the weight of its clique, or 0 once absorbed. */
  private readonly degrees: Integers;
  /** Of an element, the weight of its variables outside the newest clique. */
  private readonly outside: Integers;
  /** The latest pivot whose step has met this vertex. */
  private readonly metBy: Integers;
  private readonly hashes: Integers;
  private readonly hashHeads: Integers;
  private readonly hashNext: Integers;
  private readonly marks: Integers;
  private mark: i32 = 0;
  private readonly queue: DegreeQueue;

  /** `weights` counts the vertices that a variable stands for, and is 0 for anything that is not a variable. */
  constructor(
    graph: Pattern,
    private readonly weights: Integers,
    private remaining: i32,
  ) {
    const n = graph.n;
    this.used = graph.starts[n];
    this.lists = copyOf(graph.columns, 0, graph.columns.length);
    this.begins = copyOf(graph.starts, 0, n);
    this.elementEnds = copyOf(graph.starts, 0, n);
    this.ends = copyOf(graph.starts, 1, n + 1);
    this.nextMember = integers(n, NONE);
    this.lastMember = integers(n);
    this.degrees = integers(n);
    this.outside = integers(n);
    this.metBy = integers(n, NONE);
    this.hashes = integers(n);
    this.hashHeads = integers(n, NONE);
    this.hashNext = integers(n);
    this.marks = integers(n);
    this.queue = new DegreeQueue(n);
    for (let v = 0; v < n; v++) {
      this.lastMember[v] = v;
      this.degrees[v] = this.ends[v] - this.begins[v];
      if (weights[v] > 0) this.queue.insert(v, this.degrees[v]);
    }
  }

  /** Eliminates a variable of least degree, and returns the first of its members. */
  eliminateNext(): i32 {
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
  private formElement(pivot: i32): void {
    this.lists = withRoom(this.lists, this.used + this.remaining);
    const lists = this.lists;
    const begin = this.used;
    this.metBy[pivot] = pivot;
    for (let k = this.begins[pivot]; k < this.elementEnds[pivot]; k++) {
      const element = lists[k];
      this.collect(this.begins[element], this.ends[element], pivot);
      this.degrees[element] = 0;
    }
    this.collect(this.elementEnds[pivot], this.ends[pivot], pivot);
    this.begins[pivot] = begin;
    this.ends[pivot] = this.used;
  }

  private collect(begin: i32, end: i32, pivot: i32): void {
    const lists = this.lists;
    for (let k = begin; k < end; k++) {
      const v = lists[k];
      if (this.weights[v] === 0 || this.metBy[v] === pivot) continue;
      this.metBy[v] = pivot;
      lists[this.used++] = v;
      this.queue.remove(v, this.degrees[v]);
    }
  }

  private measureOverlaps(pivot: i32): void {
    const lists = this.lists;
    for (let k = this.begins[pivot], end = this.ends[pivot]; k < end; k++) {
      const v = lists[k];
      for (let t = this.begins[v], last = this.elementEnds[v]; t < last; t++) {
        const element = lists[t];
        this.outside[element] =
          (this.metBy[element] === pivot ? this.outside[element] : this.degrees[element]) - this.weights[v];
        this.metBy[element] = pivot;
      }
    }
  }

  /** Drops from v's list what the new element covers, adds that element, and bounds v's degree outside it. */
  private prune(v: i32, pivot: i32): void {
    const lists = this.lists;
    let kept = this.begins[v];
    let degree = 0;
    let hash = 0;
    for (let k = kept, end = this.elementEnds[v]; k < end; k++) {
      const element = lists[k];
      if (this.outside[element] <= 0) continue;
      degree += this.outside[element];
      hash += element;
      lists[kept++] = element;
    }
    const firstVariable = kept;
    for (let k = this.elementEnds[v], end = this.ends[v]; k < end; k++) {
      const neighbour = lists[k];
      if (this.weights[neighbour] === 0 || this.metBy[neighbour] === pivot) continue;
      degree += this.weights[neighbour];
      hash += neighbour;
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
    this.degrees[v] = min(this.degrees[v], degree);
    const bucket = i32(u32(hash) % this.weights.length);
    this.hashes[v] = bucket;
    this.hashNext[v] = this.hashHeads[bucket];
    this.hashHeads[bucket] = v;
  }

  /** Merges the variables of one hash bucket that have equal lists, and empties the bucket. */
  private mergeTwins(bucket: i32): void {
    const lists = this.lists;
    for (let v = this.hashHeads[bucket]; v !== NONE && this.hashNext[v] !== NONE; v = this.hashNext[v]) {
      if (this.weights[v] === 0) continue;
      const mark = ++this.mark;
      for (let k = this.begins[v]; k < this.ends[v]; k++) this.marks[lists[k]] = mark;
      for (let twin = this.hashNext[v]; twin !== NONE; twin = this.hashNext[twin]) {
        if (this.weights[twin] === 0 || this.ends[twin] - this.begins[twin] !== this.ends[v] - this.begins[v]) continue;
        let k = this.begins[twin];
        while (k < this.ends[twin] && this.marks[lists[k]] === mark) k++;
        if (k === this.ends[twin]) this.merge(twin, v);
      }
    }
    this.hashHeads[bucket] = NONE;
  }

  private merge(v: i32, into: i32): void {
    this.weights[into] += this.weights[v];
    this.weights[v] = 0;
    this.nextMember[this.lastMember[into]] = v;
    this.lastMember[into] = this.lastMember[v];
  }

  private requeue(pivot: i32): void {
    const lists = this.lists;
    const begin = this.begins[pivot];
    let kept = begin;
    let clique = 0;
    for (let k = begin, end = this.ends[pivot]; k < end; k++) {
      const v = lists[k];
      clique += this.weights[v];
      if (this.weights[v] > 0) lists[kept++] = v;
    }
    for (let k = begin; k < kept; k++) {
      const v = lists[k];
      this.degrees[v] = min(this.degrees[v] + clique, this.remaining) - this.weights[v];
      this.queue.insert(v, this.degrees[v]);
    }
    this.degrees[pivot] = clique;
    this.ends[pivot] = kept;
    this.used = kept;
  }
}

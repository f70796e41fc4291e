import { accumulate, Integers, integers, invertPermutation, reals } from "./arrays";
import { Pattern } from "./pattern";

/** Groups of unknowns that are eliminated together, in postorder: each directly follows its descendants. */
export class Supernodes {
  /** The unknowns in the order of elimination. */
  readonly order: Integers;
  /** Supernode s takes the positions in `order` from `firsts[s]` up to `firsts[s + 1]`. */
  readonly firsts: Integers;
  readonly childCounts: Integers;
  /** How many later unknowns each one updates. */
  readonly borders: Integers;

  constructor(
    n: i32,
    readonly count: i32,
  ) {
    this.order = integers(n);
    this.firsts = integers(count + 1);
    this.childCounts = integers(count);
    this.borders = integers(count);
  }

  width(s: i32): i32 {
    return this.firsts[s + 1] - this.firsts[s];
  }
}

const ROOT = -1;

// What merging saves and costs, in units of the time to pass one entry from a child to its parent.
const FRONT_COST: f64 = 100;
const STORED_ZERO_COST: f64 = 3;
const MULTIPLIED_ZERO_COST = 0.06;

export function singleSupernode(n: i32): Supernodes {
  const supernodes = new Supernodes(n, 1);
  for (let i = 0; i < n; i++) supernodes.order[i] = i;
  supernodes.firsts[1] = n;
  return supernodes;
}

/** Regroups an elimination order of a graph, accepting some explicit zeros for the sake of larger dense blocks. */
export function findSupernodes(graph: Pattern, order: Integers): Supernodes {
  const parents = integers(graph.n, ROOT);
  const borders = integers(graph.n);
  growTree(graph, order, parents, borders);
  chainSiblings(parents, borders);
  return postorder(order, parents, borders, amalgamate(parents, borders));
}

/** Row i of L holds the elimination tree's paths from i's earlier neighbours up to i (Liu 1990), which also counts each column. */
function growTree(graph: Pattern, order: Integers, parents: Integers, borders: Integers): void {
  const n = order.length;
  const positions = invertPermutation(order);
  const latestRow = integers(n);
  for (let i = 0; i < n; i++) {
    for (let k = graph.starts[order[i]], end = graph.starts[order[i] + 1]; k < end; k++) {
      for (let j = positions[graph.columns[k]]; j < i && latestRow[j] !== i; j = parents[j]) {
        latestRow[j] = i;
        borders[j] += 1;
        if (parents[j] === ROOT) parents[j] = i;
      }
    }
  }
}

/**
 * Siblings that update the whole of their parent's front hand their sum on from one to the next. Otherwise the
 * thousands of columns under a few dense rows could not merge, and would all wait in memory for the parent.
 */
function chainSiblings(parents: Integers, borders: Integers): void {
  const latestChild = integers(parents.length, ROOT);
  for (let j = 0; j < parents.length; j++) {
    const parent = parents[j];
    if (parent === ROOT || borders[j] <= borders[parent]) continue;
    if (latestChild[parent] !== ROOT) parents[latestChild[parent]] = j;
    latestChild[parent] = j;
  }
}

/** For each column, the last column of its supernode. */
function amalgamate(parents: Integers, borders: Integers): Integers {
  const n = parents.length;
  const tops = integers(n);
  const widths = integers(n, 1);
  const zeros = reals(n);
  for (let j = 0; j < n; j++) {
    tops[j] = j;
    const parent = parents[j];
    if (parent === ROOT) continue;
    const parentSize = widths[parent] + borders[parent];
    const added = f64(widths[j]) * (parentSize - borders[j]);
    const total = zeros[j] + zeros[parent] + added;
    const cost = total * (STORED_ZERO_COST + MULTIPLIED_ZERO_COST * (widths[j] + parentSize));
    if (added > 0 && cost > FRONT_COST + f64(borders[j]) * borders[j]) continue;
    tops[j] = parent;
    widths[parent] += widths[j];
    zeros[parent] = total;
  }
  for (let j = n - 1; j >= 0; j--) tops[j] = tops[tops[j]];
  return tops;
}

function postorder(order: Integers, parents: Integers, borders: Integers, tops: Integers): Supernodes {
  const n = order.length;
  // Index n is a root above all the others.
  const above = integers(n, n);
  const descendants = integers(n + 1);
  for (let j = 0; j < n; j++) {
    if (parents[j] !== ROOT) above[j] = tops[parents[j]];
    if (tops[j] === j) descendants[above[j]] += descendants[j] + 1;
  }

  const supernodes = new Supernodes(n, descendants[n]);
  const numbers = integers(n);
  const lastFree = integers(n + 1, supernodes.count - 1);
  for (let j = n - 1; j >= 0; j--) {
    if (tops[j] === j) {
      const parent = above[j];
      numbers[j] = lastFree[parent];
      lastFree[j] = numbers[j] - 1;
      lastFree[parent] -= descendants[j] + 1;
      supernodes.borders[numbers[j]] = borders[j];
      if (parent < n) supernodes.childCounts[numbers[parent]] += 1;
    }
    supernodes.firsts[numbers[tops[j]] + 1] += 1;
  }

  const next = accumulate(supernodes.firsts);
  for (let j = 0; j < n; j++) {
    const s = numbers[tops[j]];
    supernodes.order[next[s]] = order[j];
    next[s] += 1;
  }
  return supernodes;
}

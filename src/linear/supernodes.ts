import { accumulate, invertPermutation } from "./graph";
import type { SparsePattern } from "./sparse";

/** Groups of unknowns that are eliminated together, in postorder: each directly follows its descendants. */
export interface Supernodes {
  /** The unknowns in the order of elimination. */
  readonly order: Int32Array;
  /** Supernode s takes the positions in `order` from `firsts[s]` up to `firsts[s + 1]`. */
  readonly firsts: Int32Array;
  readonly childCounts: Int32Array;
  /** How many later unknowns each one updates. */
  readonly borders: Int32Array;
}

const ROOT = -1;

// What merging saves and costs, in units of the time to pass one entry from a child to its parent.
const FRONT_COST = 300;
const STORED_ZERO_COST = 3;
const MULTIPLIED_ZERO_COST = 0.06;

export function singleSupernode(n: number): Supernodes {
  const order = new Int32Array(n);
  for (let i = 0; i < n; i++) order[i] = i;
  return { order, firsts: Int32Array.of(0, n), childCounts: Int32Array.of(0), borders: Int32Array.of(0) };
}

/** Regroups an elimination order of a graph, accepting some explicit zeros for the sake of larger dense blocks. */
export function findSupernodes(graph: SparsePattern, order: Int32Array): Supernodes {
  const { parents, borders } = eliminationTree(graph, order);
  chainSiblings(parents, borders);
  return postorder(order, parents, borders, amalgamate(parents, borders));
}

/** Row i of L holds the tree's paths from i's earlier neighbours up to i (Liu 1990), which also counts each column. */
function eliminationTree({ starts, columns }: SparsePattern, order: Int32Array) {
  const n = order.length;
  const positions = invertPermutation(order);
  const parents = new Int32Array(n).fill(ROOT);
  const borders = new Int32Array(n);
  const latestRow = new Int32Array(n);
  for (let i = 0; i < n; i++) {
    for (let k = starts[order[i]], end = starts[order[i] + 1]; k < end; k++) {
      for (let j = positions[columns[k]]; j < i && latestRow[j] !== i; j = parents[j]) {
        latestRow[j] = i;
        borders[j]++;
        if (parents[j] === ROOT) parents[j] = i;
      }
    }
  }
  return { parents, borders };
}

/**
 * Siblings that update the whole of their parent's front hand their sum on from one to the next. Otherwise the
 * thousands of columns under a few dense rows could not merge, and would all wait in memory for the parent.
 */
function chainSiblings(parents: Int32Array, borders: Int32Array): void {
  const latestChild = new Int32Array(parents.length).fill(ROOT);
  for (let j = 0; j < parents.length; j++) {
    const parent = parents[j];
    if (parent === ROOT || borders[j] <= borders[parent]) continue;
    if (latestChild[parent] !== ROOT) parents[latestChild[parent]] = j;
    latestChild[parent] = j;
  }
}

/** For each column, the last column of its supernode. */
function amalgamate(parents: Int32Array, borders: Int32Array): Int32Array {
  const n = parents.length;
  const tops = new Int32Array(n);
  const widths = new Int32Array(n).fill(1);
  const zeros = new Float64Array(n);
  for (let j = 0; j < n; j++) {
    tops[j] = j;
    const parent = parents[j];
    if (parent === ROOT) continue;
    const parentSize = widths[parent] + borders[parent];
    const added = widths[j] * (parentSize - borders[j]);
    const total = zeros[j] + zeros[parent] + added;
    const cost = total * (STORED_ZERO_COST + MULTIPLIED_ZERO_COST * (widths[j] + parentSize));
    if (added > 0 && cost > FRONT_COST + borders[j] * borders[j]) continue;
    tops[j] = parent;
    widths[parent] += widths[j];
    zeros[parent] = total;
  }
  for (let j = n - 1; j >= 0; j--) tops[j] = tops[tops[j]];
  return tops;
}

function postorder(order: Int32Array, parents: Int32Array, borders: Int32Array, tops: Int32Array): Supernodes {
  const n = order.length;
  // Index n is a root above all the others.
  const above = (top: number) => (parents[top] === ROOT ? n : tops[parents[top]]);
  const descendants = new Int32Array(n + 1);
  for (let j = 0; j < n; j++) if (tops[j] === j) descendants[above(j)] += descendants[j] + 1;

  const count = descendants[n];
  const numbers = new Int32Array(n);
  const lastFree = new Int32Array(n + 1).fill(count - 1);
  const firsts = new Int32Array(count + 1);
  const childCounts = new Int32Array(count);
  const supernodeBorders = new Int32Array(count);
  for (let j = n - 1; j >= 0; j--) {
    if (tops[j] === j) {
      const parent = above(j);
      numbers[j] = lastFree[parent];
      lastFree[j] = numbers[j] - 1;
      lastFree[parent] -= descendants[j] + 1;
      supernodeBorders[numbers[j]] = borders[j];
      if (parent < n) childCounts[numbers[parent]]++;
    }
    firsts[numbers[tops[j]] + 1]++;
  }

  const next = accumulate(firsts).slice();
  const regrouped = new Int32Array(n);
  for (let j = 0; j < n; j++) regrouped[next[numbers[tops[j]]]++] = order[j];
  return { order: regrouped, firsts, childCounts, borders: supernodeBorders };
}

import { flags, integers, zeros } from "../../linear/vector";
import type { Graph } from "./graph";
import { type Node, type NodeStore, Op } from "./nodes";

const FUNCTION_COST = 5;

/** The nodes that `roots` are computed from, themselves included, children first. */
export function reachable(graph: NodeStore, roots: ArrayLike<Node>): Int32Array {
  const seen = marksOf(roots);
  return positionsIn(seen, markBelow(graph, seen));
}

// Each loop over all nodes has a function of its own, which V8 optimises sooner than one with several.

function marksOf(roots: ArrayLike<Node>): Uint8Array {
  let last = -1;
  for (let i = 0; i < roots.length; i++) last = Math.max(last, roots[i]);
  const seen = flags(last + 1);
  for (let i = 0; i < roots.length; i++) seen[roots[i]] = 1;
  return seen;
}

/** Marks all that the marked nodes are computed from, and counts the marks. */
function markBelow({ starts, children }: NodeStore, seen: Uint8Array): number {
  let count = 0;
  for (let node = seen.length - 1; node >= 0; node--) {
    if (seen[node] === 0) continue;
    count++;
    for (let edge = starts[node], end = starts[node + 1]; edge < end; edge++) seen[children[edge]] = 1;
  }
  return count;
}

function positionsIn(seen: Uint8Array, count: number): Int32Array {
  const order = integers(count);
  for (let node = 0, i = 0; i < count; node++) if (seen[node] === 1) order[i++] = node;
  return order;
}

/** The degree given to whatever is no polynomial of degree two or less. */
export const NONLINEAR = 3;

/** By node: its degree as a polynomial in `unknowns`; 0 for one that does not depend on them. */
export function degrees(graph: NodeStore, order: Int32Array, unknowns: ArrayLike<Node>): Uint8Array {
  const { ops, starts, children, data } = graph;
  const degree = flags(graph.size);
  for (let i = 0; i < unknowns.length; i++) degree[unknowns[i]] = 1;
  for (let i = 0; i < order.length; i++) {
    const node = order[i];
    let highest = 0;
    for (let edge = starts[node]; edge < starts[node + 1]; edge++) highest = Math.max(highest, degree[children[edge]]);
    if (highest === 0) continue;
    const op = ops[node];
    const first = degree[children[starts[node]]];
    if (op === Op.Linear || (op === Op.Gate && first === 0)) degree[node] = highest;
    else if (op === Op.Product) degree[node] = Math.min(NONLINEAR, first + degree[children[starts[node] + 1]]);
    else degree[node] = op === Op.Power && data[node] === 2 && first === 1 ? 2 : NONLINEAR;
  }
  return degree;
}

/** Whether any of `ops` is applied to something that depends on `unknowns`. */
export function applies(graph: NodeStore, roots: ArrayLike<Node>, unknowns: ArrayLike<Node>, ...ops: Op[]): boolean {
  const order = reachable(graph, roots);
  const degree = degrees(graph, order, unknowns);
  return order.some((node) => degree[node] > 0 && ops.includes(graph.ops[node]));
}

/** Copies expressions into `target`, or within one graph, with some nodes replaced. */
export class Substitution {
  /** By node of the source: its image + 1. */
  private readonly images: Int32Array;

  constructor(
    private readonly source: Graph,
    private readonly target: Graph = source,
  ) {
    this.images = integers(source.size);
  }

  replace(nodes: ArrayLike<Node>, images: ArrayLike<Node>): this {
    for (let i = 0; i < nodes.length; i++) if (nodes[i] < this.images.length) this.images[nodes[i]] = images[i] + 1;
    return this;
  }

  /** `custom` may give a node's image, from those of its children. An input left unreplaced stays, or is made anew. */
  apply(roots: ArrayLike<Node>, custom?: (node: Node, children: Node[]) => Node | null): Int32Array {
    const { source, target, images } = this;
    const site = target.site;
    const order = reachable(source, roots);
    for (let i = 0; i < order.length; i++) {
      const node = order[i];
      if (images[node] !== 0) continue;
      const children: Node[] = [];
      let unchanged = source === target;
      for (let edge = source.starts[node]; edge < source.starts[node + 1]; edge++) {
        const image = images[source.children[edge]] - 1;
        unchanged &&= image === source.children[edge];
        children.push(image);
      }
      target.site = source.sites[node];
      let image = custom?.(node, children) ?? (unchanged ? node : null);
      image ??= source.ops[node] === Op.Input ? target.input() : target.like(source, node, children);
      images[node] = image + 1;
    }
    target.site = site;
    return Int32Array.from(roots, (root) => images[root] - 1);
  }
}

/** `root` as a constant plus weighted terms of which none is a sum. Weights that cancel to `noise` are dropped. */
export function additiveTerms(
  graph: NodeStore,
  root: Node,
  noise = 0,
): { terms: Node[]; weights: number[]; offset: number } {
  const weightOf = zeros(root + 1);
  const magnitudeOf = zeros(root + 1);
  const terms: Node[] = [];
  const weights: number[] = [];
  let offset = 0;
  weightOf[root] = magnitudeOf[root] = 1;
  for (let node = root; node >= 0; node--) {
    const weight = weightOf[node];
    if (Math.abs(weight) <= noise * magnitudeOf[node]) continue;
    if (graph.ops[node] !== Op.Linear && !graph.isConstant(node)) {
      terms.push(node);
      weights.push(weight);
      continue;
    }
    offset += weight * graph.data[node];
    for (let edge = graph.starts[node]; edge < graph.starts[node + 1]; edge++) {
      weightOf[graph.children[edge]] += weight * graph.weights[edge];
      magnitudeOf[graph.children[edge]] += magnitudeOf[node] * Math.abs(graph.weights[edge]);
    }
  }
  return { terms: terms.reverse(), weights: weights.reverse(), offset };
}

/** The cost of one pass over `order`, in edges. A library function counts as many. */
export function costOf({ ops, starts }: NodeStore, order: Int32Array): number {
  let cost = 0;
  for (let i = 0; i < order.length; i++) {
    const node = order[i];
    cost += 1 + starts[node + 1] - starts[node] + (ops[node] > Op.Product ? FUNCTION_COST : 0);
  }
  return cost;
}

import type { Graph } from "../expression/graph/graph";
import type { Node } from "../expression/graph/nodes";
import { additiveTerms, degrees, reachable } from "../expression/graph/traversal";
import { CONCAVE, CONVEX, curvatures } from "../expression/passes/curvature";
import { Intervals } from "../expression/passes/interval";
import { Tape } from "../expression/passes/tape";
import { bifunctionIn } from "../problem/bifunction";
import { OwnMoves } from "../problem/own-moves";
import type { Player, Problem } from "../problem/problem";
import { ConvexityProof } from "../programs/global/convexity";
import { perProblem } from "./cache";
import { doubtfulMovingRowsOf, doubtfulRowsOf } from "./convex-rows";
import { feasibleSetOf, nodesOf, type SetRow } from "./feasible-set";
import { type MovingSetRow, movingRowsOf } from "./moving-set";

const MANY_BLOCKS = 50;

/** Entries of y that have to be chosen together. No other entry shares a term or a row with them. */
export interface Block {
  readonly player: Player | null;
  readonly positions: number[];
  /** Its cost is Σ weights·terms, in x and y. Terms that it cannot change are left out. */
  readonly terms: Node[];
  readonly weights: number[];
  /** The rows of K that it can change, in x. */
  readonly rows: SetRow[];
  /** The rows of K(x) that bind it, in x and y. */
  readonly movingRows: MovingSetRow[];
  /** Whether those rows are proven to make a convex set, and whether the cost is proven convex for every x. */
  convexSet: boolean;
  convexCost: boolean;
}

/** The minimisation over y, of f(x, ·) or of each player's cost, split into parts that can be searched one by one. */
export class Blocks {
  readonly graph: Graph;
  readonly all: Block[];
  /** By node: above 0 where it depends on an entry of y that can move. */
  readonly degree: Uint8Array;
  private terms: Tape | null = null;
  private readonly proofs: ConvexityProof[] = [];

  constructor(
    readonly problem: Problem,
    players: readonly Player[],
  ) {
    const { x, y } = problem;
    const set = feasibleSetOf(problem);
    const graph = set.newGraph();
    const costs = players.length > 0 ? playerCosts(graph, problem) : [bifunctionIn(graph, problem)];
    const { terms, weights } = additiveTerms(
      graph,
      graph.unmerged(
        costs,
        costs.map(() => 1),
      ),
    );
    const order = reachable(graph, terms);
    const movable = Array.from(x.keys()).filter((i) => set.lower[i] < set.upper[i]);
    this.graph = graph;
    this.degree = degrees(
      graph,
      order,
      movable.map((i) => y[i]),
    );

    const groups = new Groups(problem.dimension);
    const inCost = groups.joinUnder(graph, order, y, movable);
    const movingRows = movingRowsOf(problem);
    const inMovingRow = groups.joinUnder(graph, reachable(graph, nodesOf(movingRows)), y, movable);
    const rowOrder = reachable(graph, nodesOf(set.rows));
    // A row binds each player on its own, so it joins no two players' entries.
    const byRows = players.length > 0 ? new Groups(problem.dimension) : groups;
    const inRow = byRows.joinUnder(graph, rowOrder, x, movable);
    const constrained = new Set(rowOrder);
    const owners = new Map(players.flatMap((player) => player.controls.map((i) => [i, player])));
    for (const { controls } of players) {
      const bound = controls.filter((i) => constrained.has(x[i]) && set.lower[i] < set.upper[i]);
      for (const i of bound) groups.join(bound[0], i);
    }

    const blocks = new Map<number, Block>();
    const blockOf = (position: number): Block => {
      const key = groups.find(position);
      const player = owners.get(position) ?? null;
      if (!blocks.has(key))
        blocks.set(key, {
          player,
          positions: [],
          terms: [],
          weights: [],
          rows: [],
          movingRows: [],
          convexSet: true,
          convexCost: true,
        });
      return blocks.get(key) as Block;
    };
    for (const position of movable) blockOf(position).positions.push(position);

    const bounds = new Intervals(graph, order).load(x, set.lower, set.upper).load(y, set.lower, set.upper).run();
    const curvature = curvatures(graph, order, this.degree, bounds);
    terms.forEach((term, k) => {
      if (inCost[term] < 0) return;
      const block = blockOf(inCost[term]);
      block.terms.push(term);
      block.weights.push(weights[k]);
      block.convexCost &&= (curvature[term] & (weights[k] > 0 ? CONVEX : CONCAVE)) !== 0;
    });

    for (const row of movingRows) if (inMovingRow[row.node] >= 0) blockOf(inMovingRow[row.node]).movingRows.push(row);
    const doubtful = new Set([...doubtfulRowsOf(problem), ...doubtfulMovingRowsOf(problem)]);
    const linked = new Map<number, SetRow[]>();
    for (const row of set.rows.filter(({ node }) => inRow[node] >= 0)) {
      const key = byRows.find(inRow[row.node]);
      if (!linked.get(key)?.push(row)) linked.set(key, [row]);
    }
    this.all = [...blocks.values()].filter(({ terms: own }) => own.length > 0);
    for (const block of this.all) {
      for (const key of new Set(block.positions.map((i) => byRows.find(i)))) {
        for (const row of linked.get(key) ?? []) block.rows.push(row);
      }
      block.convexSet = ![...block.rows, ...block.movingRows].some((row) => doubtful.has(row));
    }
  }

  /** Of every term. */
  get tape(): Tape {
    this.terms ??= new Tape(
      this.graph,
      this.all.flatMap(({ terms }) => terms),
    );
    return this.terms;
  }

  /** The blocks for which a stationary point at x is not proven to be a minimum. */
  doubtfulAt(x: Float64Array): Block[] {
    const curved = this.all.filter(({ convexCost }) => !convexCost);
    // One proof covers all blocks, so where it fails for the first, the rest can be spared.
    const parts = curved.length > MANY_BLOCKS ? [curved.slice(0, 1), curved] : curved.length > 0 ? [curved] : [];
    const convex = parts.every((part, k) => {
      this.proofs[k] ??= this.proofFor(part);
      return this.proofs[k].holdsAt(x);
    });
    return this.all.filter(({ convexSet, convexCost }) => !convexSet || !(convexCost || convex));
  }

  private proofFor(blocks: readonly Block[]): ConvexityProof {
    const { x, y } = this.problem;
    const set = feasibleSetOf(this.problem);
    const graph = this.graph.copy();
    const cost = graph.linear(
      blocks.flatMap(({ terms }) => terms),
      blocks.flatMap(({ weights }) => weights),
    );
    const { lower, upper } = set;
    return new ConvexityProof({ graph, unknowns: y, lower, upper, parameters: x, parameterBounds: set }, [cost]);
  }
}

/** What each player pays at y, where the others stay at x. A market pays its operator for each unit. */
function playerCosts(graph: Graph, { x, y, players }: Problem): Node[] {
  return new OwnMoves(graph, x, players).deviations(y).map((cost, k) => {
    const { operator, controls } = players[k];
    return operator
      ? graph.dot(
          operator,
          controls.map((i) => y[i]),
        )
      : cost;
  });
}

/** Disjoint sets of positions. */
class Groups {
  private readonly parents: Int32Array;

  constructor(size: number) {
    this.parents = Int32Array.from({ length: size }, (_, i) => i);
  }

  find(position: number): number {
    const { parents } = this;
    let root = position;
    for (; parents[root] !== root; root = parents[root]) parents[root] = parents[parents[root]];
    return root;
  }

  join(a: number, b: number): void {
    this.parents[this.find(b)] = this.find(a);
  }

  /** Joins the positions that meet in any node of `order`. Returns, by node, one position that it depends on, or −1. */
  joinUnder(graph: Graph, order: Int32Array, inputs: Int32Array, positions: readonly number[]): Int32Array {
    const member = new Int32Array(graph.size).fill(-1);
    for (const position of positions) member[inputs[position]] = position;
    for (let i = 0; i < order.length; i++) {
      const node = order[i];
      for (let edge = graph.starts[node]; edge < graph.starts[node + 1]; edge++) {
        const position = member[graph.children[edge]];
        if (position >= 0 && member[node] >= 0) this.join(member[node], position);
        else if (position >= 0) member[node] = position;
      }
    }
    return member;
  }
}

export const playerBlocksOf = perProblem((problem) => new Blocks(problem, problem.players));
export const bifunctionBlocksOf = perProblem((problem) => new Blocks(problem, []));

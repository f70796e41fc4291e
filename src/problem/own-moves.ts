import type { Graph } from "../expression/graph/graph";
import { type Node, Op } from "../expression/graph/nodes";
import { reachable } from "../expression/graph/traversal";
import { gradient, type Subgraph } from "../expression/passes/derivative";
import { integers } from "../linear/vector";
import type { Player } from "./problem";

const NOBODY = -1;
const SEVERAL = -2;
/** From this many children on, a node's are indexed by owner. */
const WIDE = 32;

/**
 * How each player's cost depends on that player's own variables. A total such as sum(q) is entered only through the
 * player's own terms, so n players take time in proportion to n and not to n².
 */
export class OwnMoves {
  /** By node: the one player whose variables it depends on. */
  private readonly owners: Int32Array;
  private readonly wideNodes = new Map<Node, Map<number, number[]>>();
  /** By node: the last part that it was in, its place among that part's nodes, and its image there. */
  private readonly visits: Int32Array;
  private readonly places: Int32Array;
  private readonly images: Int32Array;
  private parts = 0;

  constructor(
    private readonly graph: Graph,
    private readonly x: Int32Array,
    private readonly players: readonly Player[],
    /** What else `moved` will be asked about. */
    others: readonly Node[] = [],
  ) {
    this.owners = ownersOf(graph, x, players, reachable(graph, players.map(({ cost }) => cost).concat(others)));
    this.visits = integers(graph.size);
    this.places = integers(graph.size);
    this.images = integers(graph.size);
  }

  /** Each cost's gradient in its player's variables, or a market's operator, at those variables' positions. */
  gradients(): Int32Array {
    const operator = new Int32Array(this.x.length).fill(this.graph.constant(0));
    this.players.forEach(({ controls, cost, operator: given }, player) => {
      const slopes =
        given ??
        gradient(
          this.graph,
          cost,
          controls.map((position) => this.x[position]),
          this.partOf(player, [cost]),
        );
      for (let i = 0; i < controls.length; i++) operator[controls[i]] = slopes[i];
    });
    return operator;
  }

  /** Each player's cost when that player alone moves to `y`. */
  deviations(y: Int32Array): Node[] {
    return this.players.map(({ cost }, player) => this.moved(player, [cost], y)[0]);
  }

  /** `roots` when that player alone moves to `y`. */
  moved(player: number, roots: readonly Node[], y: Int32Array): Node[] {
    const { images, x } = this;
    const { controls } = this.players[player];
    const { order, positions } = this.partOf(player, roots);
    for (let i = 0; i < order.length; i++) images[order[i]] = order[i];
    for (let i = 0; i < controls.length; i++) images[x[controls[i]]] = y[controls[i]];
    for (let i = 0; i < order.length; i++) {
      const own = positions(order[i]);
      if (own.length > 0) images[order[i]] = this.imageOf(order[i], own);
    }
    return roots.map((root) => images[root]);
  }

  /** A node with its children at `positions` replaced by their images. */
  private imageOf(node: Node, positions: readonly number[]): Node {
    const { graph, images } = this;
    graph.site = graph.sites[node];
    if (graph.ops[node] !== Op.Linear || graph.arity(node) < WIDE || positions.length === graph.arity(node)) {
      const children = graph.childrenOf(node);
      for (let k = 0; k < positions.length; k++) children[positions[k]] = images[children[positions[k]]];
      return graph.like(graph, node, children);
    }
    const terms = [node];
    const weights = [1];
    for (let k = 0; k < positions.length; k++) {
      const child = graph.child(node, positions[k]);
      const weight = graph.weight(node, positions[k]);
      terms.push(images[child], child);
      weights.push(weight, -weight);
    }
    return graph.linear(terms, weights);
  }

  /** Valid until the next call. */
  private partOf(player: number, roots: readonly Node[]): Subgraph {
    const { visits, places, graph } = this;
    const part = ++this.parts;
    const order: Node[] = [];
    const positions: (readonly number[])[] = [];
    const stack = roots.slice();
    for (let node = stack.pop(); node !== undefined; node = stack.pop()) {
      if (visits[node] === part) continue;
      const own = this.ownPositions(node, player);
      visits[node] = part;
      places[node] = positions.push(own) - 1;
      order.push(node);
      for (let k = 0; k < own.length; k++) stack.push(graph.child(node, own[k]));
    }
    return { order: order.sort((a, b) => a - b), positions: (node) => positions[places[node]] };
  }

  private ownPositions(node: Node, player: number): number[] {
    const { graph, owners } = this;
    const arity = graph.arity(node);
    if (arity < WIDE) {
      const positions: number[] = [];
      for (let i = 0; i < arity; i++) {
        const owner = owners[graph.child(node, i)];
        if (owner === player || owner === SEVERAL) positions.push(i);
      }
      return positions;
    }
    const byOwner = this.wideNodes.get(node) ?? this.indexByOwner(node);
    return (byOwner.get(player) ?? []).concat(byOwner.get(SEVERAL) ?? []);
  }

  private indexByOwner(node: Node): Map<number, number[]> {
    const byOwner = new Map<number, number[]>();
    this.wideNodes.set(node, byOwner);
    for (let i = 0; i < this.graph.arity(node); i++) {
      const owner = this.owners[this.graph.child(node, i)];
      if (!byOwner.get(owner)?.push(i)) byOwner.set(owner, [i]);
    }
    return byOwner;
  }
}

function ownersOf(graph: Graph, x: Int32Array, players: readonly Player[], order: Int32Array): Int32Array {
  const { starts, children } = graph;
  const owners = integers(graph.size).fill(NOBODY);
  players.forEach(({ controls }, player) => {
    for (const position of controls) owners[x[position]] = player;
  });
  for (let i = 0; i < order.length; i++) {
    const node = order[i];
    for (let edge = starts[node]; edge < starts[node + 1]; edge++) {
      const owner = owners[children[edge]];
      if (owner !== NOBODY) owners[node] = owners[node] === NOBODY || owners[node] === owner ? owner : SEVERAL;
    }
  }
  return owners;
}

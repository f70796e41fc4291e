import { integers } from "../../linear/vector";
import type { Graph } from "../graph/graph";
import { type Node, Op } from "../graph/nodes";
import { DENSITY_AT_ZERO } from "../graph/normal";
import { degrees, reachable } from "../graph/traversal";

/** Part of an expression: its nodes, children first, and for each the positions of the children that count. */
export interface Subgraph {
  readonly order: ArrayLike<Node>;
  positions(node: Node): readonly number[];
}

/** The part of `root` that depends on `unknowns`. */
function dependentPart(graph: Graph, root: Node, unknowns: ArrayLike<Node>): Subgraph {
  const order = reachable(graph, [root]);
  const degree = degrees(graph, order, unknowns);
  return {
    order: order.filter((node) => degree[node] > 0),
    positions: (node) => {
      const positions: number[] = [];
      for (let i = 0; i < graph.arity(node); i++) if (degree[graph.child(node, i)] > 0) positions.push(i);
      return positions;
    },
  };
}

/** The gradient as new nodes, by reverse accumulation. At a kink it is that of the first largest piece. */
export function gradient(
  graph: Graph,
  root: Node,
  unknowns: ArrayLike<Node>,
  part: Subgraph = dependentPart(graph, root, unknowns),
): Int32Array {
  const shares = new Map<Node, { nodes: Node[]; weights: number[] }>();
  const credit = (node: Node, share: Node, weight: number): void => {
    const list = shares.get(node);
    if (list) {
      list.nodes.push(share);
      list.weights.push(weight);
    } else {
      shares.set(node, { nodes: [share], weights: [weight] });
    }
  };
  const adjointOf = (node: Node): Node => {
    const list = shares.get(node);
    return list ? graph.linear(list.nodes, list.weights) : graph.constant(0);
  };
  const site = graph.site;
  credit(root, graph.constant(1), 1);
  for (let i = part.order.length - 1; i >= 0; i--) {
    const node = part.order[i];
    const op = graph.ops[node];
    if (op === Op.Input || !shares.has(node)) continue;
    graph.site = graph.sites[node];
    const adjoint = adjointOf(node);
    if (op === Op.Output) {
      const call = graph.child(node);
      const operands = part.positions(call);
      const slopes = graph.call(graph.blackBoxes[graph.data[call]].derivative(operands), graph.childrenOf(call));
      operands.forEach((position, j) => {
        const slope = graph.output(slopes, graph.data[node] * operands.length + j);
        credit(graph.child(call, position), graph.product(adjoint, slope), 1);
      });
      continue;
    }
    const winner = op === Op.Max ? graph.make(Op.ArgMax, graph.childrenOf(node)) : -1;
    const positions = part.positions(node);
    for (let k = 0; k < positions.length; k++) {
      const position = positions[k];
      const child = graph.child(node, position);
      if (op === Op.Linear) credit(child, adjoint, graph.weight(node, position));
      else if (op === Op.Max) credit(child, graph.make(Op.Gate, [winner, adjoint], position), 1);
      else if (op !== Op.Gate) credit(child, graph.product(adjoint, partial(graph, node, position)), 1);
      else if (position === 1) credit(child, graph.make(Op.Gate, [graph.child(node), adjoint], graph.data[node]), 1);
    }
  }
  graph.site = site;
  const slopes = integers(unknowns.length);
  for (let i = 0; i < slopes.length; i++) slopes[i] = adjointOf(unknowns[i]);
  return slopes;
}

function partial(graph: Graph, node: Node, position: number): Node {
  const u = graph.child(node, position);
  switch (graph.ops[node]) {
    case Op.Product:
      return graph.child(node, 1 - position);
    case Op.Power:
      return graph.scale(graph.power(u, graph.data[node] - 1), graph.data[node]);
    case Op.Exp:
      return node;
    case Op.Log:
      return graph.power(u, -1);
    case Op.Sin:
      return graph.unary(Op.Cos, u);
    case Op.Cos:
      return graph.scale(graph.unary(Op.Sin, u), -1);
    case Op.Tan:
      return graph.scale(graph.power(node, 2), 1, 1);
    case Op.Atan:
      return graph.power(graph.scale(graph.power(u, 2), 1, 1), -1);
    case Op.Tanh:
      return graph.unary(Op.Sech2, u);
    case Op.Asin:
    case Op.Acos:
      return graph.scale(
        graph.power(graph.scale(graph.power(u, 2), -1, 1), -0.5),
        graph.ops[node] === Op.Asin ? 1 : -1,
      );
    case Op.Sinh:
      return graph.unary(Op.Cosh, u);
    case Op.Cosh:
      return graph.unary(Op.Sinh, u);
    case Op.Erf:
      return graph.scale(graph.unary(Op.Exp, graph.scale(graph.power(u, 2), -1)), 2 / Math.sqrt(Math.PI));
    case Op.NormCdf:
      return graph.scale(graph.unary(Op.Exp, graph.scale(graph.power(u, 2), -0.5)), DENSITY_AT_ZERO);
    case Op.LogSumExp:
      return graph.unary(Op.Exp, graph.subtract(u, node));
    case Op.XLogX:
      return graph.scale(graph.unary(Op.Log, u), 1, 1);
    case Op.Norm:
      return graph.product(u, graph.unary(Op.Inverse, node));
    case Op.Sech2:
      return graph.scale(graph.product(node, graph.unary(Op.Tanh, u)), -2);
    case Op.Inverse:
      return graph.scale(graph.power(node, 2), -1);
    default:
      return graph.constant(0);
  }
}

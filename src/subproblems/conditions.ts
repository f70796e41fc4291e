import type { Graph } from "../expression/graph/graph";
import { type Node, Op } from "../expression/graph/nodes";
import { clampInto, copyOf, joined } from "../linear/vector";
import { bifunctionIn, diagonalGradientIn } from "../problem/bifunction";
import type { Problem } from "../problem/problem";
import { SmoothModel } from "../programs/kinks";
import { Complementarity } from "../programs/mcp/complementarity";
import { OptimalityConditions } from "../programs/mcp/optimality";
import { NO_MULTIPLIERS } from "../programs/model";
import { perProblem } from "./cache";
import { hasPartialOperation, writtenIn } from "./domain";
import { evaluationOf } from "./evaluation";
import { feasibleSetOf } from "./feasible-set";
import { movingRowsOf, overMovingSet } from "./moving-set";

/** x solves the EP when it minimises f(x, ·) over K. These are the optimality conditions of that, at y = x. */
export interface EquilibriumConditions {
  readonly system: Complementarity;
  /** Where the multipliers of K's rows begin among the system's unknowns. */
  readonly rowOffset: number;
  startFrom(x: Float64Array, multipliers?: Float64Array): Float64Array;
  pointOf(unknowns: Float64Array): Float64Array;
  /** Those of K's rows alone: the fixed ones, and then those that move. */
  multipliersOf(unknowns: Float64Array): Float64Array;
  /** Whether the choice of a piece may matter, where `held` marks the unknowns that are pressed onto their bounds. */
  pressesOnKink(held: Uint8Array): boolean;
}

/** An operator on a box is a complementarity problem as it stands. */
export function areConditionsF(problem: Problem): problem is Problem & { bifunction: { kind: "operator" } } {
  return problem.bifunction.kind === "operator" && problem.moving.length === 0 && feasibleSetOf(problem).isBox;
}

export const conditionsOf = perProblem((problem): EquilibriumConditions => {
  if (!areConditionsF(problem)) return optimalityOf(problem, false);
  const { bifunction, dimension, x, graph } = problem;
  const set = feasibleSetOf(problem);
  const kinds = { own: dimension, lifted: dimension, primal: dimension };
  return {
    system: new Complementarity(graph, x, bifunction.operator, set, kinds, partialDomainIn(graph, problem)),
    rowOffset: dimension,
    startFrom: (point) => clampInto(copyOf(point), set),
    pointOf: (unknowns) => unknowns,
    multipliersOf: () => NO_MULTIPLIERS,
    pressesOnKink: () => false,
  };
});

const piecewiseConditionsOf = perProblem((problem) => {
  const { graph, order } = conditionsOf(problem).system.tape;
  return order.some((node) => graph.ops[node] === Op.ArgMax) ? optimalityOf(problem, true) : null;
});

/** As `conditionsOf`, but a kink that cannot be lifted becomes the piece that x is on, with a row for its border. */
export function conditionsNear(problem: Problem, x: Float64Array): EquilibriumConditions {
  return piecewiseConditionsOf(problem)?.onPieceOf(x) ?? conditionsOf(problem);
}

function partialDomainIn(graph: Graph, problem: Problem): Node[] {
  return hasPartialOperation(problem) ? writtenIn(graph, problem) : [];
}

function optimalityOf(
  problem: Problem,
  piecewise: boolean,
): EquilibriumConditions & { onPieceOf(x: Float64Array): EquilibriumConditions } {
  const { dimension, x, y } = problem;
  const set = feasibleSetOf(problem);
  const graph = set.newGraph();
  // The rows of K(x) are differentiated in y alone, so x has to stand apart as a parameter, as it does in a general f.
  const isOperator = evaluationOf(problem).isAffineInY && problem.moving.length === 0;
  const rowCount = set.rows.length + movingRowsOf(problem).length;
  const domain = partialDomainIn(graph, problem);
  const model = new SmoothModel(
    isOperator
      ? set.model(graph, graph.constant(0), [])
      : overMovingSet(problem, set.model(graph, bifunctionIn(graph, problem, y, x), [{ nodes: y, range: "point" }]), y),
    piecewise,
  );
  const conditions = new OptimalityConditions(
    model,
    isOperator ? { kind: "operator", operator: diagonalGradientIn(graph, problem) } : { kind: "diagonal" },
    domain,
  );
  const { rowOffset, system } = conditions;
  return {
    system,
    rowOffset,
    startFrom: (point, multipliers) =>
      conditions.startFrom(
        model.extendOnDiagonal(point),
        multipliers?.length === model.rows.length ? multipliers : (multipliers?.subarray(0, rowCount) ?? null),
      ),
    pointOf: (unknowns) => unknowns.slice(0, dimension),
    multipliersOf: (unknowns) => conditions.multipliersOf(unknowns).slice(0, rowCount),
    pressesOnKink: (held) =>
      model.switches.some(({ regionRows }) => regionRows.some((row) => held[rowOffset + row] === 0)),
    onPieceOf(point) {
      const parameters = joined(isOperator ? [] : point, model.selectionAt(point, point));
      conditions.setParameters(parameters);
      return this;
    },
  };
}

import { bifunctionIn, diagonalGradientIn } from "../problem/bifunction";
import type { Problem } from "../problem/problem";
import { SmoothModel } from "../programs/kinks";
import { OptimalityConditions } from "../programs/optimality";
import { perProblem } from "./cache";
import { evaluationOf } from "./evaluation";
import { feasibleSetOf } from "./feasible-set";

/** x solves the EP when it minimises f(x, ·) over K. These are the optimality conditions of that, at y = x. */
export class EquilibriumConditions {
  private readonly model: SmoothModel;
  private readonly conditions: OptimalityConditions;

  constructor(private readonly problem: Problem) {
    const set = feasibleSetOf(problem);
    const graph = set.newGraph();
    const { isAffine } = evaluationOf(problem);
    const model = isAffine
      ? set.model(graph, graph.constant(0), [])
      : set.model(graph, bifunctionIn(graph, problem, problem.y, problem.x), [{ nodes: problem.y, range: "point" }]);
    this.model = new SmoothModel(model, false);
    const coupling = isAffine
      ? ({ kind: "operator", operator: diagonalGradientIn(graph, problem) } as const)
      : ({ kind: "diagonal" } as const);
    this.conditions = new OptimalityConditions(this.model, coupling);
  }

  get system(): OptimalityConditions["system"] {
    return this.conditions.system;
  }

  startFrom(x: Float64Array, multipliers: Float64Array | null = null): Float64Array {
    const fits = multipliers && multipliers.length <= this.model.rows.length;
    return this.conditions.startFrom(this.model.extend(x, x), fits ? multipliers : null);
  }

  pointOf(unknowns: Float64Array): Float64Array {
    return unknowns.length === this.problem.dimension ? unknowns : unknowns.slice(0, this.problem.dimension);
  }

  /** Those of K's rows alone. */
  multipliersOf(unknowns: Float64Array): Float64Array {
    return this.conditions.multipliersOf(unknowns).slice(0, this.model.original.rows.length);
  }
}

export const conditionsOf = perProblem((problem) => new EquilibriumConditions(problem));

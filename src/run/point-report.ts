import type { Problem, Quantity } from "../problem/problem";
import { quantitiesAt } from "../problem/reported";
import { evaluationOf } from "../subproblems/evaluation";
import type { Solved } from "../verdict/verdict";
import { multipliersOf } from "./multipliers";
import type { PointReport, Shaped } from "./result";
import { shaped, solutionByName } from "./shaped";

export interface ReportedPoint extends Pick<PointReport, "residual" | "gap"> {
  readonly x: Float64Array;
  readonly solved: Solved | null;
}

/** `proven` says whether the searches that led to the point were. */
export function reportOn(problem: Problem, point: ReportedPoint | null, proven: boolean): PointReport {
  const solved = point?.solved;
  const { multipliers, active } = solved ? multipliersOf(problem, solved.solution) : { multipliers: {}, active: [] };
  return {
    solution: point ? solutionByName(problem.variables, point.x) : {},
    multipliers,
    active,
    residual: point?.residual ?? null,
    gap: point?.gap ?? null,
    radius: solved ? solved.radiusAbout(point.x) : null,
    evidence: proven && solved?.proven !== false && !evaluationOf(problem).hasCode ? "global" : "heuristic",
    ...(point ? valuesAt(problem, point.x) : { values: {} }),
  };
}

function valuesAt(
  problem: Problem,
  x: Float64Array,
): Pick<PointReport, "values" | "objective" | "payoffs" | "conditions"> {
  const { values, objective, payoffs, conditions } = problem.reported;
  const all = [...values, ...(objective ? [objective] : []), ...payoffs, ...conditions];
  const entries = new Map(quantitiesAt(problem, all, x).map((flat, i) => [all[i], flat]));
  const nested = (quantity: Quantity): Shaped => shaped(quantity.shape, entries.get(quantity) ?? []);
  const byName = (quantities: readonly Quantity[]) =>
    Object.fromEntries(quantities.map((quantity) => [quantity.name, nested(quantity)]));
  return {
    values: byName(values),
    ...(objective && { objective: nested(objective) }),
    ...(problem.form === "players" && { payoffs: byName(payoffs) }),
    ...(conditions.length > 0 && { conditions: byName(conditions) }),
  };
}

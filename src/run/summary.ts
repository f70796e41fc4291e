import type { Problem } from "../problem/problem";
import type { ProblemSummary } from "./result";

export function summarize(problem: Problem | null): ProblemSummary {
  return {
    name: problem?.name ?? "",
    description: problem?.description ?? null,
    dimension: problem?.dimension ?? 0,
    form: problem?.form ?? null,
    variables: problem?.variables.map(({ name, shape, offset }) => ({ name, shape, offset })) ?? [],
    reference: problem?.reference ? Array.from(problem.reference.values) : null,
  };
}

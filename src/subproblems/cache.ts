import type { Problem } from "../problem/problem";

/** Builds something once for each problem. What is built must not remember its uses, or results would depend on them. */
export function perProblem<T>(build: (problem: Problem) => T): (problem: Problem) => T {
  const built = new WeakMap<Problem, { readonly value: T }>();
  return (problem) => {
    const entry = built.get(problem) ?? { value: build(problem) };
    built.set(problem, entry);
    return entry.value;
  };
}

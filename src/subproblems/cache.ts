import { type Built, memoized } from "../linear/memoized";
import type { Problem } from "../problem/problem";

/** Builds something once for each problem. What is built must not remember its uses, or results would depend on them. */
export const perProblem: <T extends Built>(build: (problem: Problem) => T) => (problem: Problem) => T = memoized;

import type { Problem } from "../problem/problem";
import { type Found, findAll } from "../solutions/search";
import { gapAt } from "../subproblems/residual";
import { Judge } from "./course/judge";
import { reportOn } from "./point-report";
import type { RunPlan } from "./request";
import type { AllSolutions, FoundSolution } from "./result";

/** A search may tell of its progress in its innermost loop. */
const PROGRESS_MS = 50;
/** A search that is given no time at all has nothing to say. */
const LEAST_SECONDS = 1e-3;

export interface SearchObserver {
  onSolution(solution: FoundSolution): void;
  onProgress(fraction: number | null): void;
  isStopped(): boolean;
}

/** Searches for all solutions, and reports each as a run's point is reported. Throws once it is stopped. */
export function searchAll(problem: Problem, plan: RunPlan, observer?: SearchObserver): AllSolutions {
  const began = performance.now();
  const { tolerance, timeLimit, spentSeconds = 0 } = plan;
  const reports = new Map<Float64Array, Omit<FoundSolution, "isolated">>();
  const reported = ({ point: x, verdict: solved, residual, isolated }: Found): FoundSolution => {
    let report = reports.get(x);
    if (!report) {
      const figures = new Judge(problem, tolerance, "steps").figuresAt(solved, x, residual);
      report = reportOn(
        problem,
        { x, solved, residual: figures.residual, gap: figures.gap ?? gapAt(problem, x, null).value },
        true,
      );
      reports.set(x, report);
    }
    return { ...report, isolated };
  };
  let told = began;
  const { solutions, complete, pieces, message } = findAll(
    problem,
    { tolerance, timeLimit: Math.max(LEAST_SECONDS, timeLimit - spentSeconds) },
    {
      onSolution: (found) => observer?.onSolution(reported(found)),
      onProgress(fraction) {
        if (observer?.isStopped()) throw new Error("The search was stopped.");
        if (performance.now() - told < PROGRESS_MS) return;
        told = performance.now();
        observer?.onProgress(fraction);
      },
    },
  );
  return { solutions: solutions.map(reported), complete, pieces, message, seconds: (performance.now() - began) / 1000 };
}

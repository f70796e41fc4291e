import type { ProblemSummary, RunResult, TraceRow } from "../run/result";
import { type Distances, distancesTo } from "./convergence";
import { QUANTITIES, type Quantity } from "./options";
import { flatSolution } from "./points";

/** The point that errors are measured to. */
export type Target =
  | { readonly kind: "reference"; readonly point: readonly number[] }
  | { readonly kind: "best"; readonly point: readonly number[]; readonly run: RunResult };

/** Solved runs before the others, and then by residual. Null when no run has a point. */
export function bestRun(runs: readonly RunResult[]): RunResult | null {
  const solved = runs.filter((run) => run.status === "solved");
  const candidates = solved.length > 0 ? solved : runs.filter((run) => Object.keys(run.solution).length > 0);
  const residual = (run: RunResult) => (run.residual === null || Number.isNaN(run.residual) ? Infinity : run.residual);
  return candidates.reduce<RunResult | null>(
    (best, run) => (best && residual(best) <= residual(run) ? best : run),
    null,
  );
}

export function targetOf(problem: ProblemSummary, runs: readonly RunResult[]): Target | null {
  if (problem.reference) return { kind: "reference", point: problem.reference };
  const run = bestRun(runs);
  const point = run?.status === "solved" ? flatSolution(problem.variables, run) : null;
  return run && point && { kind: "best", point, run };
}

export function valuesOf(trace: readonly TraceRow[], quantity: Quantity, target: Target | null): Distances {
  if (quantity === "error" && target?.kind === "best") return distancesTo(target.point, trace);
  return trace.map((row) => row[quantity]);
}

export function availableQuantities(traces: readonly (readonly TraceRow[])[], target: Target | null): Quantity[] {
  return QUANTITIES.filter((quantity) => {
    const field = quantity === "error" && target?.kind === "best" ? "x" : quantity;
    return traces.some((trace) => trace.some((row) => row[field] !== null));
  });
}

/** The user's choice if the runs have it, and otherwise the figure that says most about them. */
export function chooseQuantity(
  choice: Quantity | undefined,
  available: readonly Quantity[],
  target: Target | null,
  verdicts: readonly RunResult[],
): Quantity {
  const preferred: (Quantity | undefined)[] = [
    choice,
    target?.kind === "reference" ? "error" : undefined,
    // With an empty CFP the residual may well be 0 throughout: it is the violation that fails to fall.
    !target && verdicts.some((run) => run.status === "cfp-empty") ? "violation" : undefined,
    "residual",
    ...available,
  ];
  return preferred.find((quantity) => quantity && available.includes(quantity)) ?? "residual";
}

const WORDS: Record<Quantity, string> = {
  error: "Error",
  residual: "Residual",
  violation: "Violation",
  gap: "Gap",
  step: "Step",
};

export function quantityWords(quantity: Quantity, target: Target | null): string {
  return quantity === "error" && target?.kind === "best" ? "Distance to the best verified point" : WORDS[quantity];
}

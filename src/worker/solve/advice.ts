import type { RunPlan } from "../../run/request";
import type { RunResult } from "../../run/result";
import { type Diagnostic, hasError, type Range } from "../../source/diagnostic";
import { errorDiagnostic } from "../../source/positions";
import { Interruption } from "../caller";
import { isSamePlace } from "../case-diagnostics";
import { faultDiagnostic, type Lane } from "../lane";
import type { CaseClock } from "./allowances";
import type { SolveJob } from "./job";

/** A check that does not heed its deadline is ended this much later. */
const ADVICE_OVERRUN_SECONDS = 0.2;

export interface CaseOutcome {
  readonly plans: readonly RunPlan[];
  readonly runs: readonly RunResult[];
  readonly formRange: Range | null;
  /** The relations that are false at a solution. */
  readonly broken: readonly Diagnostic[];
  /** Whether a run ended well, by the solver's test or by its own rule. */
  readonly hasPoint: boolean;
  readonly withTheory: boolean;
}

/** The checks that follow the runs. They are advice only, so the runs stand whatever becomes of them. */
export async function adviceOn(
  outcome: CaseOutcome,
  lane: Lane,
  clock: CaseClock,
  job: SolveJob,
): Promise<Diagnostic[]> {
  const { plans, runs, broken, hasPoint } = outcome;
  const needsCfp = plans.some((plan) => plan.needsCfp);
  const seconds = clock.adviceSeconds(plans);
  // A longer search is for explaining a failure, which a proof that there is no solution has done.
  const isSettled = hasPoint || runs.some(({ noSolution }) => noSolution);
  const theory = outcome.withTheory ? (isSettled && !needsCfp ? "brief" : "quick") : null;
  const request = { theory, doubtsSet: !hasPoint, seconds } as const;
  const found = lane.hasWorker ? await lane.call("advice", request, { seconds: seconds + ADVICE_OVERRUN_SECONDS }) : [];
  if (found instanceof Interruption && found.kind !== "aborted" && found.kind !== "overdue")
    job.onLog?.(`${faultDiagnostic(found, "Checking the problem", seconds, null).message}\n`);
  const advice = (found instanceof Interruption ? [] : found)
    .filter((one) => !broken.some((other) => isSamePlace(one, other)))
    // The search has listed them.
    .filter(({ code }) => !(job.settings.all && code === "several-solutions"))
    .map((one): Diagnostic => (one.code === "cfp-empty" && needsCfp ? { ...one, severity: "warning" } : one));
  if (hasError(advice) || advice.some(({ code }) => code === "cfp-empty")) return advice;
  return [...advice, ...emptinessShownBy(runs, outcome.formRange)];
}

/** A run may find a certificate that the check's short search missed. */
function emptinessShownBy(runs: readonly RunResult[], formRange: Range | null): Diagnostic[] {
  const run = runs.find(({ status, certificate }) => status === "cfp-empty" && certificate);
  if (!run) return [];
  return [
    { ...errorDiagnostic("cfp-empty", run.message, formRange), severity: "warning", certificate: run.certificate },
  ];
}

import { OutOfTime, until } from "../linear/deadline";
import { NoSolution } from "../methods/newton-no-solution";
import type { Problem } from "../problem/problem";
import { isDefinedAt } from "../subproblems/domain";
import { Halt, whyUndefined } from "../subproblems/halt";
import { proximalProblemsOf } from "../subproblems/proximal";
import { solutionFrom } from "../verdict/verdict";
import { worstEntries } from "../verdict/worst-entries";
import { Course, UNJUDGED, type Visit } from "./course/course";
import { fairTiming } from "./course/timing";
import { untilRule } from "./course/until-rule";
import { untilSolved } from "./course/until-solved";
import type { Ending } from "./course/watch";
import { refutationInWords, worstInWords } from "./messages";
import { reportOn } from "./point-report";
import type { RunObserver, RunOutcome, RunPlan } from "./request";
import type { RunResult, TraceRow } from "./result";
import { plainRow } from "./trace/trace";
import { wholeTrace } from "./trace/whole-trace";

/** Time to end the iteration in which the limit falls, and to judge its point. */
const GRACE_SECONDS = 0.05;
/** For the entries that are farthest from holding, and again for a refined solution. */
const REPORTING = { leastSeconds: 2, runs: 1 };

/** Refining takes a few factorisations, which beyond this would outlast the run that they serve. */
const MOST_REFINED_UNKNOWNS = 500;

/** Who ends a run by a rule has not asked what is amiss, and beyond this the Jacobian can cost more than the run. */
const MOST_INSPECTED_UNKNOWNS = 30;

const GAVE_UP: readonly string[] = ["iteration-limit", "time-limit", "stalled", "stopped"];

/** Carries out one run, of any method. */
export function executeRun(problem: Problem, plan: RunPlan): RunResult {
  const rows: TraceRow[] = [];
  const { result, clock } = observeRun(problem, plan, { onRow: (row) => rows.push(plainRow(row)) });
  return { ...result, trace: wholeTrace(rows, clock) };
}

/** The same, but the rows go to the observer and not into the result. */
export function observeRun(problem: Problem, plan: RunPlan, observer: RunObserver): RunOutcome {
  const course = new Course(problem, plan, observer);
  const ending = iterate(course);
  const { last, best, method } = course;
  if (last) course.trace.passOn(last.row, true);
  const reported = GAVE_UP.includes(ending.status) ? best : last;
  const result = resultOf(course, ending, reported);
  const isTimed = plan.repeats && last && ending.status !== "time-limit" && ending.status !== "stopped";
  const timing = isTimed ? fairTiming(course) : null;
  return {
    result: timing ? { ...result, methodSeconds: timing.seconds } : result,
    clock: timing?.clock ?? null,
    // The last of several attempts may be a restart from anywhere.
    last: (method.kind === "attempts" ? reported : last)?.iterate.x ?? null,
  };
}

function iterate(course: Course): Ending {
  try {
    return until(course.deadline(GRACE_SECONDS), () => {
      course.begin();
      return course.plan.rule ? untilRule(course) : untilSolved(course);
    });
  } catch (error) {
    if (!(error instanceof Halt || error instanceof OutOfTime)) throw error;
    if (course.trace.length === 0 && course.start) {
      const iterate = { x: course.start.x, provisional: true };
      course.afterwards(REPORTING, () => course.record({ iterate, verdict: UNJUDGED, row: course.nextRow(iterate) }));
    }
    if (error instanceof NoSolution)
      return { status: error.status, message: error.message, noSolution: error.certificate };
    return error instanceof Halt ? { status: error.status, message: error.message } : course.timeIsUp();
  }
}

function resultOf(course: Course, ending: Ending, reported: Visit | null): RunResult {
  const { problem, plan, toolkit } = course;
  const { status, certificate, noSolution } = ending;
  const solved = status === "solved" && reported?.verdict.kind === "solved" ? reported.verdict : null;
  const point = reported && { x: reported.iterate.x, solved, residual: reported.row.residual, gap: reported.row.gap };
  const mayLook = reported && status !== "stopped";
  const worst = (mayLook && !solved && course.afterwards(REPORTING, () => worstAt(course, reported, ending))) || [];
  const refined = mayLook && course.afterwards(REPORTING, () => refinedFrom(course, reported, ending));
  return {
    method: plan.method,
    parameters: plan.parameters,
    label: plan.label ?? null,
    case: plan.case ?? null,
    status,
    message: [ending.message, ...remarksOn(course, ending, reported, worst)].join(" "),
    iterations: course.last?.row.k ?? 0,
    ...reportOn(problem, point, toolkit?.proven !== false),
    worst,
    certificate: certificate ?? null,
    ...(noSolution && { noSolution }),
    startProjected: course.start?.projected ?? false,
    ...(refined && { refined: Array.from(refined) }),
    counts: { evaluations: 0, projections: 0, ...toolkit?.counts },
    methodSeconds: course.methodSeconds,
    seconds: course.elapsed,
    trace: [],
  };
}

function remarksOn(
  { problem, refuted }: Course,
  { status, noSolution }: Ending,
  reported: Visit | null,
  worst: RunResult["worst"],
) {
  if (status === "diverged") return noSolution ? [] : [worstInWords(worst)].filter(Boolean);
  const refutation =
    refuted?.verdict.kind === "refuted" && refutationInWords(problem, refuted.iterate.x, refuted.verdict.reason);
  if (status === "rule-met") return [refutation || "The point is not shown to be within the tolerance of a solution."];
  if (!GAVE_UP.includes(status) || status === "stopped") return [];
  if (reported?.verdict.kind === "solved") return ["The point is a solution all the same."];
  const x = reported?.iterate.x;
  return [refutation, x && !isDefinedAt(problem, x) && whyUndefined(problem, x).message, worstInWords(worst)].filter(
    Boolean,
  );
}

function worstAt({ problem, judge }: Course, { iterate }: Visit, { status }: Ending): RunResult["worst"] {
  if (status === "rule-met" && problem.dimension > MOST_INSPECTED_UNKNOWNS) return [];
  if (iterate.multipliers) return worstEntries(problem, iterate.x, iterate.multipliers);
  if (!proximalProblemsOf(problem).areCostly) judge.residual(iterate);
  return worstEntries(problem, iterate.x, judge.multipliersAt(iterate.x));
}

/** A solution near the run's point. Errors that were measured to that point itself would end in an exact 0. */
function refinedFrom({ problem, plan, method, judge }: Course, visit: Visit, { status }: Ending): Float64Array | null {
  if (problem.reference) return null;
  if (visit.verdict.kind === "solved") return method.kind === "attempts" ? null : visit.verdict.solution.point;
  const wasOnItsWay = status === "rule-met" || (status === "iteration-limit" && method.kind !== "attempts");
  if (!wasOnItsWay || problem.dimension > MOST_REFINED_UNKNOWNS) return null;
  const { x } = visit.iterate;
  return solutionFrom(problem, x, { tolerance: plan.tolerance, hint: judge.multipliersAt(x) });
}

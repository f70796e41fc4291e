import { allFinite, relativeDistance } from "../../linear/vector";
import { type Feedback, type Iterate, NO_FEEDBACK } from "../../methods/method";
import { evaluationOf } from "../../subproblems/evaluation";
import { feasibleSetOf } from "../../subproblems/feasible-set";
import { proximalProblemsOf } from "../../subproblems/proximal";
import type { Solved, Verdict } from "../../verdict/verdict";
import { solvedEnding } from "../messages";
import { type Course, endingBy, notFinite, UNJUDGED, type Visit } from "./course";
import { type Ending, Watch } from "./watch";

interface Figures {
  readonly residual: number | null;
  /** Worked out where it is absent and there is a residual. */
  readonly gap?: number;
}

/** Iterates until the verdict is "solved". Every row gets its residual and its gap, unless they cost a whole solve. */
export function untilSolved(course: Course): Ending {
  const watch = new Watch(course.problem, course.method.kind);
  for (let feedback = NO_FEEDBACK; ; ) {
    const next = course.advance(feedback);
    if (next.done) {
      const ending = endingBy(next.value);
      return course.method.kind === "attempts" ? ending : course.unlessSolved(ending);
    }
    if (!allFinite(next.value.x)) return notFinite(next.value.x);
    const limit = course.limitAt(course.trace.length);
    const visited = visit(course, next.value, limit !== null);
    if (visited.verdict.kind === "solved") return solvedEnding(course.problem, visited.iterate);
    const ending = watch.see(visited.iterate, visited.row, limit !== null) ?? limit;
    if (ending) return limit ? ending : course.unlessSolved(ending);
    feedback = feedbackOn(visited);
  }
}

export function feedbackOn({ row, verdict }: Visit): Feedback {
  return { residual: row.residual, refutation: verdict.kind === "refuted" ? verdict.witness : null };
}

function visit(course: Course, iterate: Iterate, isLast: boolean, isRefined = false): Visit {
  const { residual, verdict } = judged(course, iterate, isLast);
  const attempts = course.method.kind === "attempts";
  if (attempts && verdict.kind === "solved") return visitSolution(course, iterate, residual, verdict);
  const visited = record(course, iterate, verdict, { residual });
  const farther = attempts && !isLast && !isRefined ? fartherPoint(course, visited) : null;
  return farther ? visit(course, farther, course.limitAt(course.trace.length) !== null, true) : visited;
}

/** The residual and the verdict, as far as they are worth their time. */
export function judged(
  course: Course,
  iterate: Iterate,
  isLast: boolean,
): { residual: number | null; verdict: Verdict } {
  const { judge, problem } = course;
  const { areCostly } = proximalProblemsOf(problem);
  const { hasCode, isAffineInY } = evaluationOf(problem);
  // On a costly problem a residual takes as long as solving; Newton's method returns a start that is a solution.
  const isFirstAttempt = course.method.kind === "attempts" && !course.last;
  const early = areCostly ? iterate.provisional || (isFirstAttempt && !isLast) : iterate.provisional && !isLast;
  // A point that Newton's method has converged to is replaced if it is solved, so its residual can wait.
  if (iterate.converged && iterate.multipliers && !early) {
    const verdict = judge.verdict(iterate, null, isLast);
    return { residual: areCostly || verdict.kind === "solved" ? null : judge.residual(iterate), verdict };
  }
  const skipped = early
    ? areCostly || (hasCode && !(isAffineInY && feasibleSetOf(problem).isBox))
    : areCostly && iterate.converged;
  const residual = skipped ? null : judge.residual(iterate);
  return { residual, verdict: early ? UNJUDGED : judge.verdict(iterate, residual, isLast) };
}

/** Where the verdict's own Newton steps have found a stationary point farther on, that is the next iterate. */
export function fartherPoint({ plan }: Course, { iterate, verdict }: Visit): Iterate | null {
  const nearest = iterate.converged && verdict.kind === "open" ? verdict.nearest : null;
  if (!nearest || relativeDistance(nearest.point, iterate.x) <= plan.tolerance) return null;
  return { ...iterate, x: nearest.point, multipliers: nearest.multipliers };
}

/** Newton's method ends with the point that the verdict refined, which is as exact as doubles allow. */
function visitSolution(course: Course, iterate: Iterate, residual: number | null, verdict: Solved): Visit {
  const { point, multipliers } = verdict.solution;
  const moved = point.some((entry, i) => entry !== iterate.x[i]);
  if (moved && !course.last && course.plan.maxIterations > 0) record(course, iterate, UNJUDGED, { residual });
  const figures = course.judge.figuresAt(verdict, point, moved ? null : residual);
  return record(course, { x: point, multipliers, route: iterate.route }, verdict, figures);
}

export function record(course: Course, iterate: Iterate, verdict: Verdict, { residual, gap }: Figures): Visit {
  const row = course.nextRow(iterate);
  row.residual = residual;
  row.gap = gap ?? (residual === null ? null : course.judge.gap(iterate.x));
  return course.record({ iterate, verdict, row });
}

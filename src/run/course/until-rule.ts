import { allFinite } from "../../linear/vector";
import { type Iterate, NO_FEEDBACK, type Outcome } from "../../methods/method";
import type { Problem } from "../../problem/problem";
import { DENSE_UNKNOWNS } from "../../programs/program";
import { proximalProblemsOf } from "../../subproblems/proximal";
import type { LiveRow } from "../request";
import { nextMultiple, nextPrinted, powerBelow } from "../trace/room";
import { type Course, endingBy, notFinite, UNJUDGED, type Visit } from "./course";
import { fartherPoint, feedbackOn, judged, record } from "./until-solved";
import { type Ending, Watch } from "./watch";

/**
 * Beside the rows that tables print, a smaller problem gets a residual and a gap on enough rows to draw them: all up to
 * `first`, and then `perDecade` at round values of k.
 */
const DRAWN = [
  { unknowns: 20, first: 100, perDecade: 18 },
  { unknowns: DENSE_UNKNOWNS, first: 10, perDecade: 9 },
];

/** The verdict on a large program can take far longer than the iterations that the user came for. */
const JUDGING = { leastSeconds: 5, runs: 2 };

/** Iterates until the file's `stop.when` or `stop.iterations` says so. Only the last point is judged. */
export function untilRule(course: Course): Ending {
  const rule = new Rule(course.problem);
  return course.method.kind === "attempts" ? attemptsUntil(course, rule) : stepsUntil(course, rule);
}

function stepsUntil(course: Course, rule: Rule): Ending {
  const { problem, trace } = course;
  const watch = new Watch(problem, course.method.kind);
  for (let shown = nextShown(problem, -1); ; ) {
    const next = course.advance(NO_FEEDBACK);
    if (next.done) return concluded(course, endingBy(next.value));
    const iterate = next.value;
    if (!allFinite(iterate.x)) return notFinite(iterate.x);
    const row = course.nextRow(iterate, course.seconds);
    const visit = { iterate, verdict: UNJUDGED, row };
    const isShown = row.k >= shown && trace.keeps(row.k);
    if (isShown) shown = nextShown(problem, row.k);
    if (isShown || rule.readsGap) complete(course, visit);
    else if (rule.readsResidual) row.residual = course.judge.residual(iterate);
    const met = rule.endingAt(row);
    const ending = watch.seeDivergence(iterate.x, row) ?? met ?? course.limitAt(row.k);
    course.record(visit, true);
    if (ending) return concluded(course, ending);
  }
}

/** Completes the last row, and judges it unless a limit came first. The ending stands if that takes too long. */
function concluded(course: Course, ending: Ending): Ending {
  const { last, judge, problem } = course;
  if (!last || ending.status === "stopped") return ending;
  const isJudged = ending.status === "rule-met" || ending.status === "stalled";
  const conclusion = course.afterwards(JUDGING, () => {
    last.row.residual ??= judge.residual(last.iterate);
    return isJudged ? course.unlessSolved(ending) : ending;
  });
  if (conclusion && !proximalProblemsOf(problem).areCostly) course.afterwards(JUDGING, () => complete(course, last));
  return (
    conclusion ?? (isJudged ? { ...ending, message: `${ending.message} Judging its point took too long.` } : ending)
  );
}

/** Newton's methods need to hear the verdict. Once they have a solution they stay there, until the rule holds. */
function attemptsUntil(course: Course, rule: Rule): Ending {
  const endingAt = ({ row }: Visit): Ending | null => {
    const met = rule.endingAt(row);
    return met ? course.unlessSolved(met) : course.limitAt(row.k);
  };
  let farther: Iterate | null = null;
  for (let feedback = NO_FEEDBACK; ; ) {
    const next: IteratorResult<Iterate, Outcome> = farther ? { value: farther } : course.advance(feedback);
    if (next.done) return endingBy(next.value);
    if (!allFinite(next.value.x)) return notFinite(next.value.x);
    const { residual, verdict } = judged(course, next.value, false);
    const figures = verdict.kind === "solved" ? course.judge.figuresAt(verdict, next.value.x, residual) : { residual };
    const visit = record(course, next.value, verdict, figures);
    let ending = endingAt(visit);
    if (!ending && verdict.kind === "solved") {
      const { point: x, multipliers } = verdict.solution;
      const atSolution = course.judge.figuresAt(verdict, x);
      while (!ending) {
        const resting = record(course, { ...next.value, x, multipliers }, verdict, atSolution);
        atSolution.gap = resting.row.gap ?? undefined;
        course.seconds = resting.row.seconds;
        ending = endingAt(resting);
      }
    }
    if (ending) return ending;
    farther = farther ? null : fartherPoint(course, visit);
    feedback = feedbackOn(visit);
  }
}

/** Gives a row the figures that cost a subproblem. */
function complete({ judge }: Course, { iterate, row }: Visit): void {
  row.residual ??= judge.residual(iterate);
  if (row.residual !== null) row.gap ??= judge.gap(iterate.x);
}

/** Where each figure is a large program, the last row alone has them. */
function nextShown(problem: Problem, k: number): number {
  if (proximalProblemsOf(problem).areCostly) return Infinity;
  const drawn = DRAWN.find(({ unknowns }) => problem.dimension <= unknowns);
  if (!drawn) return nextPrinted(k);
  return k < drawn.first ? k + 1 : Math.min(nextPrinted(k), nextMultiple(k, (9 * powerBelow(k)) / drawn.perDecade));
}

class Rule {
  readonly readsResidual: boolean;
  readonly readsGap: boolean;
  private readonly measures: ReadonlySet<string>;
  private row: LiveRow | null = null;

  constructor(private readonly problem: Problem) {
    this.measures = new Set(problem.measures.map(({ name }) => name));
    const reads = (column: string) => !this.measures.has(column) && (problem.stop.when?.uses.has(column) ?? false);
    this.readsResidual = reads("residual");
    this.readsGap = reads("gap");
  }

  endingAt(row: LiveRow): Ending | null {
    const { when, iterations } = this.problem.stop;
    this.row = row;
    const status = "rule-met";
    if (when?.holds(this.figure)) return { status, message: `The rule ${when.text} was met.` };
    return row.k === iterations ? { status, message: `Ended at k = ${iterations}, as asked.` } : null;
  }

  private readonly figure = (name: string): number | null | undefined => {
    const row = this.row as LiveRow;
    return this.measures.has(name) || !(name in row) ? row.measures[name] : row[name as "residual"];
  };
}

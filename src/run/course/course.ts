import { OutOfTime, until } from "../../linear/deadline";
import type { Feedback, Iterate, Iterates, Method, Outcome } from "../../methods/method";
import { numberInWords, pointInWords } from "../../problem/notation";
import type { Problem } from "../../problem/problem";
import { evaluationOf } from "../../subproblems/evaluation";
import { Halt } from "../../subproblems/halt";
import { Toolkit } from "../../subproblems/toolkit";
import type { Verdict } from "../../verdict/verdict";
import { solvedEnding } from "../messages";
import { methodNamed, optionsOf } from "../plan";
import type { LiveRow, RunObserver, RunPlan } from "../request";
import { roomAmong } from "../trace/room";
import { Trace } from "../trace/trace";
import { Judge } from "./judge";
import { type Start, startOf } from "./start";
import type { Ending } from "./watch";

export interface Visit {
  readonly iterate: Iterate;
  verdict: Verdict;
  readonly row: LiveRow;
}

export const UNJUDGED: Verdict = { kind: "open", nearest: null };

/** What a run that stops on a condition is expected to take. */
const USUAL_ITERATIONS = 250;

/** Past the time limit, to say what is amiss at the point. */
const REPORTING_GRACE_SECONDS = 0.2;

const STOPPED: Ending = { status: "stopped", message: "Stopped on request. The best point so far is kept." };

/** The state of one run: its method under way, its clocks, and the iterates that it may come to report. */
export class Course {
  readonly began = performance.now();
  /** In seconds from `began`. */
  readonly allowance: number;
  readonly method: Method;
  readonly judge: Judge;
  readonly trace: Trace;
  start: Start | null = null;
  toolkit: Toolkit | null = null;
  last: Visit | null = null;
  best: Visit | null = null;
  refuted: Visit | null = null;
  /** When the method last gave way, in seconds from `began`. */
  seconds = 0;
  methodSeconds = 0;
  /** How often the method was asked for an iterate, its last one, and what it was told if it listens. */
  turns = 0;
  lastGiven: Iterate | null = null;
  readonly feedbacks: Feedback[] = [];
  private iterates: Iterates | null = null;

  constructor(
    readonly problem: Problem,
    readonly plan: RunPlan,
    readonly observer: RunObserver,
  ) {
    this.allowance = plan.timeLimit - (plan.spentSeconds ?? 0);
    this.method = methodNamed(problem, plan.method);
    this.judge = new Judge(problem, plan.tolerance, this.method.kind);
    this.trace = new Trace(problem, plan.room ?? roomAmong(1), observer);
  }

  get elapsed(): number {
    return (performance.now() - this.began) / 1000;
  }

  begin(): void {
    const { problem, plan, method } = this;
    const objection = method.objection?.(problem, plan.parameters);
    if (objection) throw new Halt("not-applicable", objection);
    this.start = startOf(problem, plan, method);
    // Compiling F is the solver's own affair, and no part of the method's time.
    if (plan.rule && method.kind !== "attempts")
      evaluationOf(problem).operatorFunction.prepare(
        2 * Math.min(plan.maxIterations, problem.stop.iterations ?? USUAL_ITERATIONS),
      );
    this.toolkit = new Toolkit(problem, this.start.x, this.start.previous);
    this.iterates = method.iterates(this.toolkit, optionsOf(problem, method, plan));
  }

  /** The method's next step. This alone counts as its time. */
  advance(feedback: Feedback): IteratorResult<Iterate, Outcome> {
    if (this.method.kind === "attempts") this.feedbacks.push(feedback);
    this.turns++;
    const from = performance.now();
    try {
      const next = (this.iterates as Iterates).next(feedback);
      if (!next.done) this.lastGiven = next.value;
      return next;
    } finally {
      const to = performance.now();
      this.methodSeconds += (to - from) / 1000;
      this.seconds = (to - this.began) / 1000;
    }
  }

  nextRow(iterate: Iterate, seconds = this.elapsed): LiveRow {
    return this.trace.next(iterate, seconds, this.methodSeconds);
  }

  /** The best point has the smallest residual. Where few rows have one, `isBest` says so of each in turn. */
  record(visit: Visit, isBest = (visit.row.residual ?? Infinity) <= (this.best?.row.residual ?? Infinity)): Visit {
    this.last = visit;
    if (isBest) {
      this.best = visit;
      this.observer.onBest?.(visit.iterate.x, visit.row.residual);
    }
    if (visit.verdict.kind === "refuted") this.refuted = visit;
    this.trace.passOn(visit.row);
    return visit;
  }

  /** The limit that makes iterate k the last, if one does. */
  limitAt(k: number): Ending | null {
    const { maxIterations } = this.plan;
    if (k >= maxIterations) return this.limitReached("iteration-limit", `${maxIterations} iterations`, "maxIterations");
    if (this.seconds >= this.allowance) return this.timeIsUp();
    return this.observer.isStopped?.() ? STOPPED : null;
  }

  timeIsUp(): Ending {
    const loading = this.plan.spentSeconds ? ", loading included" : "";
    return this.limitReached("time-limit", `${numberInWords(this.plan.timeLimit)} s${loading}`, "timeLimit");
  }

  /** When work that is begun in time must end, on the clock of performance.now. */
  deadline(graceSeconds: number): number {
    return this.began + 1000 * (this.allowance + graceSeconds);
  }

  /** Work that a result can do without. Null if it takes `runs` times as long as the iterations did, or the time is up. */
  afterwards<T>({ leastSeconds, runs }: { leastSeconds: number; runs: number }, work: () => T): T | null {
    const end = performance.now() + 1000 * Math.max(leastSeconds, runs * this.seconds);
    try {
      return until(Math.min(end, this.deadline(REPORTING_GRACE_SECONDS)), work);
    } catch (error) {
      if (error instanceof OutOfTime) return null;
      throw error;
    }
  }

  /** The judge may have been waiting when the iterates came to an end. */
  unlessSolved(ending: Ending): Ending {
    const { last } = this;
    if (!last) return ending;
    if (last.verdict.kind !== "solved") last.verdict = this.judge.verdict(last.iterate, last.row.residual, true);
    if (last.verdict.kind === "refuted") this.refuted = last;
    return last.verdict.kind === "solved" ? solvedEnding(this.problem, last.iterate) : ending;
  }

  private limitReached(status: Ending["status"], amount: string, key: string): Ending {
    const missed = this.plan.rule ? "The stopping rule was not met" : "Not solved";
    const orAuto = this.method.name === "auto" || this.plan.rule ? "" : ", or try auto";
    return { status, message: `${missed} in ${amount}. Raise ${key}${orAuto}.` };
  }
}

export function endingBy(outcome: Outcome): Ending {
  if (typeof outcome === "string") return { status: "stalled", message: outcome };
  return { status: "rule-met", message: "The method's own rule was met." };
}

export function notFinite(x: Float64Array): Ending {
  return { status: "undefined-value", message: `The method gave the point ${pointInWords(x)}.` };
}

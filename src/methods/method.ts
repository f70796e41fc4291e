import type { Problem } from "../problem/problem";
import type { Scale } from "../subproblems/local-scale";
import type { Point, Toolkit } from "../subproblems/toolkit";

export interface Iterate {
  readonly x: Point;
  /** The point of K whose level set the method cuts with. */
  readonly y?: Point;
  /** Whether the step to x was the projection onto the last level set. */
  readonly projected?: boolean;
  /** The method knows that it is not done, so x need not be judged. This can delay "solved", and never cause it. */
  readonly provisional?: boolean;
  /** The method's own test has passed, so x is judged whatever its residual. */
  readonly converged?: boolean;
  /** Of K's rows, as a start for the check's own solve. */
  readonly multipliers?: Float64Array;
  /** Of F at x, where the method has it at hand. */
  readonly scale?: Scale | null;
  /** How the method came to x, in words, where it has more than one way. */
  readonly route?: string;
  /** The method's own figures for this row, such as `lambda`, the step length that led to x. It may be shared between rows. */
  readonly measures?: Readonly<Record<string, number | null>>;
}

/** What the check made of an iterate that did not end the run. */
export interface Feedback {
  readonly residual: number | null;
  /** Where x is stationary and yet no solution: a point that shows it. */
  readonly refutation: Point | null;
}

export const NO_FEEDBACK: Feedback = { residual: null, refutation: null };

/** A method ends by a rule of its own, or else has given up and says what it saw. */
export type Outcome = string | { readonly ruleMet: true };

/** The first iterate is the start. A point that has been yielded is never changed. */
export type Iterates = Generator<Iterate, Outcome, Feedback>;

/** A part of a method: it yields iterates, and returns what it found. */
export type Stage<Result = void> = Generator<Iterate, Result, Feedback>;

/** A stage with its iterates changed. One that becomes null is not shown, and the stage hears nothing of it. */
export function* mapped<Result>(stage: Stage<Result>, change: (iterate: Iterate) => Iterate | null): Stage<Result> {
  let next = stage.next();
  while (!next.done) {
    const iterate = change(next.value);
    next = stage.next(iterate ? yield iterate : NO_FEEDBACK);
  }
  return next.value;
}

export type Schedule = (k: number) => number;

export interface MethodParameter {
  readonly name: string;
  readonly description: string;
  /** Null where the method finds a value itself. */
  readonly default: number | string | null;
  readonly choices: readonly string[] | null;
  /** For a number: what is allowed, in words and as a test. */
  readonly range?: { readonly words: string; allows(value: number): boolean };
}

/** A run's parameters by name. */
export interface Options {
  readonly written: Readonly<Record<string, number | string>>;
  schedule(name: string): Schedule;
}

export const NO_OPTIONS: Options = { written: {}, schedule: () => () => Number.NaN };

/** A parameter's schedule, or null if the run does not have it. */
export function given({ written, schedule }: Options, name: string): Schedule | null {
  return Object.hasOwn(written, name) ? schedule(name) : null;
}

export interface Method {
  readonly name: string;
  readonly description: string;
  readonly parameters: readonly MethodParameter[];
  readonly maxIterations: number;
  /**
   * "cuts": it solves the CFP by cuts, so its solutions must solve the CFP, and its cuts may prove that empty.
   * "steps": one sequence of steps, which the driver watches for stalling and divergence.
   * "attempts": several sequences, which the method watches itself.
   */
  readonly kind: "cuts" | "steps" | "attempts";
  /** Whether it can begin outside K, so that no time need go into projecting its start. */
  readonly startsAnywhere?: boolean;
  /** Why the method does not fit the problem, or with these parameters, if it does not. */
  objection?(problem: Problem, written?: Options["written"]): string | null;
  iterates(toolkit: Toolkit, options: Options): Iterates;
}

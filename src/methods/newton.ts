import { seededRandom } from "../linear/random";
import { maxNorm, unitOf } from "../linear/vector";
import { numberInWords } from "../problem/notation";
import type { Attempt } from "../programs/mcp/complementarity";
import { type Presolved, presolved } from "../programs/mcp/presolve";
import { ACCEPTABLE } from "../programs/tolerances";
import { areConditionsF, conditionsOf, type EquilibriumConditions } from "../subproblems/conditions";
import { geometryOf } from "../subproblems/geometry";
import { Halt, undefinedAt } from "../subproblems/halt";
import { definedStart, kindOfStart } from "../subproblems/start";
import type { Point, Toolkit } from "../subproblems/toolkit";
import type { Feedback, Iterate, Iterates, Stage } from "./method";
import { proveNoSolution } from "./newton-no-solution";
import { HOMOTOPY, PATH_FROM_DATA, SEMISMOOTH, SIGN_STEPS, type Strategy, strategiesFor } from "./newton-strategies";

/** Where one sequence of steps ended, with the best residual of its own conditions. */
interface Arrival {
  readonly x: Point;
  readonly feedback: Feedback;
  readonly residual: number;
  readonly escaped: boolean;
  readonly hasFaded: boolean;
}

/** Restarts are as far from the start as `reaches`, in units, in turn. Their number times the size is at most `work`. */
const RESTARTS = { reaches: [1, 3, 10, 0.3, 1, 100], most: 36, work: 3000, homotopyEvery: 4 };
/** No one scaling suits every problem, so later attempts take turns at a light and a thorough one. */
const SCALING_ROUNDS = { light: 2, thorough: 8, thoroughEvery: 3 };
/** An attempt whose iterates grow by this factor has run away. */
const ESCAPE = 1e6;
/** An attempt that ends above this residual is not worth judging. */
const PROMISING = 1e-3;
/** Below this residual, more steps will not change the check's mind. */
const SETTLED = 1e-12;

/** Newton's method on the KKT conditions, in several attempts. Each ends with a point for the check to judge. */
export class NewtonAttempts {
  readonly strategies: readonly Strategy[];
  private readonly conditions: EquilibriumConditions;
  private readonly reduced: Presolved;
  private readonly kinksBefore: number;
  private readonly tally = { attempts: 0, escapes: 0, stationary: 0, undefined: 0, residual: Infinity };

  constructor(
    private readonly toolkit: Pick<Toolkit, "problem" | "start" | "counts">,
    startKind = kindOfStart(toolkit.problem, toolkit.start),
  ) {
    const { problem } = toolkit;
    this.conditions = conditionsOf(problem);
    this.reduced = presolved(this.conditions.system);
    this.strategies = strategiesFor(this.reduced.system, startKind);
    this.kinksBefore = problem.graph.kinksMet;
  }

  /** Yields iterates, and returns the check's answer to the last. */
  *attempt(strategy: Strategy, from: Point, origin = ""): Stage<Feedback | null> {
    const route = strategy.route + origin;
    const start = definedStart(this.toolkit.problem, from);
    const { tally } = this;
    tally.attempts++;
    if (!start) {
      tally.undefined++;
      return null;
    }
    const { x, feedback, residual, escaped, hasFaded } = yield* this.follow(strategy, start, route);
    if (escaped) tally.escapes++;
    if (residual <= ACCEPTABLE) tally.stationary++;
    tally.residual = Math.min(tally.residual, residual);
    if (hasFaded) return (yield* this.follow(SIGN_STEPS, start, SIGN_STEPS.route)).feedback;
    // Where K has no inside, multipliers can grow huge and hide an error in x; steps that begin without them remove it.
    const nearMiss =
      feedback.residual !== null &&
      feedback.residual > SETTLED &&
      feedback.residual < PROMISING &&
      !feedback.refutation;
    return nearMiss && !escaped ? (yield* this.follow(SEMISMOOTH, x, route)).feedback : feedback;
  }

  private *follow(strategy: Strategy, start: Point, route: string): Stage<Arrival> {
    const { conditions, reduced } = this;
    const steps = strategy.steps(reduced, reduced.reduce(conditions.startFrom(start)), this.scalingRounds);
    const isF = reduced.system === conditions.system && areConditionsF(this.toolkit.problem);
    const iterate = (kept: Float64Array, provisional: boolean): Iterate => {
      const unknowns = reduced.expand(kept);
      const scale = isF && provisional ? reduced.system.scaleAt(kept) : null;
      const multipliers = conditions.multipliersOf(unknowns);
      return { x: conditions.pointOf(unknowns), multipliers, provisional, converged: !provisional, scale, route };
    };
    // Each iterate is held back until the next is known, so that the last is not reported twice.
    let held: Iterate | null = null;
    const advance = (): IteratorResult<Attempt, Attempt> => {
      // The verdict evaluates the same system, between the steps.
      const before = reduced.system.evaluations;
      const result = steps.next();
      this.toolkit.counts.evaluations += reduced.system.evaluations - before;
      return result;
    };
    let next = advance();
    for (; !next.done; next = advance()) {
      if (held) yield held;
      held = iterate(next.value.point, true);
    }
    const { point, residual } = reduced.system.tidied(next.value);
    const { hasFaded = false } = next.value;
    const escaped = held !== null && maxNorm(held.x) > ESCAPE * unitOf(maxNorm(start)) && residual > ACCEPTABLE;
    const last = held && (residual > PROMISING || hasFaded) ? held : iterate(point, residual > PROMISING);
    return { x: last.x, feedback: yield last, residual, escaped, hasFaded };
  }

  private get scalingRounds(): number {
    const { light, thorough, thoroughEvery } = SCALING_ROUNDS;
    const { attempts } = this.tally;
    return attempts > thoroughEvery && attempts % thoroughEvery === 1 ? thorough : light;
  }

  /** Throws the proof that there is no solution, if the strategy that has just failed makes that likely and there is one. */
  ruleOutAfter(strategy: Strategy): void {
    const proof = strategy === PATH_FROM_DATA && this.reduced.system.isAffine && proveNoSolution(this.toolkit.problem);
    if (proof) throw proof;
  }

  /** Every strategy from the start, and then the restarts. */
  *all(): Stage {
    for (const strategy of this.strategies) yield* this.attempt(strategy, this.toolkit.start);
    yield* this.restarts();
  }

  /** From random points of K; fewer on a large problem, so that it gives up in seconds. */
  *restarts(): Stage {
    const { problem, start } = this.toolkit;
    const { reaches, most, work, homotopyEvery } = RESTARTS;
    const geometry = geometryOf(problem);
    const random = seededRandom();
    const count = Math.min(most, Math.floor(work / this.conditions.system.size));
    for (let restart = 1; restart <= count; restart++) {
      const scattered = geometry.scattered(start, reaches[(restart - 1) % reaches.length], random);
      this.toolkit.counts.projections++;
      const strategy = restart % homotopyEvery === 0 ? HOMOTOPY : SEMISMOOTH;
      yield* this.attempt(strategy, geometry.project(scattered) ?? scattered, ` from random start ${restart}`);
    }
  }

  /** What the attempts saw, once all have failed. Throws the Halt that fits, if one does. */
  giveUp(): string {
    const { attempts, escapes, stationary, residual } = this.tally;
    const { problem, start } = this.toolkit;
    if (this.tally.undefined === attempts) throw undefinedAt(problem, start);
    if (problem.graph.kinksMet > this.kinksBefore) {
      return `The file's code has a kink, which Newton's method cannot see. Write that function as a formula, so that its pieces are known.`;
    }
    if (stationary > 0)
      return `${stationary} of ${attempts} Newton attempts came to rest, but at no point that is a solution.`;
    if (3 * escapes >= attempts && !geometryOf(problem).isBounded) {
      const remedy = "That is evidence that there is no solution: check the signs, or add bounds.";
      throw new Halt(
        "diverged",
        `The iterates left every bound in ${escapes} of ${attempts} Newton attempts. ${remedy}`,
      );
    }
    const remedy = "Try another start, or tighter bounds.";
    return `None of ${attempts} Newton attempts met the first-order conditions; the best was off by ${numberInWords(residual, 2)}. ${remedy}`;
  }
}

export function* newton(toolkit: Toolkit): Iterates {
  yield { x: toolkit.start };
  const attempts = new NewtonAttempts(toolkit);
  for (const strategy of attempts.strategies) {
    yield* attempts.attempt(strategy, toolkit.start);
    attempts.ruleOutAfter(strategy);
  }
  yield* attempts.restarts();
  return attempts.giveUp();
}

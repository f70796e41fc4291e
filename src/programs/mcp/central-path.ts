import { clamp, filled, zeros } from "../../linear/vector";
import { magnitudesOf, proximalShift, SOLVE_ERROR, termSizes } from "./backward-error";
import type { Barriers, Direction } from "./barriers";
import type { Complementarity } from "./complementarity";
import type { InteriorStart } from "./interior-start";

/**
 * The proximal term on every unknown, relative to its row (Friedlander and Orban, 2012). It makes the matrix of a
 * monotone problem quasi-definite whatever its rank. Below the least, rounding moves the iterates along a face of solutions.
 */
const REGULARIZATION = { first: 1e-9, least: 1e-13, factor: 10 };
/** The proximal term is weakened when it leaves this share of the distance to the end of the path. */
const HELD_BACK = 0.1;
/** The most of μ that a step aims to leave. */
const MOST_CENTRING = 0.5;
/** μ is kept above this share of the deviation, or the iterates stick to a wrong face. */
const LEAST_MU = 1e-3;
/** A deviation below this is rounding. */
const NOISE = 1e-14;
/**
 * A step may raise the deviation up to this multiple of μ, or this power of it. A narrower neighbourhood would let a few
 * strongly curved rows of little weight, which the next step corrects anyway, shorten every step.
 */
const NEIGHBOURHOOD = { factor: 10, power: 0.25 };
/** Gondzio (1996): at most so many correctors, until the step is so long, pull each product within this factor of μ. */
const CENTRALITY = { correctors: 2, longEnough: 0.9, factor: 10 };
/** The step length that a corrector aims at, from that which it has. */
const HOPED = { factor: 1.5, gain: 0.1 };
/** A predictor shorter than this says little about the second-order term. */
const TRUSTED_PREDICTOR = 0.1;
/** The share of the way to the boundary that a step may go, at first and in the end. */
const TO_BOUNDARY = { first: 0.99, last: 0.9999 };
/** Backtracking on the deviation, with the test of Armijo. */
const LINE_SEARCH = { factor: 0.7, shortest: 1e-8, decrease: 1e-4 };
/** Near the end a Newton step takes all of an active bound's slack, and half where the multiplier vanishes too. */
const ACTIVE_SHRINKAGE = 0.25;

/** Where a step aims: at products of μ times their weights, and at θ times the first residual. */
interface Aim {
  readonly mu: number;
  readonly theta: number;
}

/**
 * Follows the infeasible central path: slack·dual = μ·weight for each bound, and F − duals = θ·(its first value). For a
 * solvable monotone problem that path exists from any start. θ falls with μ, which keeps the iterates bounded where the
 * solutions or their multipliers are not. What a curved F leaves of the second equation is the deviation.
 */
export class CentralPath {
  point: Float64Array;
  /** F at the point. */
  readonly values: Float64Array;
  readonly barriers: Barriers;
  readonly units: Float64Array;
  theta: number;
  /** μ + θ + the deviation, which is 0 at the end of the path. */
  merit = Infinity;
  regularization = REGULARIZATION.first;
  /** The share of the last direction that was taken. */
  stepLength = 0;
  private lastDirection: Direction | null = null;
  private readonly firstResidual: Float64Array;
  private readonly firstSizes: Float64Array;

  constructor(
    private readonly system: Complementarity,
    { point, barriers, units }: InteriorStart,
  ) {
    this.point = point;
    this.barriers = barriers;
    this.units = units;
    this.theta = barriers.count === 0 ? 0 : 1;
    this.values = zeros(system.size);
    this.linearize();
    this.firstResidual = this.values.slice();
    this.firstSizes = termSizes(system, magnitudesOf(point, units), this.values);
    for (let b = 0; b < barriers.count; b++) {
      this.firstResidual[barriers.index[b]] -= barriers.side[b] * barriers.dual[b];
      this.firstSizes[barriers.index[b]] += barriers.dual[b];
    }
  }

  /** Brings the system back to the path's point. */
  linearize(): void {
    this.system.evaluate(this.point, this.values);
    this.system.linearize(this.point, this.values);
  }

  /** One iteration of Mehrotra (1992). False if no step can be taken. */
  step(): boolean {
    const { system, barriers } = this;
    const proximal = proximalShift(system, this.point, this.values, this.units, this.regularization);
    const predictor = system.factor(barriers.addCurvature(proximal.slice())) ? this.predictor() : null;
    if (!predictor) return false;
    const weights = this.deviationWeights();
    const deviation = this.deviation(weights, predictor, 0, this.theta);
    const aim = this.aimAfter(predictor, deviation);
    const corrector = barriers.count === 0 ? predictor : this.corrector(predictor, aim);
    const direction = corrector && this.centred(corrector, aim);
    if (!direction || !this.search(direction, aim, weights, deviation)) return false;
    this.relax(proximal, direction, weights);
    return true;
  }

  /** For each unknown, the bound that the last step was closing in on, or NaN (the indicator of Tapia). */
  activeBounds(): Float64Array {
    const { barriers, lastDirection, stepLength, system } = this;
    const bounds = filled(system.size, Number.NaN);
    for (let b = 0; lastDirection && b < barriers.count; b++) {
      const i = barriers.index[b];
      const approach = -barriers.side[b] * lastDirection.primal[i];
      if (approach > ACTIVE_SHRINKAGE * (barriers.slack[b] + stepLength * approach))
        bounds[i] = barriers.side[b] > 0 ? system.lower[i] : system.upper[i];
    }
    return bounds;
  }

  /** The Newton step towards these products and this θ, from the last factorisation. */
  private direction(targets: Float64Array, theta: number): Direction | null {
    const step = this.barriers.addTargets(combined(theta, this.firstResidual, -1, this.values), targets);
    return this.system.solve(step, SOLVE_ERROR) ? this.barriers.complete(step, targets) : null;
  }

  private predictor(): Direction | null {
    return this.direction(zeros(this.barriers.count), 0);
  }

  private aimAfter(predictor: Direction, deviation: number): Aim {
    const { mu } = this.barriers;
    if (mu === 0) return { mu, theta: 0 };
    const reach = Math.min(1, predictor.longest);
    const predicted = Math.min(MOST_CENTRING, (this.barriers.muAfter(predictor, reach) / mu) ** 3);
    const least = deviation > NOISE ? (LEAST_MU * deviation * (1 - reach)) / mu : 0;
    const centring = Math.min(1, Math.max(predicted, least));
    // From too small a start μ has to grow. θ is then ahead of it, and falls more slowly.
    return { mu: centring * mu, theta: Math.min(centring * mu, Math.sqrt(centring) * this.theta) };
  }

  private corrector({ primal, dual, longest }: Direction, aim: Aim): Direction | null {
    const { count, index, side, weight } = this.barriers;
    const trust = longest > TRUSTED_PREDICTOR ? 1 : longest;
    const targets = zeros(count);
    for (let b = 0; b < count; b++) targets[b] = aim.mu * weight[b] - trust * side[b] * primal[index[b]] * dual[b];
    return this.direction(targets, aim.theta);
  }

  /** Corrects the products that would be outliers after a longer step, as long as that lengthens the step. */
  private centred(direction: Direction, aim: Aim): Direction {
    const { barriers } = this;
    const { correctors, longEnough, factor } = CENTRALITY;
    let best = direction;
    for (let round = 0; round < correctors && best.longest < longEnough; round++) {
      const hoped = Math.min(1, HOPED.factor * best.longest + HOPED.gain);
      const mu = Math.max(aim.mu, barriers.muAfter(best, hoped));
      const targets = best.targets.slice();
      for (let b = 0; b < barriers.count; b++) {
        const product = barriers.product(b, best, hoped);
        const centre = mu * barriers.weight[b];
        targets[b] += Math.max(clamp(product, centre / factor, centre * factor) - product, -factor * centre) / hoped;
      }
      const next = this.direction(targets, aim.theta);
      if (!next || next.longest <= best.longest) break;
      best = next;
    }
    return best;
  }

  /** Takes as much of the direction as stays inside the bounds, where F is defined, and near the path. */
  private search(direction: Direction, aim: Aim, weights: Float64Array, deviation: number): boolean {
    const { system, barriers, point } = this;
    const { lower, upper } = system;
    const { mu } = barriers;
    const { factor, shortest, decrease } = LINE_SEARCH;
    const allowed = Math.max(NEIGHBOURHOOD.factor * mu, mu ** NEIGHBOURHOOD.power, NOISE);
    const trial = zeros(point.length);
    const longest = Math.min(1, direction.longest * clamp(1 - mu, TO_BOUNDARY.first, TO_BOUNDARY.last));
    for (let length = longest; length > shortest; length *= factor) {
      for (let i = 0; i < trial.length; i++)
        trial[i] = clamp(point[i] + length * direction.primal[i], lower[i], upper[i]);
      if (!system.evaluate(trial, this.values)) continue;
      const theta = this.theta + length * (aim.theta - this.theta);
      const reached = this.deviation(weights, direction, length, theta);
      if (!(reached <= Math.max(deviation * (1 - decrease * length), allowed))) continue;
      barriers.advance(direction, length);
      system.linearize(trial, this.values);
      this.point = trial;
      this.theta = theta;
      this.merit = barriers.mu + theta + reached;
      this.stepLength = length;
      this.lastDirection = direction;
      return true;
    }
    this.linearize();
    return false;
  }

  /** Weakens the proximal term if it is what holds the iterates back. */
  private relax(proximal: Float64Array, { primal }: Direction, weights: Float64Array): void {
    let squares = 0;
    for (let i = 0; i < primal.length; i++) squares += (weights[i] * proximal[i] * primal[i]) ** 2;
    if (Math.sqrt(squares / primal.length) > HELD_BACK * (this.barriers.mu + this.theta))
      this.regularization = Math.max(REGULARIZATION.least, this.regularization / REGULARIZATION.factor);
  }

  /** A row's deviation counts relative to its terms, and near a bound only as far as it changes the product there. */
  private deviationWeights(): Float64Array {
    const { system, firstSizes } = this;
    const weights = termSizes(system, magnitudesOf(this.point, this.units, 0), this.values);
    for (let i = 0; i < weights.length; i++)
      weights[i] = system.lower[i] === system.upper[i] ? 0 : 1 / (Math.max(weights[i], firstSizes[i]) || 1);
    return this.barriers.capBySlack(weights);
  }

  /** The root mean square of the deviation after `length` of the direction, where F is `values`. */
  private deviation(weights: Float64Array, direction: Direction, length: number, theta: number): number {
    const residual = combined(1, this.values, -theta, this.firstResidual);
    return rootMeanSquare(this.barriers.subtractDuals(residual, direction, length), weights);
  }
}

/** a·u + b·v. */
function combined(a: number, u: Float64Array, b: number, v: Float64Array): Float64Array {
  const sum = zeros(u.length);
  for (let i = 0; i < sum.length; i++) sum[i] = a * u[i] + b * v[i];
  return sum;
}

function rootMeanSquare(vector: Float64Array, weights: Float64Array): number {
  let mean = 0;
  for (let i = 0; i < vector.length; i++) mean += (vector[i] * weights[i]) ** 2 / vector.length;
  return Math.sqrt(mean);
}

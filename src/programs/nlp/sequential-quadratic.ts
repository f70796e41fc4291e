import { checkDeadline } from "../../linear/deadline";
import { allFinite, clamp, clampInto, copyOf, dot, maxNorm, offBounds, unitOf, zeros } from "../../linear/vector";
import { type LocalSolution, RUNAWAY, type WarmStart } from "../model";
import { QuadraticProgram } from "../qp/dual-active-set";
import type { Definiteness } from "../qp/working-set";
import type { Expansion } from "./expansion";

const MOST_ITERATIONS = 120;
/** One step with this few unknowns takes little longer than reading the clock. */
const QUICK_UNKNOWNS = 8;
/** Relative steps: one that changes nothing; one below which noise may end the progress; one too short to need a test. */
const NO_STEP = 2e-15;
const NOISY_STEP = 1e-7;
const SAFE_STEP = 1e-6;
/** With derivatives by differences, steps shorter than this are their error. */
const DIFFERENCED_STEP = 1e-10;
/** The optimality conditions hold when they are met to this part of their terms. */
const EXACTNESS = 1e-14;
/** The longest relative step along a direction that has no curvature: at first, for a quadratic program, and at most. */
const REACH = { curved: 1e2, quadratic: 1e7, most: 1e11 };
/** Full steps that may raise the merit function as long as the Lagrangian falls; this cures the Maratos effect. */
const RELAXED_STEPS = 12;
/** The reach grows by a factor after a full step, and after a shorter one is a multiple of that. */
const REACH_CHANGE = { growth: 100, ofShortStep: 4, least: 1e-3 };
/** A start at which the model is undefined is moved this far off its bounds, in units. */
const OFF_BOUNDS = 1e-6;
/** So many tiny steps that keep this share of the last one's size are noise. */
const NOISE = { steps: 3, share: 0.7 };
/** Below this size, and this share of the last, steps are converging, and a Hessian of code may serve again. */
const CONVERGING = { size: 0.1, share: 0.25 };
/** A step leaves a bound if it is this part of the distance to it. */
const LEAVING = 0.01;
/** In rounding errors, an unknown counts as at least this large. */
const LEAST_MAGNITUDE = 1e-3;
/** The test of optimality allows the rows, and the Hessian's terms, only this share of `EXACTNESS`. */
const STRICT_SHARE = 0.1;
/** Without a gradient, the least curvature is a share of the largest. */
const FLOOR = { leastGradient: 1e-200, ofLargest: 1e-12 };
/** For an indefinite Hessian, in its largest entry: the weight of active normals, and the range of the first shift. */
const CONVEXIFYING = { attempts: 20, normals: 30, leastShift: 1e-3, mostShift: 0.1, growth: 3 };
/** Backtracking with the test of Armijo, on penalties that are this many times the multipliers. */
const LINE_SEARCH = { factor: 0.35, decrease: 1e-4, penalty: 1.5 };
/** A step towards a bound with an infinite value or slope goes this part of the way, until it is this short. */
const POLE = { fraction: 0.99, reachedFrom: 1e-12 };

function nextReach(reach: number, fraction: number, size: number): number {
  const { growth, ofShortStep, least } = REACH_CHANGE;
  return fraction === 1 ? Math.min(REACH.most, growth * reach) : clamp(ofShortStep * fraction * size, least, reach);
}

/** Sequential quadratic programming with exact Hessians, for a small smooth model. It solves to rounding. */
export class SequentialQuadratic {
  private readonly qp: QuadraticProgram;
  private readonly isQuadratic: boolean;
  private readonly floor: Float64Array;
  private readonly previous: Float64Array;
  private readonly penalties: Float64Array;
  /** By row: the size of its terms, and the violation that a step may not exceed. */
  private readonly rowSizes: Float64Array;
  private readonly ceilings: Float64Array;
  private point: Float64Array = new Float64Array(0);
  private multipliers: Float64Array = new Float64Array(0);
  private active: readonly number[] = [];
  private relaxedSteps = 0;

  /** With `wary`, short steps prove nothing: the model may have a kink nearby. */
  constructor(
    private readonly at: Expansion,
    private readonly wary: boolean,
  ) {
    this.qp = new QuadraticProgram(at.gradient, at.rowSlopes, at.equalities);
    this.isQuadratic = at.objectiveDegree <= 2 && !at.hasCurvedRows;
    this.floor = zeros(at.gradient.length);
    this.previous = zeros(at.gradient.length);
    this.penalties = zeros(at.rowValues.length);
    this.rowSizes = zeros(at.rowValues.length);
    this.ceilings = zeros(at.rowValues.length);
  }

  /** `metKink` is given for a model with code, whose Hessian is dear and whose kinks end the solve. */
  solve(start: Float64Array, warm: WarmStart | null, metKink?: () => boolean): LocalSolution {
    const { at } = this;
    this.point = clampInto(copyOf(start), at.model);
    this.multipliers = zeros(at.rowValues.length);
    if (warm) this.multipliers.set(warm.multipliers);
    this.active = warm?.active ?? [];
    const status = this.iterate(warm !== null, metKink);
    const { point, multipliers, active } = this;
    return { status, point, value: at.value, multipliers, active, reduced: at.reducedGradient(multipliers) };
  }

  private iterate(warm: boolean, metKink?: () => boolean): LocalSolution["status"] {
    const { at, qp, multipliers } = this;
    if (!at.evaluate(this.point, multipliers)) {
      this.point = offBounds(this.point, at.model, OFF_BOUNDS);
      if (!at.evaluate(this.point, multipliers)) return "undefined";
    }
    const { point } = this;
    const horizon = RUNAWAY * unitOf(maxNorm(point));
    let reach = this.isQuadratic || (warm && this.actsQuadratic()) ? REACH.quadratic : REACH.curved;
    let lastSize = Infinity;
    let noisySteps = 0;
    let converging = false;
    this.penalties.fill(0);
    this.relaxedSteps = RELAXED_STEPS;
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      if (iteration > 0 || point.length > QUICK_UNKNOWNS) checkDeadline();
      if (!at.differentiate(point, metKink !== undefined && converging)) return "undefined";
      // The first step is taken in any case, since it reaches the plane of the equalities.
      if (iteration > 0 && metKink?.()) return "stalled";
      this.setUpConstraints();
      if (iteration > 0 && this.isOptimal()) return "optimal";
      const kind = this.findStep(reach);
      if (kind === "stalled" || kind === "infeasible") return kind;
      let size = 0;
      let onward = 0;
      for (let i = 0; i < point.length; i++) {
        size = Math.max(size, Math.abs(qp.step[i]) / unitOf(point[i]));
        onward += qp.step[i] * (point[i] - this.previous[i]);
      }
      this.previous.set(point);
      if (size <= NO_STEP && !this.wary && (this.isQuadratic || !this.isLeavingBound()))
        return metKink?.() ? "stalled" : "optimal";
      if (kind === "exact" && this.finishesInOneStep()) return "optimal";

      const fraction = this.search(size);
      if (fraction === 0) return "stalled";
      if (maxNorm(point) > horizon) return "unbounded";
      reach = nextReach(reach, fraction, size);
      // Tiny steps that keep their direction and grow are no noise: they are the way out from a pole.
      const isNoise = size <= NOISY_STEP && size > NOISE.share * lastSize && (onward <= 0 || size < lastSize);
      if (isNoise && ++noisySteps >= NOISE.steps) return this.wary ? "stalled" : "optimal";
      if (metKink && size <= DIFFERENCED_STEP && size < lastSize) return metKink() ? "stalled" : "optimal";
      converging = fraction === 1 && size < Math.min(CONVERGING.size, CONVERGING.share * lastSize);
      lastSize = size;
    }
    return "stalled";
  }

  /** Solves the quadratic subproblem. Its step is exact where that is the model itself. */
  private findStep(reach: number): "exact" | "approximate" | "stalled" | "infeasible" {
    const { qp } = this;
    const definiteness = this.factor(reach);
    if (definiteness === null) return "stalled";
    // Beside a very long step, rounding can make dependent constraints seem to conflict.
    if (!qp.solve(this.active)) return definiteness === "floored" && reach > 1 ? this.findStep(1) : "infeasible";
    const isExact =
      this.actsQuadratic() && (definiteness === "definite" || (definiteness === "floored" && qp.removeFloor()));
    qp.readMultipliers(this.multipliers);
    this.active = qp.active.slice();
    return isExact && !this.leansOnCurvedRow() ? "exact" : "approximate";
  }

  /** Takes an exact step in full, unless a curved row gets in the way. */
  private finishesInOneStep(): boolean {
    const { at } = this;
    if (this.move(1) && at.curvedRows.every((row) => at.violation(row) === 0)) return true;
    this.move(0);
    return false;
  }

  private actsQuadratic(): boolean {
    return this.at.objectiveDegree <= 2 && !this.leansOnCurvedRow();
  }

  private leansOnCurvedRow(): boolean {
    return this.at.curvedRows.some((row) => this.multipliers[row] !== 0);
  }

  /** Next to a bound with an infinite slope, a step far below rounding can still be a large part of the way gone. */
  private isLeavingBound(): boolean {
    const { step, lower, upper } = this.qp;
    return step.some((move, i) => move > -LEAVING * lower[i] || -move > LEAVING * upper[i]);
  }

  private setUpConstraints(): void {
    const { at, qp, point } = this;
    const { starts, columns, values, rowCount } = at.rowSlopes;
    for (let row = 0; row < rowCount; row++) {
      let size = 0;
      let reach = 0;
      for (let k = starts[row]; k < starts[row + 1]; k++) {
        size += Math.abs(values[k] * point[columns[k]]);
        reach += Math.abs(values[k]);
      }
      qp.limits[row] = -at.rowValues[row];
      qp.noise[row] = Number.EPSILON * (size + LEAST_MAGNITUDE * reach);
      this.rowSizes[row] = size + LEAST_MAGNITUDE * reach;
      this.ceilings[row] = at.rowDegrees[row] > 1 ? size + reach + 2 * Math.abs(at.rowValues[row]) : Infinity;
    }
    for (let i = 0; i < point.length; i++) {
      qp.lower[i] = at.model.lower[i] - point[i];
      qp.upper[i] = at.model.upper[i] - point[i];
      qp.noise[rowCount + i] = qp.noise[rowCount + point.length + i] =
        Number.EPSILON * (Math.abs(point[i]) + LEAST_MAGNITUDE);
    }
  }

  private isOptimal(): boolean {
    const { at, qp, point, multipliers, floor: sizes } = this;
    const { rowSlopes, hessian } = at;
    for (let row = 0; row < multipliers.length; row++) {
      const error = multipliers[row] !== 0 ? Math.abs(at.rowValues[row]) : at.violation(row);
      if (error > STRICT_SHARE * EXACTNESS * this.rowSizes[row]) return false;
    }
    for (let i = 0; i < point.length; i++) {
      sizes[i] = Math.abs(at.gradient[i]);
      if (this.wary) continue;
      for (let k = hessian.starts[i]; k < hessian.starts[i + 1]; k++)
        sizes[i] += STRICT_SHARE * Math.abs(hessian.values[k] * point[hessian.columns[k]]);
    }
    for (let row = 0; row < multipliers.length; row++) {
      for (let k = rowSlopes.starts[row]; multipliers[row] !== 0 && k < rowSlopes.starts[row + 1]; k++) {
        sizes[rowSlopes.columns[k]] += Math.abs(multipliers[row] * rowSlopes.values[k]);
      }
    }
    const reduced = at.reducedGradient(multipliers);
    for (let i = 0; i < point.length; i++) {
      const held = reduced[i] > 0 ? qp.lower[i] === 0 : qp.upper[i] === 0;
      if (!held && Math.abs(reduced[i]) > EXACTNESS * sizes[i]) return false;
    }
    return true;
  }

  /** Factors the Hessian, and says what it was; if indefinite, a convex one stands in for it. Null if that fails. */
  private factor(reach: number): Definiteness | null {
    const { at, qp, point, floor } = this;
    const n = point.length;
    const { starts, columns, values } = at.hessian;
    const largest = maxNorm(values);
    let steepest = 0;
    for (let i = 0; i < n; i++) steepest = Math.max(steepest, Math.abs(at.gradient[i]) * unitOf(point[i]));
    let shift = 0;
    for (let attempt = 0; attempt < CONVEXIFYING.attempts; attempt++) {
      qp.hessian.fill(0);
      let negative = 0;
      for (let i = 0; i < n; i++) {
        for (let k = starts[i]; k < starts[i + 1]; k++) {
          qp.hessian[i * n + columns[k]] += values[k] / 2;
          qp.hessian[columns[k] * n + i] += values[k] / 2;
          if (columns[k] === i) negative = Math.max(negative, -values[k]);
        }
        const unit = unitOf(point[i]);
        floor[i] = steepest > FLOOR.leastGradient ? steepest / (reach * unit * unit) : FLOOR.ofLargest * largest || 1;
        qp.hessian[i * (n + 1)] += shift;
      }
      // Negative curvature across the active constraints does no harm, so it is cured without slowing the steps.
      if (attempt > 0) for (const constraint of this.active) qp.augment(constraint, CONVEXIFYING.normals * largest);
      const definiteness = qp.factor(floor);
      if (definiteness !== "indefinite") return attempt === 0 ? definiteness : "indefinite";
      if (attempt > 0)
        shift =
          shift === 0
            ? clamp(negative, CONVEXIFYING.leastShift * largest, CONVEXIFYING.mostShift * largest)
            : CONVEXIFYING.growth * shift;
    }
    return null;
  }

  private move(fraction: number): boolean {
    const { at, qp, point, previous } = this;
    const { lower, upper } = at.model;
    for (let i = 0; i < point.length; i++) {
      const step = fraction * qp.step[i];
      point[i] =
        step === qp.lower[i]
          ? lower[i]
          : step === qp.upper[i]
            ? upper[i]
            : clamp(previous[i] + step, lower[i], upper[i]);
    }
    return at.evaluate(point, this.multipliers);
  }

  private merit(): number {
    let merit = this.at.value;
    for (let row = 0; row < this.penalties.length; row++) merit += this.penalties[row] * this.at.violation(row);
    return merit;
  }

  /** Backtracks on the exact penalty function. Returns the fraction of the step taken; 0 for none. */
  private search(size: number): number {
    const { at, qp, multipliers, penalties } = this;
    for (let row = 0; row < penalties.length; row++) {
      const needed = LINE_SEARCH.penalty * Math.abs(multipliers[row]);
      penalties[row] = Math.max(needed, (penalties[row] + needed) / 2);
    }
    const merit = this.merit();
    const slope = Math.min(0, dot(at.gradient, qp.step) - (merit - at.value));
    const lagrangian = at.value + dot(multipliers, at.rowValues);
    const noise = EXACTNESS * Math.abs(merit);
    const trusted = this.isQuadratic || (size <= SAFE_STEP && !this.wary);
    for (let fraction = 1; fraction === 1 || fraction * size > NO_STEP; fraction *= LINE_SEARCH.factor) {
      let defined = this.move(fraction);
      // A bound on which the value or the slope is infinite is approached, and reached only from very near.
      if (fraction === 1 && (!defined || (!allFinite(at.gradient) && size > POLE.reachedFrom))) {
        fraction = POLE.fraction;
        defined = this.move(fraction);
      }
      if (!defined) continue;
      if (trusted) return fraction;
      if (this.ceilings.some((ceiling, row) => at.violation(row) > ceiling)) continue;
      if (this.merit() <= merit + LINE_SEARCH.decrease * fraction * slope + noise) return fraction;
      const bent = fraction === 1 && at.hasCurvedRows && at.value + dot(multipliers, at.rowValues) < lagrangian;
      if (bent && this.relaxedSteps-- > 0) return fraction;
    }
    this.move(0);
    return 0;
  }
}

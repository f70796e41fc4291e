import { checkDeadline } from "../../linear/deadline";
import type { SparseMatrix } from "../../linear/sparse";
import { flags, integers, maxNorm, zeros } from "../../linear/vector";
import { type Definiteness, WorkingSet } from "./working-set";

/** A violation below this part of the terms that make it up is rounding. */
const STEP_ROUNDING = 4e-16;
/** At a degenerate vertex rounding can make constraints inconsistent by this many times their noise. */
const INCONSISTENCY = 1e6;
/** A refinement that changes an entry by less than this part leaves an error far smaller still. */
const SETTLED = 1e-10;
/** A step that has shrunk by this factor is refined before it is trusted. */
const SHRINKAGE = 100;
/** A constraint that depends on the active ones gathers their errors, up to this many times its own. */
const DEPENDENT_SLACK = 100;
/** A multiplier that falls at less than this part of the fastest rate does so by rounding, and blocks no step. */
const NEGLIGIBLE_RATE = 1e-13;
/** The most changes of the active set, after which the method is taken to cycle. */
const CHANGES = { perConstraint: 20, spare: 100, betweenChecks: 64 };

/** A constraint's state. An excused one depends on the active ones, and is violated by rounding alone. */
const FREE = 0;
const ACTIVE = 1;
const EXCUSED = 2;

/**
 * Minimise ½dᵀHd + gᵀd subject to rows·d <= limits (or =) and lower <= d <= upper, by the dual active-set method of
 * Goldfarb and Idnani (1983), with a warm start and iterative refinement. The caller fills the public arrays.
 *
 * Constraints are numbered: the rows, then the lower bounds, then the upper bounds.
 */
export class QuadraticProgram {
  readonly hessian: Float64Array;
  readonly limits: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** By constraint: the rounding error of its limit. */
  readonly noise: Float64Array;
  readonly step: Float64Array;
  readonly active: number[] = [];
  private readonly n: number;
  private readonly m: number;
  private readonly set: WorkingSet;
  /** By position in `active`. */
  private readonly multipliers: Float64Array;
  private readonly shortfall: Float64Array;
  private readonly imbalance: Float64Array;
  private readonly saved: Float64Array;
  private readonly state: Uint8Array;
  private readonly rowLengths: Float64Array;
  private readonly unitColumns: Int32Array;
  private readonly unitValues: Float64Array;

  constructor(
    private readonly gradient: Float64Array,
    private readonly rows: SparseMatrix,
    private readonly equalities: Uint8Array,
  ) {
    const n = gradient.length;
    const m = rows.rowCount;
    this.n = n;
    this.m = m;
    this.set = new WorkingSet(n);
    this.hessian = zeros(n * n);
    this.limits = zeros(m);
    this.rowLengths = zeros(m);
    this.noise = zeros(m + 2 * n);
    this.state = flags(m + 2 * n);
    this.lower = zeros(n);
    this.upper = zeros(n);
    this.step = zeros(n);
    this.multipliers = zeros(n);
    this.shortfall = zeros(n);
    this.imbalance = zeros(n);
    this.saved = zeros(3 * n);
    this.unitColumns = integers(n).map((_, i) => i);
    this.unitValues = zeros(n).fill(1);
  }

  factor(floor: Float64Array): Definiteness {
    return this.set.factor(this.hessian, floor);
  }

  /** Call after `factor`. `guess` lists constraints that are likely to be active. False if there is no feasible step. */
  solve(guess: readonly number[]): boolean {
    const { m, n, rows } = this;
    this.active.length = 0;
    this.state.fill(FREE);
    for (let row = 0; row < m; row++) {
      let length = 0;
      for (let k = rows.starts[row]; k < rows.starts[row + 1]; k++) length += Math.abs(rows.values[k]);
      this.rowLengths[row] = length;
      if (this.equalities[row] === 1) this.assume(row);
    }
    // Bounds go first, since they keep the factors of a diagonal Hessian sparse.
    for (const constraint of guess) if (constraint >= m && this.state[constraint] === FREE) this.assume(constraint);
    for (const constraint of guess) if (constraint < m && this.state[constraint] === FREE) this.assume(constraint);
    this.solveAssumed();
    let refined = true;
    // The step's own error follows the largest size that it has had since it was last refined.
    let reach = maxNorm(this.step);
    for (let budget = CHANGES.perConstraint * (m + n) + CHANGES.spare; budget > 0; budget--) {
      if (budget % CHANGES.betweenChecks === 0) checkDeadline();
      const size = maxNorm(this.step);
      reach = Math.max(reach, size);
      const shrunk = !refined && reach > SHRINKAGE * size;
      const worst = shrunk ? -1 : this.mostViolated(refined ? 0 : reach);
      if (worst >= 0) {
        if (!this.enforce(worst, reach)) return false;
        refined = false;
      } else if (refined) {
        return true;
      } else {
        this.refine();
        for (let k = 0; shrunk && k < this.state.length; k++) if (this.state[k] === EXCUSED) this.state[k] = FREE;
        refined = true;
        reach = 0;
      }
    }
    return false;
  }

  /** After `solve` with raised pivots: tries for the solution with the true Hessian, on the same active set. */
  removeFloor(): boolean {
    const { n, hessian, step, multipliers, active, saved } = this;
    for (let i = 0; i < n; i++) {
      hessian[i * (n + 1)] -= this.set.raised[i];
      saved[i] = step[i];
      saved[n + i] = multipliers[i];
    }
    this.refine();
    for (let i = 0; i < n; i++) saved[2 * n + i] = step[i];
    this.refine();
    // Where the active set leaves a flat direction free, the refinements keep moving along it.
    let settled = true;
    for (let i = 0; i < n; i++)
      settled &&= Math.abs(step[i] - saved[2 * n + i]) <= SETTLED * Math.abs(step[i]) + this.noise[this.m + i];
    for (let k = 0; k < active.length; k++) settled &&= multipliers[k] >= 0 || this.isEquality(active[k]);
    if (settled && this.mostViolated(0) < 0) return true;
    for (let i = 0; i < n; i++) {
      step[i] = saved[i];
      multipliers[i] = saved[n + i];
    }
    return false;
  }

  /** The rows' multipliers. */
  readMultipliers(into: Float64Array): void {
    into.fill(0);
    for (let position = 0; position < this.active.length; position++) {
      const constraint = this.active[position];
      const multiplier = this.multipliers[position];
      if (constraint < this.m)
        into[constraint] = this.equalities[constraint] === 1 ? multiplier : Math.max(0, multiplier);
    }
  }

  /** Adds weight·aaᵀ/‖a‖² to the Hessian. That leaves the step unchanged as long as the constraint stays active. */
  augment(constraint: number, weight: number): void {
    const { n, m, hessian } = this;
    if (constraint >= m) {
      hessian[((constraint - m) % n) * (n + 1)] += weight;
      return;
    }
    const { starts, columns, values } = this.rows;
    let squares = 0;
    for (let k = starts[constraint]; k < starts[constraint + 1]; k++) squares += values[k] * values[k];
    for (let k = starts[constraint]; squares > 0 && k < starts[constraint + 1]; k++) {
      for (let j = starts[constraint]; j < starts[constraint + 1]; j++) {
        hessian[columns[k] * n + columns[j]] += (weight * values[k] * values[j]) / squares;
      }
    }
  }

  private isEquality(constraint: number): boolean {
    return constraint < this.m && this.equalities[constraint] === 1;
  }

  private excess(constraint: number): number {
    const { m, n, step } = this;
    if (constraint >= m + n) return step[constraint - m - n] - this.upper[constraint - m - n];
    if (constraint >= m) return this.lower[constraint - m] - step[constraint - m];
    const { starts, columns, values } = this.rows;
    let sum = 0;
    for (let k = starts[constraint]; k < starts[constraint + 1]; k++) sum += values[k] * step[columns[k]];
    return sum - this.limits[constraint];
  }

  private measure(constraint: number): number {
    const { m, n, rows } = this;
    if (constraint < m)
      return this.set.measure(rows.columns, rows.values, rows.starts[constraint], rows.starts[constraint + 1], 1);
    const i = (constraint - m) % n;
    return this.set.measure(this.unitColumns, this.unitValues, i, i + 1, constraint < m + n ? -1 : 1);
  }

  /** A constraint's rounding error, given that of the step's entries. */
  private tolerance(constraint: number, reach: number): number {
    const { m, step } = this;
    if (constraint >= m)
      return this.noise[constraint] + STEP_ROUNDING * Math.max(reach, Math.abs(step[(constraint - m) % this.n]));
    const { starts, columns, values } = this.rows;
    let size = reach * this.rowLengths[constraint];
    for (let k = starts[constraint]; k < starts[constraint + 1]; k++) size += Math.abs(values[k] * step[columns[k]]);
    return this.noise[constraint] + STEP_ROUNDING * size;
  }

  private mostViolated(reach: number): number {
    const { m, n, state, step, lower, upper, equalities, rowLengths } = this;
    let worst = -1;
    let deepest = 0;
    for (let constraint = 0; constraint < m + 2 * n; constraint++) {
      if (state[constraint] !== FREE) continue;
      const i = constraint - m;
      let excess = i < 0 ? this.excess(constraint) : i < n ? lower[i] - step[i] : step[i - n] - upper[i - n];
      if (excess < 0 && i < 0 && equalities[constraint] === 1) excess = -excess;
      if (!(excess > 0)) continue;
      const depth = i < 0 ? excess / rowLengths[constraint] : excess;
      if (depth > deepest && excess > this.tolerance(constraint, reach)) {
        worst = constraint;
        deepest = depth;
      }
    }
    return worst;
  }

  private assume(constraint: number): void {
    const outside = this.measure(constraint);
    if (outside > 0 && Number.isFinite(this.excess(constraint))) this.activate(constraint, outside, 0);
  }

  /** Solves with the assumed constraints as equalities, letting go of those that pull. */
  private solveAssumed(): void {
    const { active, multipliers } = this;
    for (;;) {
      this.step.fill(0);
      multipliers.fill(0);
      this.refine();
      const before = active.length;
      for (let position = before - 1; position >= 0; position--) {
        if (multipliers[position] < 0 && !this.isEquality(active[position])) this.release(position);
      }
      if (active.length === before) break;
    }
    if (active.length > 0) this.refine();
  }

  private enforce(constraint: number, reach: number): boolean {
    const { set, active, multipliers, step } = this;
    // Independent equalities are active from the start, so this one repeats them, or contradicts them.
    const stuck = (): boolean => {
      this.state[constraint] = EXCUSED;
      return (
        Math.abs(this.excess(constraint)) <=
        INCONSISTENCY * this.noise[constraint] + DEPENDENT_SLACK * this.tolerance(constraint, reach)
      );
    };
    if (this.isEquality(constraint)) return stuck();
    for (let multiplier = 0; ; ) {
      const outside = this.measure(constraint);
      const excess = this.excess(constraint);
      if (outside === 0 && multiplier === 0 && excess <= DEPENDENT_SLACK * this.tolerance(constraint, reach))
        return stuck();
      set.findDualDirection();
      const fullLength = outside > 0 ? Math.max(0, excess) / outside : Infinity;
      const blocking = this.firstToVanish(fullLength);
      const length = blocking < 0 ? fullLength : Math.max(0, multipliers[blocking] / set.dualDirection[blocking]);
      if (length === Infinity) return stuck();
      if (outside > 0) for (let i = 0; i < step.length; i++) step[i] -= length * set.primalDirection[i];
      for (let k = 0; k < active.length; k++) multipliers[k] -= length * set.dualDirection[k];
      multiplier += length;
      if (blocking < 0) {
        this.activate(constraint, outside, multiplier);
        return true;
      }
      this.release(blocking);
    }
  }

  /** The ratio test: the position of the inequality whose multiplier reaches 0 first within `longest`, or −1. */
  private firstToVanish(longest: number): number {
    const { active, multipliers } = this;
    const rates = this.set.dualDirection;
    let fastest = 0;
    for (let k = 0; k < active.length; k++) fastest = Math.max(fastest, Math.abs(rates[k]) * this.lengthOf(active[k]));
    let blocking = -1;
    for (let k = 0, length = longest; k < active.length; k++) {
      if (rates[k] * this.lengthOf(active[k]) <= NEGLIGIBLE_RATE * fastest || this.isEquality(active[k])) continue;
      if (multipliers[k] / rates[k] >= length) continue;
      length = Math.max(0, multipliers[k] / rates[k]);
      blocking = k;
    }
    return blocking;
  }

  private lengthOf(constraint: number): number {
    return constraint < this.m ? this.rowLengths[constraint] : 1;
  }

  private activate(constraint: number, outside: number, multiplier: number): void {
    this.set.add(outside);
    this.multipliers[this.active.length] = multiplier;
    this.active.push(constraint);
    this.state[constraint] = ACTIVE;
  }

  private release(position: number): void {
    this.set.drop(position);
    this.state[this.active[position]] = FREE;
    this.multipliers.copyWithin(position, position + 1);
    this.active.splice(position, 1);
  }

  /** One Newton step on the optimality conditions of the active set. */
  private refine(): void {
    const { n, m, hessian, step, imbalance, active, multipliers } = this;
    const { starts, columns, values } = this.rows;
    for (let i = 0; i < n; i++) {
      let sum = this.gradient[i];
      if (this.set.isDiagonal) sum += hessian[i * (n + 1)] * step[i];
      else for (let j = 0; j < n; j++) sum += hessian[i * n + j] * step[j];
      imbalance[i] = -sum;
    }
    for (let position = 0; position < active.length; position++) {
      const constraint = active[position];
      const multiplier = multipliers[position];
      this.shortfall[position] = -this.excess(constraint);
      if (constraint >= m) imbalance[(constraint - m) % n] += constraint < m + n ? multiplier : -multiplier;
      else
        for (let k = starts[constraint]; k < starts[constraint + 1]; k++)
          imbalance[columns[k]] -= multiplier * values[k];
    }
    this.set.correct(imbalance, this.shortfall, step, multipliers);
    for (const constraint of active) {
      if (constraint >= m)
        step[(constraint - m) % n] = (constraint < m + n ? this.lower : this.upper)[(constraint - m) % n];
    }
  }
}

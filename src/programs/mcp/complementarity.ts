import type { Graph } from "../../expression/graph/graph";
import type { Node } from "../../expression/graph/nodes";
import { degrees } from "../../expression/graph/traversal";
import { Jacobian } from "../../expression/passes/jacobian";
import { Tape } from "../../expression/passes/tape";
import { checkDeadline, countWork } from "../../linear/deadline";
import { createLinearSolver } from "../../linear/solver";
import type { LinearSolver } from "../../linear/sparse";
import { allFinite, type Box, clamp, copyOf, filled, flags, integers, offBounds, zeros } from "../../linear/vector";
import { ACCEPTABLE, EXACT } from "../tolerances";
import { multiply, multiplyTransposed, termSizes } from "./lifted-matrix";

/** Where a derivative is infinite on a bound, it is taken this far inside. */
const NUDGE = 1e-9;

export { ACCEPTABLE, EXACT };

/** In units: what is nearer than this to a bound or to 0 may be put there. */
const SNAP = 1e-14;
/** In a row's scale its value counts this much beside its slopes, so that a constant row has one too. */
const VALUE_WEIGHT = 0.01;
/** A multiplier is sized as if the terms that it balances were at least this share of the mean. */
const LEAST_BALANCED = 1e-3;

/** For each entry of the matrix: the counted work of a factorisation, with the step that goes with it. */
const FACTORING_COST = 30;

/** The best point of an attempt. */
export interface Attempt {
  readonly point: Float64Array;
  readonly residual: number;
  /** Whether it was given up for following F outwards as that fades to 0. */
  readonly hasFaded?: boolean;
}

/** Factors for the functions, and sizes of the unknowns. */
export interface Equilibration {
  readonly rows: Float64Array;
  readonly columns: Float64Array;
}

/** How F behaves around a point. */
export interface Scale {
  readonly slope: Float64Array;
  readonly units: Float64Array;
  /** By entry: how much it changes when each unknown moves by its unit. */
  readonly sizes: Float64Array;
}

/** Yields each iterate. */
export type Steps = Generator<Attempt, Attempt, void>;

/** Where each kind of unknown ends: the user's, lifted maxima, and the directions of norms. Multipliers follow. */
export interface Kinds {
  readonly own: number;
  readonly lifted: number;
  readonly primal: number;
}

/** A solver for the Jacobian's pattern with the whole diagonal, and where each row and its diagonal entry are in `values`. */
interface ShiftedSystem {
  readonly linear: LinearSolver;
  readonly values: Float64Array;
  readonly starts: Int32Array;
  readonly diagonal: Int32Array;
}

function shiftedValues(
  jacobian: Jacobian,
  shift: Float64Array,
  { values, starts, diagonal }: ShiftedSystem,
): Float64Array {
  const { starts: rows, values: slopes, rowCount } = jacobian;
  for (let row = 0; row < rowCount; row++) {
    values[diagonal[row]] = 0;
    const offset = starts[row] - rows[row];
    for (let k = rows[row], end = rows[row + 1]; k < end; k++) values[k + offset] = slopes[k];
    // An aggregate's row says that its change is that of its terms.
    values[diagonal[row]] += row < shift.length ? shift[row] : -1;
  }
  return values;
}

/** The mixed complementarity problem: z in a box, with F(z) >= 0 at a lower bound, <= 0 at an upper one, 0 between. */
export class Complementarity implements Box {
  readonly size: number;
  readonly tape: Tape;
  readonly jacobian: Jacobian;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** After `linearize`: the size against which each unknown is measured, and Σ|∂F|·unit for each function. */
  readonly units: Float64Array;
  readonly rowSizes: Float64Array;
  private solver: ShiftedSystem | null = null;
  private affineRows: Uint8Array | null = null;
  private hasCurvedRow = false;
  /** The point of the last `linearize`, unless the tape has left it. */
  private linearizedAt: Float64Array | null = null;
  /** How often F has been evaluated. */
  evaluations = 0;

  /** `domain` holds nodes that must be finite for F to count as defined, such as the costs whose gradients it is. */
  constructor(
    readonly graph: Graph,
    readonly unknowns: Int32Array,
    readonly functions: Int32Array,
    box: Box,
    readonly kinds: Kinds,
    readonly domain: readonly Node[] = [],
  ) {
    this.size = unknowns.length;
    this.lower = box.lower;
    this.upper = box.upper;
    this.tape = new Tape(graph, domain.length === 0 ? functions : [...functions, ...domain]);
    this.jacobian = new Jacobian(this.tape, functions, unknowns, true);
    this.units = filled(this.size, 1);
    this.rowSizes = zeros(this.size);
  }

  /** Whether one function is affine in the unknowns. */
  isAffineRow(row: number): boolean {
    if (!this.affineRows) {
      const degree = degrees(this.graph, this.tape.order, this.unknowns);
      this.affineRows = flags(this.size);
      for (let i = 0; i < this.size; i++) this.affineRows[i] = Number(degree[this.functions[i]] <= 1);
      this.hasCurvedRow = this.affineRows.includes(0);
    }
    return this.affineRows[row] === 1;
  }

  get isAffine(): boolean {
    return this.isAffineRow(0) && !this.hasCurvedRow;
  }

  /** Whether an unknown has no bound, so that its function must be 0. */
  isFree(i: number): boolean {
    return this.lower[i] === -Infinity && this.upper[i] === Infinity;
  }

  /** False where F is not defined. */
  evaluate(point: Float64Array, into: Float64Array): boolean {
    this.evaluations++;
    this.linearizedAt = null;
    return allFinite(this.tape.load(this.unknowns, point).run().read(into)) && this.isDefined;
  }

  /** Whether all of the domain was finite in the tape's last run. */
  get isDefined(): boolean {
    const { domain, tape } = this;
    for (let k = 0; k < domain.length; k++) if (!Number.isFinite(tape.values[domain[k]])) return false;
    return true;
  }

  /** For the point last evaluated, where F is `values`. */
  linearize(point: Float64Array, values: Float64Array): void {
    const { jacobian } = this;
    const isSmooth = allFinite(jacobian.update().values);
    this.linearizedAt = isSmooth ? point : null;
    if (!isSmooth) {
      this.tape.load(this.unknowns, offBounds(point, this, NUDGE)).run();
      const slopes = jacobian.update().values;
      for (let k = 0; k < slopes.length; k++) if (!Number.isFinite(slopes[k])) slopes[k] = 0;
    }
    this.chooseUnits(point, values);
    termSizes(jacobian, point, this.units, this.kinds.own, this.rowSizes);
  }

  /** F with its sizes, if the system has just been linearised at this very point. Code may hide a kink there. */
  scaleAt(point: Float64Array): Scale | null {
    if (point !== this.linearizedAt || this.graph.blackBoxes.length > 0) return null;
    return { slope: this.tape.read(zeros(this.size)), units: copyOf(this.units), sizes: copyOf(this.rowSizes) };
  }

  /** The natural residual, with each function and unknown in its own unit. Call after `linearize`. */
  residual(point: Float64Array, values: Float64Array): number {
    const { units, rowSizes, lower, upper } = this;
    let worst = 0;
    for (let i = 0; i < point.length; i++) {
      const push = values[i] === 0 ? 0 : clamp(values[i] / rowSizes[i], -1, 1);
      worst = Math.max(
        worst,
        Math.abs(clamp(push, (point[i] - upper[i]) / units[i], (point[i] - lower[i]) / units[i])),
      );
    }
    return worst;
  }

  /** A point with its residual, which is infinite where F is not defined. */
  attemptAt(point: Float64Array): Attempt {
    const values = zeros(this.size);
    if (!this.evaluate(point, values)) return { point, residual: Infinity };
    this.linearize(point, values);
    return { point, residual: this.residual(point, values) };
  }

  /** The attempt with entries such as 1e-30 put onto the bound or the 0 that they stand for, if that is no worse. */
  tidied(attempt: Attempt): Attempt {
    const { lower, upper, units } = this;
    if (attempt.residual > ACCEPTABLE) return attempt;
    const point = attempt.point.slice();
    let changed = false;
    for (let i = 0; i < point.length; i++) {
      const near = SNAP * units[i];
      if (point[i] - lower[i] < near) point[i] = lower[i];
      else if (upper[i] - point[i] < near) point[i] = upper[i];
      else if (Math.abs(point[i]) < near) point[i] = 0;
      changed ||= point[i] !== attempt.point[i];
    }
    const snapped = changed ? this.attemptAt(point) : attempt;
    return snapped.residual <= 2 * Math.max(attempt.residual, EXACT) ? snapped : attempt;
  }

  /** Scales for which rows·J·columns has row and column sums near 1. Call after `linearize`. */
  equilibrate(values: Float64Array, rounds: number): Equilibration {
    const { size, jacobian } = this;
    const columns = this.units.slice();
    const rows = zeros(size);
    const sums = zeros(size);
    for (let round = 0; ; round++) {
      multiply(jacobian, columns, sums, true);
      for (let i = 0; i < size; i++) rows[i] = 1 / (sums[i] + VALUE_WEIGHT * Math.abs(values[i]) || 1);
      if (round === rounds) return { rows, columns };
      multiplyTransposed(jacobian, rows, sums, true);
      for (let i = 0; i < size; i++) if (sums[i] > 0) columns[i] = 1 / sums[i];
    }
  }

  /** Factors J + diag(shift). */
  factor(shift: Float64Array): boolean {
    checkDeadline();
    this.solver ??= this.analyse();
    countWork(FACTORING_COST * this.solver.values.length);
    return this.solver.linear.factor(shiftedValues(this.jacobian, shift, this.solver));
  }

  /** In place. False if the result is not finite. */
  solve(vector: Float64Array, acceptedError?: number): boolean {
    const { size, jacobian } = this;
    const padded = jacobian.rowCount === size ? vector : zeros(jacobian.rowCount);
    if (padded !== vector) padded.set(vector);
    this.solver?.linear.solve(padded, acceptedError);
    if (padded !== vector) vector.set(padded.subarray(0, size));
    return allFinite(vector);
  }

  private analyse(): ShiftedSystem {
    const { jacobian } = this;
    const { rowCount } = jacobian;
    const starts = integers(rowCount + 1);
    const diagonal = integers(rowCount).fill(-1);
    const columns = integers(jacobian.columns.length + rowCount);
    let count = 0;
    for (let row = 0; row < rowCount; row++) {
      for (let k = jacobian.starts[row]; k < jacobian.starts[row + 1]; k++) {
        if (jacobian.columns[k] === row) diagonal[row] = count;
        columns[count++] = jacobian.columns[k];
      }
      if (diagonal[row] < 0) {
        diagonal[row] = count;
        columns[count++] = row;
      }
      starts[row + 1] = count;
    }
    const linear = createLinearSolver({ rowCount, columnCount: rowCount, starts, columns: columns });
    return { linear, values: zeros(count), starts, diagonal };
  }

  private chooseUnits(point: Float64Array, values: Float64Array): void {
    const { units, size } = this;
    const { own, lifted, primal } = this.kinds;
    for (let i = 0; i < size; i++)
      units[i] = Math.max(i < own || (i >= lifted && i < primal) ? 1 : 0, Math.abs(point[i]));
    if (lifted > own) this.chooseUnitsOfMaxima();
    if (size > primal) this.chooseUnitsOfMultipliers(values);
  }

  /** A lifted maximum is as large as its pieces, whose rows hold it with the weight 1. */
  private chooseUnitsOfMaxima(): void {
    const { units, rowSizes, size } = this;
    const { own, lifted, primal } = this.kinds;
    const { starts, columns, values: slopes } = this.jacobian;
    multiply(this.jacobian, units, rowSizes, true);
    for (let row = primal; row < size; row++) {
      for (let k = starts[row]; k < starts[row + 1]; k++) {
        const column = columns[k];
        if (column >= own && column < lifted && slopes[k] === 1)
          units[column] = Math.max(units[column], rowSizes[row] / 2);
      }
    }
    for (let i = own; i < lifted; i++) units[i] ||= 1;
  }

  /** A multiplier's unit makes its term in the Lagrangian as large as the other terms in the same unknowns. */
  private chooseUnitsOfMultipliers(values: Float64Array): void {
    const { units, rowSizes: terms, size } = this;
    const { primal } = this.kinds;
    const { starts, columns } = this.jacobian;
    multiply(this.jacobian, units, terms, true);
    let meanTerm = 0;
    for (let i = 0; i < primal; i++) {
      terms[i] = (terms[i] + Math.abs(values[i])) * units[i];
      meanTerm += terms[i] / primal;
    }
    for (let row = primal; row < size; row++) {
      let balanced = 0;
      for (let k = starts[row]; k < starts[row + 1]; k++) if (columns[k] < primal) balanced += terms[columns[k]];
      const unit = (Math.max(balanced, LEAST_BALANCED * meanTerm) || 1) / (terms[row] + Math.abs(values[row]) || 1);
      units[row] = Math.max(units[row], unit);
    }
  }
}

/** Runs an attempt to its end. */
export function finish(steps: Steps): Attempt {
  for (;;) {
    const next = steps.next();
    if (next.done) return next.value;
  }
}

import { countWork } from "../../linear/deadline";
import { zeros } from "../../linear/vector";

/** A normal is dependent on the working set when less than this part of it lies outside their span. */
const INDEPENDENCE = 1e-11;
/** A pivot below this part of its diagonal entry is rounding. */
const PIVOT_NOISE = 1e-13;
/** A pivot that is negative by more than this part of it shows a direction of negative curvature. */
const NEGATIVE_PIVOT = 1e-9;

export type Definiteness = "definite" | "floored" | "indefinite";

/**
 * The factors of Goldfarb and Idnani (1983) for a Hessian H and the normals N of the active constraints:
 * JᵀHJ = I and JᵀN = [R; 0].
 */
export class WorkingSet {
  count = 0;
  /** Whether the Hessian last factored is. */
  isDiagonal = false;
  /** Column k of J is stored as row k. */
  private readonly basis: Float64Array;
  /** Column k of R is stored as row k. */
  private readonly triangle: Float64Array;
  private readonly cholesky: Float64Array;
  /** Jᵀ·normal, for the normal last measured. */
  private readonly coordinates: Float64Array;
  /** How the point and the multipliers move, negated, as that normal's multiplier grows. */
  readonly primalDirection: Float64Array;
  readonly dualDirection: Float64Array;

  /** What `factor` added to the diagonal. */
  readonly raised: Float64Array;

  constructor(private readonly n: number) {
    this.raised = zeros(n);
    this.basis = zeros(n * n);
    this.triangle = zeros(n * n);
    this.cholesky = zeros(n * n);
    this.coordinates = zeros(n);
    this.primalDirection = zeros(n);
    this.dualDirection = zeros(n);
  }

  /** Empties the set. A pivot below `floor` is raised to it, by adding to the diagonal of `hessian`. */
  factor(hessian: Float64Array, floor: Float64Array): Definiteness {
    const { n, cholesky, basis } = this;
    countWork((n * n * n) / 8);
    let verdict: Definiteness = "definite";
    this.count = 0;
    this.isDiagonal = true;
    basis.fill(0);
    this.raised.fill(0);
    for (let i = 0; i < n; i++) {
      const row = i * n;
      let first = 0;
      while (first < i && hessian[row + first] === 0) cholesky[row + first++] = 0;
      this.isDiagonal &&= first === i;
      let pivot = hessian[row + i];
      for (let j = first; j < i; j++) {
        let entry = hessian[row + j];
        for (let k = first; k < j; k++) entry -= cholesky[row + k] * cholesky[j * n + k];
        entry /= cholesky[j * n + j];
        cholesky[row + j] = entry;
        pivot -= entry * entry;
        for (let k = 0; k <= j; k++) basis[row + k] -= entry * basis[j * n + k];
      }
      const least = Math.max(floor[i], PIVOT_NOISE * hessian[row + i]);
      if (!(pivot >= least)) {
        if (!(pivot >= -Math.max(floor[i], NEGATIVE_PIVOT * hessian[row + i]))) return "indefinite";
        hessian[row + i] += least - pivot;
        this.raised[i] = least - pivot;
        pivot = least;
        verdict = "floored";
      }
      const root = Math.sqrt(pivot);
      cholesky[row + i] = root;
      basis[row + i] = 1;
      for (let k = 0; k <= i; k++) basis[row + k] /= root;
    }
    return verdict;
  }

  /** Takes up the normal sign·values[from..to]. Returns its squared length outside the set's span; 0 if it has none. */
  measure(columns: Int32Array, values: Float64Array, from: number, to: number, sign: number): number {
    const { n, count, basis, coordinates, primalDirection } = this;
    countWork(n * (n + to - from));
    let inside = 0;
    let outside = 0;
    for (let i = 0; i < n; i++) primalDirection[i] = 0;
    for (let k = 0; k < n; k++) {
      const row = k * n;
      let sum = 0;
      for (let entry = from; entry < to; entry++) sum += basis[row + columns[entry]] * values[entry];
      sum *= sign;
      coordinates[k] = sum;
      if (k < count) {
        inside += sum * sum;
      } else if (sum !== 0) {
        outside += sum * sum;
        for (let i = 0; i < n; i++) primalDirection[i] += sum * basis[row + i];
      }
    }
    return outside > INDEPENDENCE * INDEPENDENCE * inside ? outside : 0;
  }

  /** Sets `dualDirection` for the normal last measured. */
  findDualDirection(): void {
    for (let k = 0; k < this.count; k++) this.dualDirection[k] = this.coordinates[k];
    this.backSubstitute(this.dualDirection);
  }

  /** Adds the normal last measured, by one reflection. `outside` is what `measure` returned. */
  add(outside: number): void {
    const { n, count, basis, coordinates, primalDirection: mirror, triangle } = this;
    const length = coordinates[count] < 0 ? -Math.sqrt(outside) : Math.sqrt(outside);
    for (let i = 0; i < n; i++) mirror[i] += length * basis[count * n + i];
    coordinates[count] += length;
    const scale = 1 / (length * coordinates[count]);
    for (let k = count; k < n; k++) {
      const factor = scale * coordinates[k];
      if (factor !== 0) for (let i = 0; i < n; i++) basis[k * n + i] -= factor * mirror[i];
    }
    for (let k = 0; k < count; k++) triangle[count * n + k] = coordinates[k];
    triangle[count * n + count] = -length;
    this.count++;
  }

  /** Removes a normal; those after it move up. */
  drop(position: number): void {
    const { n, basis, triangle } = this;
    const count = --this.count;
    triangle.copyWithin(position * n, (position + 1) * n, (count + 1) * n);
    for (let k = position; k < count; k++) {
      const top = triangle[k * n + k];
      const bottom = triangle[k * n + k + 1];
      const length = Math.sqrt(top * top + bottom * bottom);
      const cosine = top / length;
      const sine = bottom / length;
      for (let at = k * n + k; at < count * n; at += n) {
        const upper = triangle[at];
        triangle[at] = cosine * upper + sine * triangle[at + 1];
        triangle[at + 1] = cosine * triangle[at + 1] - sine * upper;
      }
      for (let at = k * n; at < (k + 1) * n; at++) {
        const upper = basis[at];
        basis[at] = cosine * upper + sine * basis[at + n];
        basis[at + n] = cosine * basis[at + n] - sine * upper;
      }
    }
  }

  /** Adds to `point` and `multipliers` the solution of H·δ + N·ε = imbalance, Nᵀ·δ = shortfall. Overwrites `shortfall`. */
  correct(imbalance: Float64Array, shortfall: Float64Array, point: Float64Array, multipliers: Float64Array): void {
    const { n, count, basis, triangle, dualDirection } = this;
    countWork(2 * n * n);
    for (let k = 0; k < n; k++) {
      let move = 0;
      for (let i = 0; i < n; i++) move += basis[k * n + i] * imbalance[i];
      if (k < count) {
        let rest = shortfall[k];
        for (let j = 0; j < k; j++) rest -= triangle[k * n + j] * shortfall[j];
        shortfall[k] = rest / triangle[k * n + k];
        dualDirection[k] = move - shortfall[k];
        move = shortfall[k];
      }
      if (move !== 0) for (let i = 0; i < n; i++) point[i] += move * basis[k * n + i];
    }
    this.backSubstitute(dualDirection);
    for (let k = 0; k < count; k++) multipliers[k] += dualDirection[k];
  }

  private backSubstitute(vector: Float64Array): void {
    const { n, triangle } = this;
    for (let k = this.count - 1; k >= 0; k--) {
      const entry = vector[k] / triangle[k * n + k];
      vector[k] = entry;
      for (let j = 0; j < k; j++) vector[j] -= entry * triangle[k * n + j];
    }
  }
}

import { type Box, integers, zeros } from "../../linear/vector";

/** A step of the unknowns and of the bounds' multipliers. */
export interface Direction {
  readonly primal: Float64Array;
  readonly dual: Float64Array;
  /** What it aims each product slack·dual at. */
  readonly targets: Float64Array;
  /** The fraction of it at which a slack or a multiplier reaches 0. */
  readonly longest: number;
}

/** The finite bounds, each with its slack and multiplier. */
export class Barriers {
  readonly count: number;
  readonly index: Int32Array;
  /** +1 for a lower bound and −1 for an upper one. */
  readonly side: Int8Array;
  readonly slack: Float64Array;
  readonly dual: Float64Array;
  /** Each product slack·dual aims at μ times its first value, so the path does not depend on units. */
  readonly weight: Float64Array;

  constructor({ lower, upper }: Box, point: Float64Array, firstDual: (i: number, slack: number) => number) {
    const bounds: number[] = [];
    for (let i = 0; i < point.length; i++) {
      if (lower[i] < point[i] && lower[i] > -Infinity) bounds.push(i + 1);
      if (upper[i] > point[i] && upper[i] < Infinity) bounds.push(-i - 1);
    }
    this.count = bounds.length;
    this.index = integers(this.count);
    this.side = new Int8Array(this.count);
    [this.slack, this.dual, this.weight] = Array.from({ length: 3 }, () => zeros(this.count));
    for (let b = 0; b < this.count; b++) {
      const i = Math.abs(bounds[b]) - 1;
      this.index[b] = i;
      this.side[b] = Math.sign(bounds[b]);
      this.slack[b] = bounds[b] > 0 ? point[i] - lower[i] : upper[i] - point[i];
      this.dual[b] = firstDual(i, this.slack[b]);
      this.weight[b] = this.slack[b] * this.dual[b];
    }
  }

  /** The mean of the products, each relative to its weight. */
  get mu(): number {
    const { count, slack, dual, weight } = this;
    let sum = 0;
    for (let b = 0; b < count; b++) sum += (slack[b] * dual[b]) / (weight[b] * count);
    return sum;
  }

  /** One product after `fraction` of a step. */
  product(b: number, { primal, dual }: Direction, fraction: number): number {
    return (this.slack[b] + fraction * this.side[b] * primal[this.index[b]]) * (this.dual[b] + fraction * dual[b]);
  }

  muAfter(direction: Direction, fraction: number): number {
    let sum = 0;
    for (let b = 0; b < this.count; b++) sum += this.product(b, direction, fraction) / (this.weight[b] * this.count);
    return sum;
  }

  /** Adds each dual/slack to a diagonal, in place. */
  addCurvature(diagonal: Float64Array): Float64Array {
    for (let b = 0; b < this.count; b++) diagonal[this.index[b]] += this.dual[b] / this.slack[b];
    return diagonal;
  }

  /** Keeps each unknown's entry below its slack/weight, in place. */
  capBySlack(vector: Float64Array): Float64Array {
    const { count, index, slack, weight } = this;
    for (let b = 0; b < count; b++) vector[index[b]] = Math.min(vector[index[b]], slack[b] / weight[b]);
    return vector;
  }

  /** Adds each target/slack to a right side, in place. */
  addTargets(vector: Float64Array, targets: Float64Array): Float64Array {
    const { count, index, side, slack } = this;
    for (let b = 0; b < count; b++) vector[index[b]] += (side[b] * targets[b]) / slack[b];
    return vector;
  }

  /** Subtracts the multipliers after `fraction` of a step from the functions, in place. */
  subtractDuals(vector: Float64Array, direction: Direction, fraction: number): Float64Array {
    const { count, index, side, dual } = this;
    for (let b = 0; b < count; b++) vector[index[b]] -= side[b] * (dual[b] + fraction * direction.dual[b]);
    return vector;
  }

  /** Adds the multipliers' steps to that of the unknowns. */
  complete(primal: Float64Array, targets: Float64Array): Direction {
    const dual = zeros(this.count);
    return { primal, dual, targets, longest: this.fillDualStep(primal, targets, dual) };
  }

  /** Returns the longest fraction of the step. */
  private fillDualStep(primal: Float64Array, targets: Float64Array, dualStep: Float64Array): number {
    const { count, index, side, slack, dual } = this;
    let longest = Infinity;
    for (let b = 0; b < count; b++) {
      const move = side[b] * primal[index[b]];
      dualStep[b] = (targets[b] - dual[b] * move) / slack[b] - dual[b];
      if (move < 0) longest = Math.min(longest, -slack[b] / move);
      if (dualStep[b] < 0) longest = Math.min(longest, -dual[b] / dualStep[b]);
    }
    return longest;
  }

  advance({ primal, dual }: Direction, fraction: number): void {
    for (let b = 0; b < this.count; b++) {
      this.slack[b] += fraction * this.side[b] * primal[this.index[b]];
      this.dual[b] += fraction * dual[b];
    }
  }
}

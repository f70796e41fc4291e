import { degrees } from "../../expression/graph/traversal";
import { memoized } from "../../linear/memoized";
import { clampInto, gathered, integers, zeros } from "../../linear/vector";
import { Complementarity } from "./complementarity";
import { scalesFromData } from "./scaling";

/** A constant row holds if it is off by no more than this many times its rounding error. */
const ROUNDINGS = 4;

/**
 * A problem without its fixed unknowns, and without the multipliers of constraints that only those enter. Nothing is
 * differentiated in a fixed unknown, so it may sit where a slope is infinite, as 0 does under a square root.
 */
export class Presolved {
  readonly system: Complementarity;
  /** The position in the whole problem of each unknown that is left. */
  readonly kept: Int32Array;
  /** A point of the whole problem that holds the values of those taken out. */
  private readonly settled: Float64Array;

  constructor(private readonly whole: Complementarity) {
    const { graph, unknowns, functions, lower, upper, kinds, size } = whole;
    const positions = integers(size);
    this.settled = zeros(size);
    let count = 0;
    for (let i = 0; i < size; i++) {
      if (lower[i] === upper[i]) this.settled[i] = lower[i];
      else positions[count++] = i;
    }
    if (count === size) {
      this.kept = positions;
      this.system = whole;
      return;
    }
    const free = positions.subarray(0, count);
    const nodesAt = (nodes: Int32Array, at: Int32Array): Int32Array => at.map((i) => nodes[i]);
    const degree = degrees(graph, whole.tape.order, nodesAt(unknowns, free));
    const { values } = whole.tape.load(unknowns, this.settled).run();
    const errors = whole.tape.roundingErrors();
    const isEmptyRow = (i: number): boolean => {
      const node = functions[i];
      const violation = lower[i] === 0 ? -values[node] : Math.abs(values[node]);
      return i >= kinds.primal && degree[node] === 0 && violation <= ROUNDINGS * errors[node];
    };
    const kept = free.filter((i) => !isEmptyRow(i));
    const countBelow = (end: number): number => kept.reduce((count, i) => count + Number(i < end), 0);
    this.kept = kept;
    this.system = new Complementarity(
      graph,
      nodesAt(unknowns, kept),
      nodesAt(functions, kept),
      { lower: this.reduce(lower), upper: this.reduce(upper) },
      { own: countBelow(kinds.own), lifted: countBelow(kinds.lifted), primal: countBelow(kinds.primal) },
      whole.domain,
    );
    this.system.tape.load(unknowns, this.settled);
  }

  /** The scales that the whole problem's affine rows give. The market of a numeraire may be the only one to size its good. */
  scalesOfWhole(point: Float64Array): Float64Array | null {
    const { whole } = this;
    if (whole === this.system) return null;
    const isAffine = (row: number): boolean => row >= whole.size || whole.isAffineRow(row);
    const origin = clampInto(new Float64Array(whole.size), whole);
    const atOrigin = whole.tape.load(whole.unknowns, origin).run().read(new Float64Array(whole.size));
    whole.tape.load(whole.unknowns, this.expand(point)).run();
    const constants = atOrigin.map((value, i) => (isAffine(i) ? value : 0));
    return this.reduce(scalesFromData(whole.jacobian.update(), constants, { usesRow: isAffine }).columns);
  }

  reduce(point: Float64Array): Float64Array {
    return this.kept.length === point.length ? point : gathered(point, this.kept);
  }

  expand(point: Float64Array): Float64Array {
    const { kept, settled } = this;
    if (kept.length === settled.length) return point;
    const whole = settled.slice();
    for (let k = 0; k < kept.length; k++) whole[kept[k]] = point[k];
    return whole;
  }
}

/** For a system whose bounds and parameters never change. */
export const presolved = memoized((whole: Complementarity) => new Presolved(whole));

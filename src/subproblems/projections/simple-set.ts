import { allFinite, type Box, clamp, clampInto, zeros } from "../../linear/vector";
import type { Problem } from "../../problem/problem";
import type { LocalSolution } from "../../programs/model";
import { perProblem } from "../cache";
import { feasibleSetOf } from "../feasible-set";
import { Ball } from "./ball";
import type { Factor, Tilt } from "./factor";
import { type RowShape, RowShapes } from "./row-shapes";
import { Slab } from "./slab";
import { TaxicabBall } from "./taxicab-ball";

/** A step this many times the size of its centre rounds away the centre's last digits. */
const LONG_STEP = 16;

/** A factor, with the rows of K that it stands for. */
interface Part {
  factor: Factor;
  readonly shape: RowShape;
  readonly row: number;
  /** The row that bounds the same sum from the other side, or −1. It takes the negative multipliers. */
  opposite: number;
}

/** A K that is a product of sets with a closed-form projection, each within its box. */
export class SimpleSet {
  /** Whether some unknown is in no row. */
  private readonly hasLooseUnknowns: boolean;

  constructor(
    private readonly box: Box,
    private readonly parts: readonly Part[],
    private readonly rowCount: number,
  ) {
    this.hasLooseUnknowns = parts.reduce((tied, { factor }) => tied + factor.positions.length, 0) < box.lower.length;
  }

  /** The projection of centre − length·slope. Null where `minimize`, which takes longer, is needed to keep its digits. */
  step(centre: Float64Array, length: number, slope: Float64Array): Float64Array | null {
    const { lower, upper } = this.box;
    const point = zeros(centre.length);
    let moves = 0;
    if (this.parts.length === 0) {
      for (let i = 0; i < point.length; i++) {
        moves += Math.abs(slope[i]);
        point[i] = clamp(centre[i] - length * slope[i], lower[i], upper[i]);
      }
      return moves < Infinity ? point : null;
    }
    let size = 0;
    for (let i = 0; i < point.length; i++) {
      moves += Math.abs(slope[i]);
      size += Math.abs(centre[i]);
      point[i] = centre[i] - length * slope[i];
    }
    return length * moves <= LONG_STEP * size && this.project(point) ? point : null;
  }

  /** In place. False, with `point` spoilt, where no projection was found. */
  project(point: Float64Array): boolean {
    const { parts, box } = this;
    for (let p = 0; p < parts.length; p++) if (Number.isNaN(parts[p].factor.project(point, box))) return false;
    if (this.hasLooseUnknowns) clampInto(point, box);
    return true;
  }

  /** The minimum of `tilt` over K's part within a box. Null where the closed forms do not reach. */
  minimize(tilt: Tilt, box: Box = this.box): LocalSolution | null {
    const { centre, metric } = tilt;
    if (this.parts.length > 0 && metric.some((entry) => entry > 0 !== metric[0] > 0)) return null;
    const point = minimumInBox(tilt, box);
    const multipliers = zeros(this.rowCount);
    const signed: number[] = [];
    for (const { factor, shape, row, opposite } of this.parts) {
      const multiplier = factor.minimize(tilt, box, point);
      if (!Number.isFinite(multiplier)) return null;
      signed.push(multiplier);
      if (multiplier < 0 && opposite >= 0) multipliers[opposite] = -multiplier;
      else multipliers[row] = multiplier / (shape.kind === "squares" ? 2 * shape.scale : 1);
    }
    const reduced = zeros(centre.length);
    const value = valueAt(tilt, point, reduced);
    for (let p = 0; p < signed.length; p++) this.parts[p].factor.addGradient(signed[p], point, reduced);
    return { status: allFinite(point) ? "optimal" : "unbounded", point, value, reduced, multipliers, active: [] };
  }
}

function minimumInBox({ slope, centre, metric }: Tilt, { lower, upper }: Box): Float64Array {
  const point = zeros(centre.length);
  for (let i = 0; i < point.length; i++)
    point[i] = clamp(slope[i] === 0 ? centre[i] : centre[i] - slope[i] / metric[i], lower[i], upper[i]);
  return point;
}

/** Of a tilt at a point. Its gradient there goes to `gradient`. */
function valueAt({ slope, centre, metric }: Tilt, point: Float64Array, gradient: Float64Array): number {
  let value = 0;
  for (let i = 0; i < point.length; i++) {
    const move = point[i] - centre[i];
    gradient[i] = slope[i] + metric[i] * move;
    value += move * (slope[i] + (metric[i] * move) / 2);
  }
  return value;
}

function factorOf({ kind, positions, weights, middle, level }: RowShape, equality: boolean): Factor | null {
  if (kind === "linear") return new Slab(positions, weights, equality ? level : -Infinity, level);
  if (equality) return null;
  return kind === "squares"
    ? new Ball(positions, weights, middle, Math.sqrt(level))
    : new TaxicabBall(positions, weights, middle, level);
}

function areOpposite(a: RowShape, b: RowShape): boolean {
  if (a.kind !== "linear" || b.kind !== "linear" || a.positions.length !== b.positions.length) return false;
  return -b.level <= a.level && a.positions.every((at, i) => at === b.positions[i] && a.weights[i] === -b.weights[i]);
}

function recognise(problem: Problem): SimpleSet | null {
  const set = feasibleSetOf(problem);
  if (set.isBox) return new SimpleSet(set, [], 0);
  if (set.plainlyEmpty) return null;
  const shapes = new RowShapes(problem.graph, problem.x);
  const parts: Part[] = [];
  const owners = new Int32Array(problem.dimension).fill(-1);
  for (const [row, { constraint, index, equality }] of set.rows.entries()) {
    const shape = shapes.of(constraint.rows[index].node);
    if (!shape) return null;
    const other = parts[owners[shape.positions[0]]];
    if (other?.opposite === -1 && !equality && !set.rows[other.row].equality && areOpposite(other.shape, shape)) {
      other.factor = new Slab(shape.positions, other.shape.weights, -shape.level, other.shape.level);
      other.opposite = row;
      continue;
    }
    const factor = factorOf(shape, equality);
    if (!factor || shape.positions.some((at) => owners[at] >= 0)) return null;
    for (const at of shape.positions) owners[at] = parts.length;
    parts.push({ factor, shape, row, opposite: -1 });
  }
  return new SimpleSet(set, parts, set.rows.length);
}

/** Null unless K is such a product. */
export const simpleSetOf = perProblem(recognise);

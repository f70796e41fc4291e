import { additiveTerms, degrees } from "../../expression/graph/traversal";
import { Jacobian } from "../../expression/passes/jacobian";
import { Tape } from "../../expression/passes/tape";
import { type Box, clamp, zeros } from "../../linear/vector";
import type { LocalSolution } from "../model";
import type { Program } from "../program";

const MOST_SELECTIONS = 65_536;
/** A bound this close to the best value, relatively, is a tie. */
const TIE = 1e-13;

/**
 * Minimises an affine function less a sum of maxima of affine functions. Each choice of pieces is a program with a
 * linear objective, and the multipliers of one bound all the others from below, so only a few are ever solved.
 */
export class LinearPieces {
  private readonly tape: Tape;
  private readonly jacobian: Jacobian;
  private readonly lagrangian: SeparableQuadratic;
  /** By switch: the row of its first piece in `jacobian`. */
  private readonly firstRows: number[] = [0];
  /** By selection: a lower bound on its minimum. */
  private readonly bounds: Float64Array;
  /** By depth: the Lagrangian's gradient, for the pieces chosen so far. */
  private readonly slopes: Float64Array[];

  private constructor(
    private readonly program: Program,
    private readonly weights: readonly number[],
    count: number,
  ) {
    const { switches, graph } = program.smooth;
    const pieces = switches.flatMap((choice) => choice.pieces);
    this.tape = new Tape(graph, [...pieces, ...switches.map(({ node }) => node)]);
    this.lagrangian = new SeparableQuadratic(program.model);
    this.jacobian = new Jacobian(this.tape, pieces, program.model.unknowns);
    for (const choice of switches)
      this.firstRows.push(this.firstRows[this.firstRows.length - 1] + choice.pieces.length);
    this.bounds = new Float64Array(count);
    this.slopes = Array.from({ length: switches.length + 1 }, () => new Float64Array(program.model.unknowns.length));
  }

  /** Null unless the model has this form. */
  static of(program: Program): LinearPieces | null {
    const { smooth, model } = program;
    const { switches, graph } = smooth;
    const count = switches.reduce((product, { pieces }) => product * pieces.length, 1);
    if (count === 1 || count > MOST_SELECTIONS || smooth.rows.length > model.rows.length) return null;
    const degree = degrees(graph, smooth.originalTape.order, model.unknowns);
    const { terms, weights } = additiveTerms(graph, model.objective);
    const positions = switches.map(({ node }) => terms.indexOf(node));
    const fits =
      terms.every((term, i) => degree[term] <= 1 || positions.includes(i)) &&
      switches.every(({ pieces }, s) => positions[s] >= 0 && pieces.every((piece) => degree[piece] <= 1));
    return fits
      ? new LinearPieces(
          program,
          positions.map((i) => weights[i]),
          count,
        )
      : null;
  }

  /** The solves that were needed. The best is a global minimum if all of them are optimal. */
  minimize(parameters: Float64Array, start: Float64Array, warm: LocalSolution | null): LocalSolution[] {
    const { program, bounds } = this;
    const solved: LocalSolution[] = [];
    let selection = program.smooth.selectionAt(parameters, warm?.point ?? start);
    let best = Infinity;
    bounds.fill(-Infinity);
    for (let last = warm; ; ) {
      last = program.solvePiece(parameters, selection, last?.point ?? start, last);
      solved.push(last);
      if (last.status !== "optimal") return solved;
      best = Math.min(best, last.value);
      bounds[this.indexOf(selection)] = Infinity;
      const next = this.tighten(parameters, selection, last, best - TIE * Math.abs(best));
      if (next < 0) return solved;
      selection = this.selectionOf(next);
    }
  }

  /** Raises the bounds by weak duality. Returns the selection with the lowest bound below `goal`, or −1. */
  private tighten(
    parameters: Float64Array,
    solvedFor: readonly number[],
    solution: LocalSolution,
    goal: number,
  ): number {
    const { program, tape, slopes, weights } = this;
    const { switches } = program.smooth;
    const { point, reduced } = solution;
    const { parameters: inputs, unknowns } = program.model;
    const { values } = tape.load(inputs, parameters).load(unknowns, point).run();
    this.jacobian.update();
    this.lagrangian.centreOn(point, program.diagonalCurvature(solution));
    let base = solution.value;
    slopes[0].set(reduced);
    for (let s = 0; s < switches.length; s++) {
      this.addPiece(slopes[0], s, solvedFor[s], -weights[s]);
      base -= weights[s] * values[switches[s].node];
    }
    return this.descend(0, 0, base, goal, -1);
  }

  /** Over the selections that begin with `prefix`, whose Lagrangian is `value` so far. Returns the new `lowest`. */
  private descend(s: number, prefix: number, value: number, goal: number, lowestSoFar: number): number {
    const { bounds, slopes } = this;
    const { pieces } = this.program.smooth.switches[s];
    const weight = this.weights[s];
    const isLeaf = s + 2 === slopes.length;
    let lowest = lowestSoFar;
    for (let piece = 0; piece < pieces.length; piece++) {
      const index = prefix * pieces.length + piece;
      if (isLeaf && bounds[index] >= goal) continue;
      slopes[s + 1].set(slopes[s]);
      this.addPiece(slopes[s + 1], s, piece, weight);
      const here = value + weight * this.tape.values[pieces[piece]];
      if (!isLeaf) {
        lowest = this.descend(s + 1, index, here, goal, lowest);
        continue;
      }
      bounds[index] = Math.max(bounds[index], here + this.lagrangian.lowestChange(slopes[s + 1]));
      if (bounds[index] < (lowest < 0 ? goal : bounds[lowest])) lowest = index;
    }
    return lowest;
  }

  private addPiece(slope: Float64Array, s: number, piece: number, weight: number): void {
    const { starts, columns, values } = this.jacobian;
    const row = this.firstRows[s] + piece;
    for (let k = starts[row], end = starts[row + 1]; k < end; k++) slope[columns[k]] += weight * values[k];
  }

  private indexOf(selection: readonly number[]): number {
    return this.program.smooth.switches.reduce((index, { pieces }, s) => index * pieces.length + selection[s], 0);
  }

  private selectionOf(index: number): number[] {
    const { switches } = this.program.smooth;
    const selection: number[] = [];
    for (let s = switches.length - 1, rest = index; s >= 0; s--) {
      selection[s] = rest % switches[s].pieces.length;
      rest = Math.floor(rest / switches[s].pieces.length);
    }
    return selection;
  }
}

/** Σ slope·d + ½·curvature·d² about a point, with point + d in the box. */
class SeparableQuadratic {
  private readonly curvature: Float64Array;
  private readonly least: Float64Array;
  private readonly most: Float64Array;

  constructor(private readonly box: Box) {
    this.curvature = zeros(box.lower.length);
    this.least = zeros(box.lower.length);
    this.most = zeros(box.lower.length);
  }

  centreOn(point: Float64Array, curvature: Float64Array | null): void {
    for (let i = 0; i < point.length; i++) {
      this.curvature[i] = curvature ? curvature[i] : 0;
      this.least[i] = this.box.lower[i] - point[i];
      this.most[i] = this.box.upper[i] - point[i];
    }
  }

  lowestChange(slope: Float64Array): number {
    const { curvature, least, most } = this;
    let change = 0;
    for (let i = 0; i < slope.length; i++) {
      if (slope[i] === 0) continue;
      const move = clamp(-slope[i] / curvature[i], least[i], most[i]);
      change += move * (slope[i] + (curvature[i] * move) / 2);
    }
    // An endless move along a flat direction makes 0·∞.
    return Number.isNaN(change) ? -Infinity : change;
  }
}

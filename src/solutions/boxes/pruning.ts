import type { Node } from "../../expression/graph/nodes";
import { reachable } from "../../expression/graph/traversal";
import { Intervals } from "../../expression/passes/interval";
import { intervalJacobian } from "../../expression/passes/interval-jacobian";
import { Defined } from "../../expression/passes/ranges";
import type { IntervalMatrix } from "../../linear/interval-inverse";
import { addDown, addUp } from "../../linear/rounding";
import type { Box } from "../../linear/vector";
import type { Problem } from "../../problem/problem";
import { coefficientErrorOf } from "../../verdict/enclose";
import type { ActiveSet } from "./active-sets";
import type { Conditions } from "./conditions";
import { type Contraction, contract } from "./gauss-seidel";
import { Narrowing } from "./narrowing";
import { Relaxation } from "./relaxation";

/** Pruning goes on while the widths fall to this part of themselves, on geometric average. */
const WORTHWHILE = 0.85;
const MOST_ROUNDS = 30;

/** Cuts from a box what holds no solution of an active set's conditions. */
export class Pruning {
  readonly narrowing: Narrowing;
  private readonly bounds: Intervals;
  private readonly relaxation: Relaxation;

  constructor(
    private readonly problem: Problem,
    private readonly conditions: Conditions,
  ) {
    const { graph, unknowns, functions, domain, operator, gradients } = conditions;
    const coefficientError = coefficientErrorOf(graph);
    const areDerivatives = (problem.form !== "operator" && problem.form !== "fixedPoint") || gradients.length > 0;
    this.narrowing = new Narrowing(graph, unknowns, functions, domain, areDerivatives, coefficientError);
    const roots = [...functions, ...operator, ...gradients.flatMap((slopes) => [...slopes])];
    this.bounds = new Intervals(graph, reachable(graph, roots), { coefficientError });
    this.relaxation = new Relaxation(this.bounds, unknowns, functions);
  }

  /** In place. False if nothing is left. */
  prune(box: Box, { ranges, free }: ActiveSet): boolean {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const widths = free.map((i) => box.upper[i] - box.lower[i]);
      const hasShrunk = (): boolean => {
        const ratio = (i: number, k: number): number => (box.upper[i] - box.lower[i]) / widths[k];
        const product = free.reduce((all, i, k) => all * (Number.isNaN(ratio(i, k)) ? 1 : ratio(i, k)), 1);
        return product < WORTHWHILE ** free.length;
      };
      if (!this.narrowing.narrow(box, ranges)) return false;
      const isOpen = free.some((i) => box.upper[i] - box.lower[i] === Infinity);
      if (isOpen && this.boundMultipliers(box, free) === "empty") return false;
      this.bounds.load(this.conditions.unknowns, box.lower, box.upper).run();
      if (!this.relaxation.narrow(box, ranges, free)) return false;
      if (!hasShrunk()) break;
    }
    return true;
  }

  /**
   * By unknown, for the box that was last pruned: each equation divides 1 among the unknowns, by how much each can change
   * it (the relative smear of Trombettoni and others).
   */
  influence(box: Box, free: readonly number[]): Float64Array {
    const { slopes } = this.relaxation;
    const influence = new Float64Array(box.lower.length);
    for (let row = 0; row < free.length; row++) {
      const changes = free.map((i, k) => Math.abs(slopes[row * free.length + k]) * (box.upper[i] - box.lower[i]));
      const total = changes.reduce((sum, change) => sum + change, 0);
      for (const [k, i] of free.entries()) influence[i] += changes[k] / total || 0;
    }
    return influence;
  }

  /** The conditions are linear in the multipliers, so the point's box bounds them. */
  private boundMultipliers(box: Box, free: readonly number[]): Contraction {
    const { dimension } = this.problem;
    const { operator, gradients, unknowns } = this.conditions;
    const rows = free.filter((i) => i >= dimension);
    if (rows.length === 0) return "inconclusive";
    const positions = free.filter((i) => i < dimension);
    this.bounds.load(unknowns, box.lower, box.upper).run();
    const slopes = this.rangesOf(positions.flatMap((i) => rows.map((row) => gradients[row - dimension][i])));
    const forces = this.rangesOf(positions.map((i) => operator[i]));
    return slopes && forces
      ? this.contractAbout(
          box,
          rows,
          rows.map(() => 0),
          slopes,
          forces,
        )
      : "inconclusive";
  }

  /** In place. "regular" proves that the equations have one root at most in the box. */
  newtonStep(box: Box, free: readonly number[]): Contraction {
    if (free.length === 0) return "regular";
    const { unknowns, functions } = this.conditions;
    const centre = box.lower.map((low, i) => Math.min(Math.max(low / 2 + box.upper[i] / 2, low), box.upper[i]));
    if (!centre.every(Number.isFinite)) return "inconclusive";
    const equations = free.map((i) => functions[i]);
    this.bounds.load(unknowns, box.lower, box.upper).run();
    if (!this.rangesOf(equations)) return "inconclusive";
    const slopes = intervalJacobian(
      this.bounds,
      equations,
      free.map((i) => unknowns[i]),
    );
    this.bounds.load(unknowns, centre).run();
    const values = this.rangesOf(equations);
    return values
      ? this.contractAbout(
          box,
          free,
          free.map((i) => centre[i]),
          slopes,
          values,
        )
      : "inconclusive";
  }

  private contractAbout(
    box: Box,
    entries: readonly number[],
    centre: readonly number[],
    slopes: IntervalMatrix,
    values: IntervalMatrix,
  ): Contraction {
    const offsets = { lower: new Float64Array(entries.length), upper: new Float64Array(entries.length) };
    entries.forEach((i, k) => {
      offsets.lower[k] = addDown(box.lower[i], -centre[k]);
      offsets.upper[k] = addUp(box.upper[i], -centre[k]);
    });
    const outcome = contract(slopes, values, offsets);
    for (const [k, i] of entries.entries()) {
      const [from, to] = [addDown(centre[k], offsets.lower[k]), addUp(centre[k], offsets.upper[k])];
      if (from > box.lower[i]) box.lower[i] = from;
      if (to < box.upper[i]) box.upper[i] = to;
      if (box.lower[i] > box.upper[i]) return "empty";
    }
    return outcome;
  }

  /** Null unless all are defined throughout. */
  private rangesOf(nodes: readonly Node[]): IntervalMatrix | null {
    const { low, high, defined } = this.bounds;
    const ranges = { low: new Float64Array(nodes.length), high: new Float64Array(nodes.length) };
    for (const [k, node] of nodes.entries()) {
      if (defined[node] !== Defined.Everywhere) return null;
      ranges.low[k] = low[node];
      ranges.high[k] = high[node];
    }
    return ranges;
  }
}

import { clamp, relativeDistance } from "../../linear/vector";
import type { Iterate, Method } from "../../methods/method";
import type { Problem } from "../../problem/problem";
import type { LocalSolution } from "../../programs/model";
import { feasibleSetOf } from "../../subproblems/feasible-set";
import { scaleFromConditions } from "../../subproblems/local-scale";
import { proximalProblemsOf } from "../../subproblems/proximal";
import { gapAt, residualAt } from "../../subproblems/residual";
import type { Stationary } from "../../verdict/locate";
import { distanceTo, type Solved, type Verdict, verdictOn } from "../../verdict/verdict";

const OPEN: Verdict = { kind: "open", nearest: null };
/** After a point that was not solved, the wait for the next verdict doubles up to this many iterates. */
const LONGEST_WAIT = 64;

/**
 * Measures the iterates of one run, and decides which are worth a verdict. That can delay "solved", and never cause it.
 */
export class Judge {
  private last: { readonly x: Float64Array; readonly verdict: Verdict; readonly wait: number } | null = null;
  private waited = 0;
  /** The point of the last residual, with F and the proximal step there. */
  private lastMeasured: Float64Array | null = null;
  private lastSlope: Float64Array | undefined = undefined;
  private lastStep: LocalSolution | null = null;
  private lastGapStep: LocalSolution | null = null;

  constructor(
    private readonly problem: Problem,
    private readonly tolerance: number,
    private readonly kind: Method["kind"],
  ) {}

  /** Null where it cannot be computed. */
  residual({ x, multipliers, provisional, scale }: Iterate): number | null {
    const { problem } = this;
    const warm = multipliers ? { multipliers, active: this.lastStep?.active ?? [] } : this.lastStep;
    const known = this.kind === "attempts" && !provisional ? scaleFromConditions(problem, x) : scale;
    const { value, step, slope } = residualAt(problem, x, warm, known);
    this.lastStep = step?.status === "optimal" ? step : null;
    this.lastMeasured = x;
    this.lastSlope = slope;
    return Number.isFinite(value) ? value : null;
  }

  gap(x: Float64Array): number | null {
    const slope = x === this.lastMeasured ? this.lastSlope : undefined;
    const { value, step } = gapAt(this.problem, x, this.lastGapStep ?? this.lastStep, slope);
    this.lastGapStep = step;
    return value;
  }

  /** Known if the last residual was that of x. */
  multipliersAt(x: Float64Array): Float64Array | undefined {
    return x === this.lastMeasured ? this.lastStep?.multipliers : undefined;
  }

  verdict({ x, multipliers, converged }: Iterate, residual: number | null, isLast: boolean): Verdict {
    const { problem, tolerance, last } = this;
    if (!converged && !((residual ?? Infinity) <= tolerance)) return OPEN;
    if (last?.verdict.kind === "refuted" && relativeDistance(last.x, x) <= Number.EPSILON) return last.verdict;
    if (last && !converged && !isLast && ++this.waited < last.wait) {
      const nearest = last.verdict.kind === "open" ? last.verdict.nearest : null;
      if (!nearest || distanceTo(problem, nearest, x) > tolerance) return OPEN;
    }
    const hint = multipliers ?? this.lastStep?.multipliers;
    const verdict = verdictOn(problem, x, { tolerance, mustSolveCfp: this.kind === "cuts", hint });
    this.last = { x, verdict, wait: converged ? 1 : Math.min(LONGEST_WAIT, 2 * (last?.wait ?? 1)) };
    this.waited = 0;
    return verdict;
  }

  /** The residual of a solved x, which is within the tolerance; and its gap, where that would be costly to solve for. */
  figuresAt({ solution }: Solved, x: Float64Array, known?: number | null): { residual: number; gap?: number } {
    const { problem, tolerance } = this;
    const distance = distanceTo(problem, solution, x);
    if (proximalProblemsOf(problem).areCostly) return { residual: distance, gap: gapOf(problem, solution) };
    const own = known ?? this.residual({ x, multipliers: solution.multipliers }) ?? Infinity;
    return { residual: own <= tolerance ? own : distance };
  }
}

/** By duality, from the multipliers. */
function gapOf(problem: Problem, { point, reduced }: Stationary): number {
  const { lower, upper } = feasibleSetOf(problem);
  return reduced.reduce(
    (gap, slope, i) => gap + (slope * (point[i] - clamp(point[i] - Math.sign(slope), lower[i], upper[i])) || 0),
    0,
  );
}

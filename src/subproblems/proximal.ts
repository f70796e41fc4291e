import type { Graph } from "../expression/graph/graph";
import type { Node } from "../expression/graph/nodes";
import { allFinite, type Box, filled, joined } from "../linear/vector";
import { bifunctionIn } from "../problem/bifunction";
import type { Problem } from "../problem/problem";
import { type LocalSolution, NO_MULTIPLIERS, type WarmStart } from "../programs/model";
import { DENSE_UNKNOWNS, Program } from "../programs/program";
import { perProblem } from "./cache";
import { type Evaluation, evaluationOf } from "./evaluation";
import { type FeasibleSet, feasibleSetOf, type Parameters } from "./feasible-set";
import { overMovingSet } from "./moving-set";
import type { Tilt } from "./projections/factor";
import type { HalfSpace } from "./projections/half-spaces";
import { polyhedronOf } from "./projections/polyhedron";
import { simpleSetOf } from "./projections/simple-set";

export interface ProximalOptions {
  /** Inside K's own box. */
  readonly within?: Box;
  readonly start?: Float64Array;
  readonly warm?: WarmStart | null;
}

/** The convex subproblems in f's second argument. Each is compiled when it is first needed. */
export class ProximalProblems {
  /** Whether each solve is a large sparse program, so that none should be spent on figures nobody needs. */
  readonly areCostly: boolean;
  /** Whether a proximal step is a projection onto the fixed K: f is affine in y, and K does not move. */
  readonly areProjections: boolean;
  private readonly set: FeasibleSet;
  private readonly evaluation: Evaluation;
  private readonly programs = new Map<string, Program>();

  constructor(private readonly problem: Problem) {
    this.set = feasibleSetOf(problem);
    this.evaluation = evaluationOf(problem);
    this.areProjections = this.evaluation.isAffineInY && problem.moving.length === 0;
    this.areCostly = problem.dimension > DENSE_UNKNOWNS && !(this.areProjections && simpleSetOf(problem));
  }

  /** Minimises ⟨slope, z − centre⟩ + ½ Σ metric·(z − centre)² over K. */
  tilted(
    slope: Float64Array,
    centre: Float64Array,
    metric: Float64Array,
    options: ProximalOptions = {},
  ): LocalSolution {
    if (!allFinite(slope)) return undefinedSolution(centre);
    const quick = this.quicklyTilted({ slope, centre, metric }, options);
    if (quick) return quick;
    const program = this.program("tilted", (graph) => {
      const [slopes, centres, metrics] = [0, 1, 2].map(() => graph.inputs(centre.length));
      const objective = graph.add(
        graph.dot(slopes, this.offsets(graph, centres)),
        this.spring(graph, centres, metrics),
      );
      return this.set.model(graph, objective, [
        anywhere(slopes),
        anywhere(centres),
        { nodes: metrics, range: "nonnegative" },
      ]);
    });
    program.restrict(options.within ?? this.set);
    return program.solve(joined(slope, centre, metric), options.start ?? centre, options.warm);
  }

  /** Minimises f(first, z) + ½ Σ metric·(z − centre)² over K, or over K(first) where the set moves. */
  resolvent(
    first: Float64Array,
    centre: Float64Array,
    metric: Float64Array,
    options: ProximalOptions = {},
  ): LocalSolution {
    if (this.areProjections) return this.tilted(this.evaluation.operator(first), centre, metric, options);
    const program = this.program("resolvent", (graph) => {
      const cut = this.cut(graph);
      const [centres, metrics] = [0, 1].map(() => graph.inputs(centre.length));
      const objective = graph.add(cut.node, this.spring(graph, centres, metrics));
      const model = this.set.model(graph, objective, [
        ...cut.parameters,
        anywhere(centres),
        { nodes: metrics, range: "nonnegative" },
      ]);
      return overMovingSet(this.problem, model, Int32Array.from(cut.parameters[0].nodes));
    });
    program.restrict(options.within ?? this.set);
    return program.solve(joined(this.cutParameters(first), centre, metric), options.start ?? centre, options.warm);
  }

  /** Minimises step·f(first, z) + ½‖z − centre‖² over some half-spaces, in place of K. Without `first` it projects. */
  overHalfSpaces(
    sets: readonly HalfSpace[],
    first: Float64Array | null,
    centre: Float64Array,
    step: number,
    warm: WarmStart | null,
  ): LocalSolution {
    const size = centre.length;
    const program = this.program(`${first ? "step over" : "projection onto"} ${sets.length} half-spaces`, (graph) => {
      const [at, centres, ...sides] = Array.from({ length: 2 + 2 * sets.length }, () => graph.inputs(size));
      const weight = graph.input();
      const cost = first ? bifunctionIn(graph, this.problem, at, this.problem.x) : graph.constant(0);
      const objective = graph.add(cost, graph.product(weight, this.spring(graph, centres)));
      const parameters = [at, centres, ...sides].map(anywhere);
      const row = (i: number): Node => graph.dot(sides[2 * i], this.offsets(graph, sides[2 * i + 1]));
      return {
        ...this.set.model(graph, objective, [...parameters, { nodes: [weight], range: "nonnegative" }]),
        lower: filled(size, -Infinity),
        upper: filled(size, Infinity),
        rows: sets.map((_, i) => ({ node: row(i), equality: false })),
      };
    });
    const sides = sets.flatMap(({ normal, point }) => [normal, point]);
    return program.solve(joined(first ?? centre, centre, ...sides, [1 / step]), first ?? centre, warm);
  }

  /** Projects x onto the level set {z in K: f(y, z) <= 0}. The cut's multiplier follows those of K's rows. */
  ontoLevelSet(x: Float64Array, y: Float64Array, warm: WarmStart | null): LocalSolution {
    const program = this.program("level", (graph) => {
      const cut = this.cut(graph);
      const centres = graph.inputs(x.length);
      return this.set.model(graph, this.spring(graph, centres), [...cut.parameters, anywhere(centres)], [cut.node]);
    });
    const parameters = joined(this.cutParameters(y), x);
    const solution = program.solve(parameters, x, warm);
    // y is in its own level set, so from there a solve cannot fail for want of a feasible step.
    return solution.status === "optimal" ? solution : program.solve(parameters, y);
  }

  /** Minimises α·[max_i f(ys[i], z)]₊ + ½‖z − x‖² over K. */
  bundleStep(x: Float64Array, ys: readonly Float64Array[], alpha: number, warm: WarmStart | null): LocalSolution {
    const program = this.program(`bundle of ${ys.length}`, (graph) => {
      const cuts = ys.map(() => this.cut(graph));
      const centres = graph.inputs(x.length);
      const weight = graph.input();
      const worst = graph.maximum([graph.constant(0), ...cuts.map(({ node }) => node)]);
      const parameters = [...cuts.flatMap((cut) => cut.parameters), anywhere(centres)];
      return this.set.model(graph, graph.add(graph.product(weight, worst), this.spring(graph, centres)), [
        ...parameters,
        { nodes: [weight], range: "nonnegative" },
      ]);
    });
    return program.solve(joined(...ys.map((y) => this.cutParameters(y)), x, [alpha]), x, warm);
  }

  private quicklyTilted(tilt: Tilt, { within, warm }: ProximalOptions): LocalSolution | null {
    const { problem } = this;
    const simple = simpleSetOf(problem);
    if (simple) return simple.minimize(tilt, within);
    if (within || (!warm && problem.dimension <= DENSE_UNKNOWNS)) return null;
    const found = polyhedronOf(problem)?.minimize(tilt, warm?.multipliers ?? null);
    return found && (warm || this.evaluation.contains(found.point)) ? found : null;
  }

  private program(name: string, build: (graph: Graph) => Program["model"]): Program {
    const program = this.programs.get(name) ?? new Program(build(this.set.newGraph()));
    this.programs.set(name, program);
    return program;
  }

  /** f(y, ·) for a y that is a parameter. An operator is evaluated beforehand, and is a parameter too. */
  private cut(graph: Graph): { node: Node; parameters: Parameters[] } {
    const point: Parameters & { nodes: Int32Array } = { nodes: graph.inputs(this.problem.dimension), range: "point" };
    if (!this.evaluation.isAffineInY)
      return { node: bifunctionIn(graph, this.problem, point.nodes, this.problem.x), parameters: [point] };
    const slopes = graph.inputs(this.problem.dimension);
    return { node: graph.dot(slopes, this.offsets(graph, point.nodes)), parameters: [point, anywhere(slopes)] };
  }

  private cutParameters(y: Float64Array): Float64Array {
    return this.evaluation.isAffineInY ? joined(y, this.evaluation.operator(y)) : y;
  }

  private offsets(graph: Graph, centres: Int32Array): Int32Array {
    return this.problem.x.map((node, i) => graph.subtract(node, centres[i]));
  }

  private spring(graph: Graph, centres: Int32Array, metrics?: Int32Array): Node {
    const squares = this.offsets(graph, centres).map((offset) => graph.power(offset, 2));
    return graph.scale(metrics ? graph.dot(metrics, squares) : graph.sum(squares), 0.5);
  }
}

function anywhere(nodes: Int32Array): Parameters {
  return { nodes, range: "any" };
}

function undefinedSolution(point: Float64Array): LocalSolution {
  const reduced = filled(point.length, Number.NaN);
  return { status: "undefined", point, value: Number.NaN, reduced, multipliers: NO_MULTIPLIERS, active: [] };
}

export const proximalProblemsOf = perProblem((problem) => new ProximalProblems(problem));

import { Graph } from "../expression/graph/graph";
import type { Node } from "../expression/graph/nodes";
import { degrees } from "../expression/graph/traversal";
import { Tape } from "../expression/passes/tape";
import { checkDeadline } from "../linear/deadline";
import { type Random, seededRandom } from "../linear/random";
import { type Box, clamp, gathered, unitOf, zeros } from "../linear/vector";
import type { ConstraintRow, Problem } from "../problem/problem";
import { GlobalProgram, type GlobalSolution, type Search } from "../programs/global/global-program";
import { NO_PARAMETERS, WITHOUT_PARAMETERS } from "../programs/model";
import { type Block, type Blocks, bifunctionBlocksOf, playerBlocksOf } from "./blocks";
import { doubtfulRowsOf } from "./convex-rows";
import { isDefinedAt } from "./domain";
import { feasibleSetOf, nodesOf } from "./feasible-set";
import { geometryOf } from "./geometry";
import { DILIGENCE, type Diligence, searchOver } from "./searches";

/** Up to this many blocks each get a search. Of more, only those whose cost falls somewhere along a ray. */
const SEARCHED_BLOCKS = 300;
/** Beyond this many unknowns, the smallest box round K takes too many solves. */
const MOST_BOXED_UNKNOWNS = 60;
/** That box comes from local solves, so it is widened by this part. */
const BOX_MARGIN = 1e-3;
/** Steps along a ray: where many blocks share one pass, and in the search of one block. */
const RAY_STEPS = { shared: 24, own: 96 };
/** In units: the bound that counts as near; and towards a farther one, the first distance and the most that it grows by. */
const SHARED_RAY = { near: 1e3, first: 0.01, widest: 1e9 };
/** A ray looks at distances from 10^−12 to 10^15 units. */
const RAY_DECADES = { from: -12, to: 15 };
const MOST_RAYS = 12;
const QUICK_PROOF = { unknowns: 2, cells: 2000 };

export interface Move {
  /** The whole point, after the block has moved. */
  readonly point: Float64Array;
  /** In plain floating point. */
  readonly gain: number;
  /** Whether no move gains more, by proof; and whether that is because the block's problem is convex. */
  readonly proven: boolean;
  readonly convex: boolean;
}

/** The blocks of `candidates` that there is time to search. */
export function worthSearching(blocks: Blocks, candidates: readonly Block[], x: Float64Array): readonly Block[] {
  if (candidates.length <= SEARCHED_BLOCKS) return candidates;
  const { problem, tape } = blocks;
  const set = feasibleSetOf(problem);
  const random = seededRandom();
  const costsAt = (y: Float64Array): Float64Array => costsOf(candidates, tape.load(problem.y, y).run().values);
  tape.load(problem.x, x);
  const here = costsAt(x);
  const falls = new Set<Block>();
  const direction = x.map(() => (random() < 0.5 ? -1 : 1));
  for (const sign of [1, -1]) {
    const ends = direction.map((side, i) => (sign * side > 0 ? set.upper[i] : set.lower[i]));
    let previous = here;
    for (let step = 1; step <= RAY_STEPS.shared; step++) {
      const costs = costsAt(towards(x, ends, step / RAY_STEPS.shared));
      for (let b = 0; b < costs.length; b++)
        if (costs[b] < previous[b] - 1e-12 * Math.abs(previous[b])) falls.add(candidates[b]);
      previous = costs;
    }
  }
  return [...falls];
}

function costsOf(blocks: readonly Block[], values: Float64Array): Float64Array {
  const costs = zeros(blocks.length);
  for (let b = 0; b < costs.length; b++) {
    const { terms, weights } = blocks[b];
    for (let k = 0; k < terms.length; k++) costs[b] += weights[k] * values[terms[k]];
  }
  return costs;
}

/** `part` of the way to each bound: evenly at first where it is near, and by factors where it is far. */
function towards(x: Float64Array, bounds: Float64Array, part: number): Float64Array {
  const point = zeros(x.length);
  const ofWidest = SHARED_RAY.widest ** part;
  for (let i = 0; i < point.length; i++) {
    const room = Math.abs(bounds[i] - x[i]);
    const first = SHARED_RAY.first * unitOf(x[i]);
    let distance = room * part * part;
    if (room >= SHARED_RAY.near * unitOf(x[i]))
      distance = first * (room / first < SHARED_RAY.widest ? (room / first) ** part : ofWidest);
    point[i] = bounds[i] > x[i] ? Math.min(bounds[i], x[i] + distance) : Math.max(bounds[i], x[i] - distance);
  }
  return point;
}

/**
 * The best move of one block from x. With `trustStationarity`, x is taken to be the minimum of a convex block. The
 * block gets a small graph of its own, in which all that it cannot change is a number.
 */
export function bestMove(
  blocks: Blocks,
  block: Block,
  x: Float64Array,
  diligence: Diligence,
  trustStationarity: boolean,
): Move {
  checkDeadline();
  const { problem } = blocks;
  const own = (point: Float64Array): Float64Array => gathered(point, block.positions);
  const start = own(x);
  const program = programOf(blocks, block, x);
  const convex = program.isConvex(NO_PARAMETERS);
  if (convex && trustStationarity) return { point: x, gain: 0, proven: true, convex };

  const costAt = (point: Float64Array): number => program.local.smooth.evaluate(NO_PARAMETERS, point).value;
  const search = searchOver(problem, start, diligence);
  const minimize = (effort: Partial<Search>): GlobalSolution =>
    program.minimize(NO_PARAMETERS, {
      ...search,
      samples: () => search.samples().map(own),
      probes: probesFrom(start, program.model, seededRandom()),
      region: () => regionOf(problem, block),
      beyondWindow: true,
      ...effort,
    });
  // Most often x is the best move, and branch and bound shows that sooner than the samples are drawn.
  const quick = start.length <= QUICK_PROOF.unknowns ? minimize({ samples: () => [], cells: QUICK_PROOF.cells }) : null;
  const found = quick?.proven ? quick : minimize({});
  const point = x.slice();
  block.positions.forEach((position, k) => {
    point[position] = found.point[k];
  });
  const gain = found.status === "undefined" ? 0 : costAt(start) - found.value;
  return { point, gain, proven: found.proven && found.status === "found", convex };
}

/** A box that holds every feasible move of the block. */
export function regionOf(problem: Problem, { positions, rows }: Block): Box {
  const set = feasibleSetOf(problem);
  const boxed = rows.length > 0 && problem.dimension <= MOST_BOXED_UNKNOWNS && doubtfulRowsOf(problem).length === 0;
  const { lower, upper } = boxed ? geometryOf(problem).boundingBox : set;
  const margin = (i: number): number =>
    upper[i] - lower[i] < Infinity ? BOX_MARGIN * (upper[i] - lower[i]) : BOX_MARGIN;
  return {
    lower: Float64Array.from(positions, (i) => Math.max(set.lower[i], lower[i] - margin(i))),
    upper: Float64Array.from(positions, (i) => Math.min(set.upper[i], upper[i] + margin(i))),
  };
}

/** Points at every scale from `start`, along the axes or along random directions; and the corners that they reach. */
function* probesFrom(start: Float64Array, { lower, upper }: Box, random: Random): Generator<Float64Array> {
  const n = start.length;
  const axes = n <= MOST_RAYS / 2 ? Array.from({ length: n }, (_, i) => new Float64Array(n).with(i, 1)) : [];
  const others = Array.from({ length: n > 1 ? 2 : 0 }, () => start.map(() => 2 * random() - 1));
  for (const direction of [...axes, ...others, ...(n > 1 ? [start.map(() => 1)] : [])]) {
    for (const sign of [1, -1]) {
      for (let step = 0; step <= RAY_STEPS.own; step++) {
        const length = sign * 10 ** (RAY_DECADES.from + ((RAY_DECADES.to - RAY_DECADES.from) * step) / RAY_STEPS.own);
        const point = start.map((entry, i) =>
          clamp(entry + length * direction[i] * Math.min(unitOf(entry), upper[i] - lower[i]), lower[i], upper[i]),
        );
        yield point;
        if (point.every((entry, i) => direction[i] === 0 || entry === lower[i] || entry === upper[i])) break;
      }
    }
  }
}

function programOf(blocks: Blocks, block: Block, x: Float64Array): GlobalProgram {
  const { problem } = blocks;
  const { positions, terms, weights, rows, movingRows } = block;
  const set = feasibleSetOf(problem);
  const graph = new Graph();
  const unknowns = graph.inputs(positions.length);
  const inputs = (all: Int32Array): Map<Node, Node> => new Map(positions.map((i, k) => [all[i], unknowns[k]]));

  const cost = restricted(
    blocks.tape.load(problem.x, x).load(problem.y, x).run(),
    blocks.degree,
    terms,
    inputs(problem.y),
    graph,
  );
  const here = terms.reduce((sum, term, k) => sum + weights[k] * blocks.tape.values[term], 0);
  const restrictedRows = (own: readonly ConstraintRow[], moved: Int32Array): ConstraintRow[] => {
    if (own.length === 0) return [];
    const tape = new Tape(blocks.graph, nodesOf(own)).load(problem.x, x).load(problem.y, x).run();
    const images = inputs(moved);
    const nodes = restricted(tape, degrees(blocks.graph, tape.order, [...images.keys()]), nodesOf(own), images, graph);
    return nodes.flatMap((node, k) => (graph.isConstant(node) ? [] : [{ node, equality: own[k].equality }]));
  };
  const model = {
    ...WITHOUT_PARAMETERS,
    graph,
    unknowns,
    lower: gathered(set.lower, positions),
    upper: gathered(set.upper, positions),
    objective: graph.linear(cost, weights, Number.isFinite(here) ? -here : 0),
    rows: [...restrictedRows(rows, problem.x), ...restrictedRows(movingRows, problem.y)],
  };
  return new GlobalProgram(model, block.convexSet);
}

/** Copies `roots` into `target`, with the tape's values for the nodes of degree 0. `images` starts with the inputs. */
function restricted(
  tape: Tape,
  degree: Uint8Array,
  roots: readonly Node[],
  images: Map<Node, Node>,
  target: Graph,
): Node[] {
  const { graph, values } = tape;
  const needed = new Set(roots.filter((node) => degree[node] > 0));
  for (const node of needed) for (const child of graph.childrenOf(node)) if (degree[child] > 0) needed.add(child);
  const imageOf = (node: Node): Node => images.get(node) ?? target.constant(values[node]);
  for (const node of [...needed].sort((a, b) => a - b)) {
    if (!images.has(node)) images.set(node, target.like(graph, node, graph.childrenOf(node).map(imageOf)));
  }
  return roots.map(imageOf);
}

/** One round in which each player, or each block of y, in turn takes its best move. Null if none moves. */
export function bestResponses(problem: Problem, from: Float64Array): Float64Array | null {
  const blocks = problem.players.length > 0 ? playerBlocksOf(problem) : bifunctionBlocksOf(problem);
  let x = from;
  // A market's best move is as far as it may go, which helps nobody.
  const movers = blocks.all.filter(({ player }) => !player?.operator);
  for (const block of worthSearching(blocks, movers, from)) {
    const { point, gain } = bestMove(blocks, block, x, DILIGENCE.step, false);
    // A player whom the others have left outside its own set moves even at a loss.
    const mustMove = block.movingRows.length > 0 && point.some((entry, i) => entry !== x[i]);
    if ((gain > 0 || mustMove) && isDefinedAt(problem, point)) x = point;
  }
  return x === from ? null : x;
}

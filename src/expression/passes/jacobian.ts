import { countWork } from "../../linear/deadline";
import type { SparseMatrix } from "../../linear/sparse";
import { flags, integers, zeros } from "../../linear/vector";
import { type Node, type NodeStore, Op } from "../graph/nodes";
import { degrees, reachable } from "../graph/traversal";
import type { Tape } from "./tape";

/** A node is an aggregate when both its unknowns and its uses are this many: it would fill a block of that size. */
const AGGREGATE_WIDTH = 40;
/** A sum inside this many others is part of a running total, such as cumsum(x), and all later entries use it. */
const RUNNING_DEPTH = 8;

/** The derivatives of a black box in the operands at `positions`. */
interface CallSlopes {
  readonly positions: readonly number[];
  readonly slopes: ArrayLike<number>;
}

/**
 * The sparse Jacobian of some nodes of a tape, by carrying each node's sparse gradient forward.
 *
 * With `liftAggregates`, a node such as sum(q) that would make the matrix dense gets a column of its own, after those
 * of the unknowns, and a row after those of the roots that holds its own gradient. Children come first among these.
 */
export class Jacobian implements SparseMatrix {
  readonly rowCount: number;
  readonly columnCount: number;
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
  /** Whether the matrix is the same at every point and for all parameters. */
  readonly constant: boolean;
  private readonly graph: NodeStore;
  /** By node: where its gradient lies in `pool`, as its parents see it. */
  private readonly from: Int32Array;
  private readonly length: Int32Array;
  private poolColumns = integers(128);
  private readonly pool: Float64Array;
  private used = 0;
  /** Triples of node, from and length, for the gradients that are computed; then only for those that vary. */
  private steps: number[] = [];
  private readonly rowFrom: Int32Array;
  private readonly work: Float64Array;
  private readonly fixed: Uint8Array;
  private readonly fixedRows: Uint8Array;
  /** Of an update, in counted work. */
  private cost = 0;
  private fresh = true;

  constructor(
    private readonly tape: Tape,
    roots: ArrayLike<Node>,
    unknowns: ArrayLike<Node>,
    liftAggregates = false,
  ) {
    const { graph } = tape;
    this.graph = graph;
    const order = roots === tape.roots ? tape.order : reachable(graph, roots);
    const degree = degrees(graph, order, unknowns);
    const aggregates = liftAggregates ? aggregatesOf(graph, order, degree, unknowns.length) : new Set<Node>();
    this.rowCount = roots.length + aggregates.size;
    this.columnCount = unknowns.length + aggregates.size;
    this.from = integers(graph.size);
    this.length = integers(graph.size);
    this.fixed = flags(graph.size).fill(1);
    this.work = zeros(this.columnCount);
    this.fixedRows = flags(this.rowCount);
    this.rowFrom = integers(this.rowCount);
    this.starts = integers(this.rowCount + 1);
    // The pool begins with one unit gradient for each column.
    for (let column = 0; column < this.columnCount; column++) this.push(column);
    for (let column = 0; column < unknowns.length; column++) this.place(unknowns[column], column, 1);

    const seenBy = integers(this.columnCount).fill(-1);
    let lifted = 0;
    let constant = true;
    for (let i = 0; i < order.length; i++) {
      const node = order[i];
      const op = graph.ops[node];
      if (degree[node] === 0 || op === Op.Input || op === Op.ArgMax) continue;
      this.layOut(node, seenBy);
      constant &&= this.fixed[node] === 1;
      if (aggregates.size === 0 || !aggregates.has(node)) continue;
      this.rowFrom[roots.length + lifted] = this.from[node];
      this.starts[roots.length + lifted + 1] = this.length[node];
      this.place(node, unknowns.length + lifted++, 1);
    }
    this.constant = constant;
    for (let row = 0; row < roots.length; row++) {
      this.rowFrom[row] = this.from[roots[row]];
      this.fixedRows[row] = this.fixed[roots[row]];
      this.starts[row + 1] = this.length[roots[row]];
    }
    for (let row = 0; row < this.rowCount; row++) this.starts[row + 1] += this.starts[row];
    this.pool = zeros(this.used).fill(1, 0, this.columnCount);
    this.values = zeros(this.starts[this.rowCount]);
    this.columns = integers(this.values.length);
    for (let row = 0; row < this.rowCount; row++) {
      const shift = this.rowFrom[row] - this.starts[row];
      for (let k = this.starts[row]; k < this.starts[row + 1]; k++) this.columns[k] = this.poolColumns[k + shift];
    }
  }

  /** Brings `values` up to the tape's last run. */
  update(): this {
    if (this.constant && !this.fresh) return this;
    countWork(this.cost);
    this.carryForward();
    this.collectRows();
    if (this.fresh) this.steps = this.varyingSteps();
    this.fresh = false;
    return this;
  }

  private carryForward(): void {
    const { steps, pool, poolColumns, work } = this;
    const { ops, children, weights, starts: edges } = this.graph;
    const blackBoxSlopes = this.graph.blackBoxes.length > 0 ? new Map<Node, CallSlopes>() : null;
    for (let i = 0; i < steps.length; i += 3) {
      const node = steps[i];
      const op = ops[node];
      if (op === Op.Call || op === Op.Output) {
        if (op === Op.Output && blackBoxSlopes) this.addOutput(node, blackBoxSlopes);
      } else {
        for (let edge = edges[node], end = edges[node + 1]; edge < end; edge++) {
          const child = children[edge];
          if (this.length[child] > 0) this.add(child, op === Op.Linear ? weights[edge] : this.tape.slope(node, edge));
        }
      }
      for (let k = steps[i + 1], end = k + steps[i + 2]; k < end; k++) {
        pool[k] = work[poolColumns[k]];
        work[poolColumns[k]] = 0;
      }
    }
  }

  private collectRows(): void {
    const { pool, starts, values, rowFrom, fixedRows, fresh } = this;
    for (let row = 0; row < rowFrom.length; row++) {
      if (fixedRows[row] === 1 && !fresh) continue;
      const shift = rowFrom[row] - starts[row];
      for (let k = starts[row], end = starts[row + 1]; k < end; k++) values[k] = pool[k + shift];
    }
  }

  private varyingSteps(): number[] {
    const { steps, fixed } = this;
    const varying: number[] = [];
    for (let i = 0; i < steps.length; i += 3)
      if (fixed[steps[i]] === 0) varying.push(steps[i], steps[i + 1], steps[i + 2]);
    return varying;
  }

  /** Zero times anything counts as zero: a branch that is not taken may have an infinite slope. */
  private add(child: Node, slope: number): void {
    if (slope === 0) return;
    const { pool, poolColumns, work } = this;
    for (let k = this.from[child], end = k + this.length[child]; k < end; k++) {
      if (pool[k] !== 0) work[poolColumns[k]] += slope * pool[k];
    }
  }

  private addOutput(node: Node, known: Map<Node, CallSlopes>): void {
    const { graph } = this;
    const call = graph.child(node);
    let entry = known.get(call);
    if (!entry) {
      const positions = graph.childrenOf(call).flatMap((child, i) => (this.length[child] > 0 ? [i] : []));
      entry = {
        positions,
        slopes: graph.blackBoxes[graph.data[call]].derivative(positions).evaluate(this.tape.operandsOf(call)),
      };
      known.set(call, entry);
    }
    const { positions, slopes } = entry;
    for (let j = 0; j < positions.length; j++)
      this.add(graph.child(call, positions[j]), slopes[graph.data[node] * positions.length + j]);
  }

  private layOut(node: Node, seenBy: Int32Array): void {
    const { ops, starts, children, weights } = this.graph;
    if (ops[node] === Op.Linear && starts[node + 1] - starts[node] === 1 && weights[starts[node]] === 1) {
      // A shift, as in M*x + q, shares its child's gradient.
      const child = children[starts[node]];
      this.fixed[node] = this.fixed[child];
      this.place(node, this.from[child], this.length[child]);
      return;
    }
    const from = this.used;
    this.fixed[node] = this.gatherColumns(node, seenBy) && ops[node] === Op.Linear ? 1 : 0;
    this.place(node, from, this.used - from);
    this.steps.push(node, from, this.used - from);
  }

  /** Adds the columns of a node's children to the pool, once each. Returns whether all their gradients are fixed. */
  private gatherColumns(node: Node, seenBy: Int32Array): boolean {
    const { starts, children } = this.graph;
    let fixed = true;
    for (let edge = starts[node]; edge < starts[node + 1]; edge++) {
      const child = children[edge];
      fixed &&= this.fixed[child] === 1;
      this.cost += 1 + this.length[child];
      for (let k = this.from[child], end = k + this.length[child]; k < end; k++) {
        const column = this.poolColumns[k];
        if (seenBy[column] !== node) this.push(column);
        seenBy[column] = node;
      }
    }
    return fixed;
  }

  private place(node: Node, from: number, length: number): void {
    this.from[node] = from;
    this.length[node] = length;
  }

  private push(column: number): void {
    if (this.used === this.poolColumns.length) {
      const larger = integers(2 * this.used);
      larger.set(this.poolColumns);
      this.poolColumns = larger;
    }
    this.poolColumns[this.used++] = column;
  }
}

/** Wide nodes with many uses. Where they are many themselves the matrix is simply dense, and none is lifted. */
function aggregatesOf(graph: NodeStore, order: Int32Array, degree: Uint8Array, unknowns: number): Set<Node> {
  const { ops, starts, children } = graph;
  const found = new Set<Node>();
  if (unknowns < 2 * AGGREGATE_WIDTH) return found;
  const uses = integers(graph.size);
  const width = integers(graph.size);
  const sumsAbove = integers(graph.size);
  for (let i = order.length - 1; i >= 0; i--) {
    const node = order[i];
    const depth = ops[node] === Op.Linear ? sumsAbove[node] + 1 : 0;
    for (let edge = starts[node]; edge < starts[node + 1]; edge++) {
      uses[children[edge]]++;
      if (depth > sumsAbove[children[edge]]) sumsAbove[children[edge]] = depth;
    }
  }
  for (let i = 0; i < order.length; i++) {
    const node = order[i];
    if (degree[node] === 0) continue;
    let total = ops[node] === Op.Input ? 1 : 0;
    for (let edge = starts[node]; edge < starts[node + 1]; edge++) total += width[children[edge]];
    const liftable = ops[node] !== Op.Call && ops[node] !== Op.ArgMax;
    const isShared = uses[node] >= AGGREGATE_WIDTH || (uses[node] > 1 && sumsAbove[node] >= RUNNING_DEPTH);
    const wide = liftable && total >= AGGREGATE_WIDTH && isShared;
    if (wide) found.add(node);
    width[node] = wide ? 1 : Math.min(total, unknowns);
  }
  return 4 * found.size > unknowns ? new Set() : found;
}

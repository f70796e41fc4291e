import { countWork } from "../../linear/deadline";
import { allFinite, zeros } from "../../linear/vector";
import { type Node, Op } from "../graph/nodes";
import type { Tape } from "./tape";
import { denseBlocks } from "./tape-blocks";
import { type CompiledTape, isCompilable, TapeCompiler } from "./tape-compiler";

/** What compiling costs, in terms interpreted: once, for each term of straight code, and for each entry of a matrix. */
const COST = { fixed: 200_000, term: 100, entry: 4 };
/** Beyond this, straight code is too long for the caches, and no faster than the tape. */
const MOST_TERMS = 200_000;
/** From this many on, fractional powers are most of the time. */
const MANY_POWERS = 50;

/**
 * The roots of a tape as a function of one or two points. It is compiled once the calls so far would have paid for
 * that. The compiled code rounds exactly as the tape does, so no result depends on when that was.
 */
export class TapeFunction {
  private compiled: CompiledTape | null = null;
  private withOwnPowers: TapeFunction | null = null;
  private hasGaps = false;
  private readonly size: number;
  /** In terms interpreted. */
  private spent = 0;
  private due: number;

  constructor(
    private readonly tape: Tape,
    private readonly first: Int32Array,
    private readonly second: Int32Array = new Int32Array(0),
  ) {
    const { graph, order } = tape;
    let size = 0;
    for (let i = 0; i < order.length; i++) size += 1 + graph.arity(order[i]);
    this.size = size;
    this.due = COST.fixed + COST.entry * size;
  }

  at(first: ArrayLike<number>, second?: ArrayLike<number>, into = zeros(this.tape.roots.length)): Float64Array {
    const { compiled } = this;
    if (!compiled) return this.interpreted(first, second).read(into);
    // As the tape would, so that no search depends on when it was compiled.
    countWork(this.tape.cost);
    compiled.input.set(first);
    if (second) compiled.input.set(second, first.length);
    compiled.run();
    // The kernel multiplies the zeros of a matrix too, and 0·∞ is not 0.
    if (this.hasGaps && !allFinite(compiled.output)) return this.interpreted(first, second).read(into);
    into.set(compiled.output);
    return into;
  }

  /** Compiles now, if `calls` more would pay for it, so that they are not timed with it. */
  prepare(calls: number): void {
    const budget = this.spent + calls * this.size;
    if (budget >= this.due && this.sustained === this) this.compile(budget);
  }

  /**
   * The same function for a long run: with faster powers, where it has many. Those round in their own way, so a run
   * must change over at a point that depends on nothing but itself.
   */
  get sustained(): TapeFunction {
    if (this.withOwnPowers) return this.withOwnPowers;
    const { graph, order } = this.tape;
    const powers = order.filter(
      (node) => graph.ops[node] === Op.Power && !Number.isInteger(graph.data[node]) && graph.data[node] !== 0.5,
    );
    this.withOwnPowers = powers.length < MANY_POWERS ? this : new TapeFunction(this.tape, this.first, this.second);
    if (this.withOwnPowers !== this) this.withOwnPowers.compile(Infinity, true);
    return this.withOwnPowers;
  }

  private interpreted(first: ArrayLike<number>, second?: ArrayLike<number>): Tape {
    const { tape } = this;
    this.spent += this.size;
    if (this.spent >= this.due) this.compile(this.spent);
    if (second) tape.load(this.second, second);
    return tape.load(this.first, first).run();
  }

  private compile(budget: number, ownPowers = false): void {
    const { tape } = this;
    const blocks = denseBlocks(tape.graph, tape.order);
    const entries = blocks.reduce((sum, block) => sum + block.entries, 0);
    const inputs: Node[] = [...this.first, ...this.second];
    this.due = COST.fixed + COST.entry * entries + COST.term * (this.size - entries);
    if (budget < this.due) return;
    this.due = Infinity;
    if (this.size - entries > MOST_TERMS || !isCompilable(tape, inputs)) return;
    this.compiled = new TapeCompiler(tape, inputs, blocks, ownPowers).compile();
    this.hasGaps = blocks.some(({ rows, columns, entries }) => entries < rows.length * columns.length);
  }
}

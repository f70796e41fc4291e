import type { Node } from "../../expression/graph/nodes";
import { degrees, reachable } from "../../expression/graph/traversal";
import { gradient } from "../../expression/passes/derivative";
import { Jacobian } from "../../expression/passes/jacobian";
import { Tape } from "../../expression/passes/tape";
import { allFinite, copyOf, offBounds, zeros } from "../../linear/vector";
import type { Model } from "../model";

/** Where a derivative is infinite on a bound, as that of sqrt(x) is, it is taken this far inside. */
const NUDGE = 1e-14;

/** The values and the first two derivatives of a smooth model at a point. */
export class Expansion {
  value = Number.NaN;
  readonly rowValues: Float64Array;
  readonly gradient: Float64Array;
  readonly rowSlopes: Jacobian;
  /** Of the Lagrangian. */
  readonly hessian: Jacobian;
  readonly objectiveDegree: number;
  readonly rowDegrees: Uint8Array;
  readonly equalities: Uint8Array;
  private readonly tape: Tape;
  private readonly slopeNodes: Int32Array;
  private readonly rowNodes: Int32Array;
  readonly curvedRows: number[] = [];
  private readonly multiplierInputs: Int32Array;
  /** Whether the matrices have been set since the parameters were. */
  private current = false;

  constructor(readonly model: Model) {
    const { graph, unknowns, objective, rows } = model;
    this.rowNodes = Int32Array.from(rows, ({ node }) => node);
    this.equalities = Uint8Array.from(rows, ({ equality }) => Number(equality));
    const degree = degrees(graph, reachable(graph, [objective, ...this.rowNodes]), unknowns);
    this.objectiveDegree = degree[objective];
    this.rowDegrees = Uint8Array.from(this.rowNodes, (node) => degree[node]);
    for (let row = 0; row < rows.length; row++) if (this.rowDegrees[row] > 1) this.curvedRows.push(row);
    this.multiplierInputs = graph.inputs(this.curvedRows.length);
    this.slopeNodes = gradient(graph, objective, unknowns);
    let lagrangianSlopes: ArrayLike<Node> = this.slopeNodes;
    if (this.curvedRows.length > 0) {
      const penalty = graph.dot(
        this.multiplierInputs,
        this.curvedRows.map((row) => this.rowNodes[row]),
      );
      lagrangianSlopes = gradient(graph, penalty, unknowns).map((slope, i) => graph.add(slope, this.slopeNodes[i]));
    }
    this.tape = new Tape(graph, [objective, ...this.rowNodes, ...this.slopeNodes, ...Array.from(lagrangianSlopes)]);
    this.rowSlopes = new Jacobian(this.tape, this.rowNodes, unknowns);
    this.hessian = new Jacobian(this.tape, lagrangianSlopes, unknowns);
    this.rowValues = zeros(rows.length);
    this.gradient = zeros(unknowns.length);
  }

  get hasCurvedRows(): boolean {
    return this.curvedRows.length > 0;
  }

  setParameters(parameters: ArrayLike<number>): void {
    this.tape.load(this.model.parameters, parameters);
    this.current = false;
  }

  /** Sets the values and the gradient. False where a value is not finite. */
  evaluate(point: Float64Array, multipliers: Float64Array): boolean {
    const { tape, rowNodes, rowValues, curvedRows } = this;
    for (let k = 0; k < curvedRows.length; k++) tape.values[this.multiplierInputs[k]] = multipliers[curvedRows[k]];
    this.value = tape.load(this.model.unknowns, point).run().value;
    for (let row = 0; row < rowNodes.length; row++) rowValues[row] = tape.values[rowNodes[row]];
    this.readGradient();
    return Number.isFinite(this.value) && allFinite(rowValues);
  }

  /** Sets the two matrices for the point last evaluated. False where no finite first derivatives can be had. */
  differentiate(point: Float64Array, keepHessian = false): boolean {
    if (keepHessian && this.hasSlopes()) return true;
    if (this.current && this.objectiveDegree <= 2 && !this.hasCurvedRows) return true;
    this.current = this.hasSlopes() && allFinite(this.hessian.update().values);
    if (this.current) return true;
    this.tape.load(this.model.unknowns, offBounds(point, this.model, NUDGE)).run();
    if (!allFinite(this.gradient)) this.readGradient();
    const { values } = this.hessian.update();
    for (let k = 0; k < values.length; k++) if (!Number.isFinite(values[k])) values[k] = 0;
    return this.hasSlopes();
  }

  /** ∇objective + Σ multiplier·∇row. */
  reducedGradient(multipliers: Float64Array): Float64Array {
    const { starts, columns, values } = this.rowSlopes;
    const reduced = copyOf(this.gradient);
    for (let row = 0; row < multipliers.length; row++) {
      if (multipliers[row] === 0) continue;
      for (let k = starts[row]; k < starts[row + 1]; k++) reduced[columns[k]] += multipliers[row] * values[k];
    }
    return reduced;
  }

  /** Null unless the Hessian is diagonal and nonnegative. */
  hessianDiagonal(): Float64Array | null {
    const { starts, columns, values } = this.hessian;
    const diagonal = zeros(this.gradient.length);
    for (let i = 0; i < diagonal.length; i++) {
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        if (columns[k] === i && values[k] > 0) diagonal[i] = values[k];
        else if (values[k] !== 0) return null;
      }
    }
    return diagonal;
  }

  violation(row: number): number {
    return this.equalities[row] === 1 ? Math.abs(this.rowValues[row]) : Math.max(0, this.rowValues[row]);
  }

  private hasSlopes(): boolean {
    return allFinite(this.gradient) && allFinite(this.rowSlopes.update().values);
  }

  private readGradient(): void {
    for (let i = 0; i < this.slopeNodes.length; i++) this.gradient[i] = this.tape.values[this.slopeNodes[i]];
  }
}

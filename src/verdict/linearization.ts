import { Op } from "../expression/graph/nodes";
import { type Pseudoinverse, pseudoinverseOf } from "../linear/pseudoinverse";
import type { SparseMatrix } from "../linear/sparse";
import { allFinite, flags, integers, unitOf, zeros } from "../linear/vector";
import type { Complementarity } from "../programs/mcp/complementarity";
import { multiply } from "../programs/mcp/lifted-matrix";
import type { Reading } from "./active-set";

/** The relative accuracy of a Jacobian: of formulas, of code, and of code that is itself a difference. */
const ACCURACY = { formulas: 4e-14, code: 1e-9, differences: 1e-6 };
/** A row below this size has underflowed, and has no size or slope of its own. */
const UNDERFLOW = 1e-280;

/** The Jacobian of the equations in the unknowns that are free, with each row in the size of its own terms. */
export class Linearization {
  private constructor(
    private readonly size: number,
    /** The positions that are free, followed by the Jacobian's aggregates. */
    private readonly kept: readonly number[],
    /** By position. */
    readonly rowSizes: Float64Array,
    readonly units: Float64Array,
    private readonly matrix: SparseMatrix,
    private readonly inverse: Pseudoinverse,
  ) {}

  /** For the point at which the system's tape stands. Null if the matrix cannot be factored. */
  static at(system: Complementarity, reading: Reading, held: Uint8Array): Linearization | null {
    const { jacobian, size } = system;
    const kept: number[] = [];
    for (let i = 0; i < jacobian.rowCount; i++) if (i >= size || held[i] === 0) kept.push(i);
    let matrix = submatrix(jacobian.update(), kept, size);
    if (!allFinite(matrix.values)) {
      system.linearize(reading.point, zeros(size));
      matrix = submatrix(jacobian, kept, size);
    }
    const scales = equilibrate(matrix, kept, reading);
    const inverse =
      allFinite(matrix.values) && allFinite(scales.rows) ? pseudoinverseOf(matrix, accuracyOf(system)) : null;
    const byPosition = (values: Float64Array): Float64Array => {
      const spread = zeros(size).fill(1);
      for (let k = 0; k < kept.length && kept[k] < size; k++) spread[kept[k]] = values[k];
      return spread;
    };
    return (
      inverse && new Linearization(size, kept, byPosition(scales.rows), byPosition(scales.columns), matrix, inverse)
    );
  }

  /** The move that changes the equations by −`values`, as far as any can. */
  step(values: Float64Array): Float64Array {
    const undone = this.spread(this.inverse.solve(this.gather(values, this.rowSizes)), this.units);
    for (let i = 0; i < undone.length; i++) undone[i] = 0 - undone[i];
    return undone;
  }

  /** As `Pseudoinverse.sharedErrors`. */
  sharedErrors(errors: Float64Array): Float64Array {
    return this.spread(this.inverse.sharedErrors(this.gather(errors, this.rowSizes)), this.rowSizes);
  }

  /** The part of a move that changes no equation, to first order. */
  nullPart(move: Float64Array): Float64Array {
    const scaled = this.gather(move, this.units);
    const undone = this.inverse.solve(this.times(scaled));
    return this.spread(
      scaled.map((entry, k) => entry - undone[k]),
      this.units,
    );
  }

  /** The part of `values` that no move can remove, because equations that repeat one another disagree in it. */
  disagreement(values: Float64Array): Float64Array {
    const scaled = this.gather(values, this.rowSizes);
    const removed = this.times(this.inverse.solve(scaled));
    return this.spread(
      scaled.map((entry, k) => entry - removed[k]),
      this.rowSizes,
    );
  }

  /** Marks the positions that make up at least `part` of one of the chosen equations. */
  prominentIn(chosen: (position: number) => boolean, point: Float64Array, part: number): Uint8Array {
    const { kept, size, units } = this;
    const { starts, columns, values } = this.matrix;
    const found = flags(size);
    for (let row = 0; row < kept.length && kept[row] < size; row++) {
      if (!chosen(kept[row])) continue;
      for (let k = starts[row]; k < starts[row + 1]; k++) {
        const position = kept[columns[k]];
        if (Math.abs((values[k] * point[position]) / units[position]) >= part) found[position] = 1;
      }
    }
    return found;
  }

  private times(vector: Float64Array): Float64Array {
    const product = zeros(vector.length);
    multiply(this.matrix, vector, product, false);
    return product;
  }

  private gather(vector: Float64Array, scales: Float64Array): Float64Array {
    const { kept, size } = this;
    const part = zeros(kept.length);
    for (let k = 0; k < kept.length && kept[k] < size; k++) part[k] = vector[kept[k]] / scales[kept[k]];
    return part;
  }

  private spread(vector: Float64Array, scales: Float64Array): Float64Array {
    const { kept, size } = this;
    const whole = zeros(size);
    for (let k = 0; k < kept.length && kept[k] < size; k++) whole[kept[k]] = vector[k] * scales[kept[k]];
    return whole;
  }
}

function accuracyOf({ graph, tape }: Complementarity): number {
  if (graph.blackBoxes.length === 0) return ACCURACY.formulas;
  const boxes = tape.order.filter((node) => graph.ops[node] === Op.Call).map((node) => graph.data[node]);
  return boxes.some((index) => graph.blackBoxes[index].isDerivative) ? ACCURACY.differences : ACCURACY.code;
}

/** With the whole diagonal. From `size` on, a row says that an aggregate's change is that of its terms. */
function submatrix(whole: SparseMatrix, kept: readonly number[], size: number): SparseMatrix {
  const place = integers(whole.columnCount).fill(-1);
  for (let k = 0; k < kept.length; k++) place[kept[k]] = k;
  const starts = integers(kept.length + 1);
  const columns = integers(whole.columns.length + kept.length);
  const values = zeros(columns.length);
  let count = 0;
  kept.forEach((row, k) => {
    const diagonal = count++;
    columns[diagonal] = k;
    values[diagonal] = row < size ? 0 : -1;
    for (let entry = whole.starts[row]; entry < whole.starts[row + 1]; entry++) {
      const column = place[whole.columns[entry]];
      if (column === k) values[diagonal] += whole.values[entry];
      if (column === k || column < 0) continue;
      columns[count] = column;
      values[count++] = whole.values[entry];
    }
    starts[k + 1] = count;
  });
  const n = kept.length;
  return {
    rowCount: n,
    columnCount: n,
    starts,
    columns: columns.subarray(0, count),
    values: values.subarray(0, count),
  };
}

/** Scales the matrix in place. An unknown's unit is its size, or else the size at which it would matter to some row. */
function equilibrate(
  { starts, columns, values }: SparseMatrix,
  kept: readonly number[],
  { point, noise }: Reading,
): { rows: Float64Array; columns: Float64Array } {
  const sizes = zeros(kept.length);
  const terms = zeros(kept.length);
  for (let k = 0; k < kept.length && kept[k] < point.length; k++) {
    sizes[k] = Math.abs(point[kept[k]]);
    terms[k] = noise[kept[k]] / Number.EPSILON;
  }
  const matters = zeros(kept.length).fill(Infinity);
  kept.forEach((i, row) => {
    if (i >= point.length) {
      for (let k = starts[row] + 1; k < starts[row + 1]; k++) terms[row] += Math.abs(values[k]) * sizes[columns[k]];
      sizes[row] = terms[row];
    }
    for (let k = starts[row]; terms[row] > UNDERFLOW && k < starts[row + 1]; k++) {
      matters[columns[k]] = Math.min(matters[columns[k]], terms[row] / Math.abs(values[k]));
    }
  });
  const units = sizes.map((size, k) => (matters[k] < 1 / UNDERFLOW ? Math.max(size, matters[k]) : unitOf(size)));
  const rows = terms.map((own, row) => {
    let sum = own;
    for (let k = starts[row]; k < starts[row + 1]; k++) sum += Math.abs(values[k]) * units[columns[k]];
    const scale = sum > UNDERFLOW ? sum : 1;
    for (let k = starts[row]; k < starts[row + 1]; k++)
      values[k] = sum > UNDERFLOW || Number.isNaN(sum) ? (values[k] * units[columns[k]]) / scale : 0;
    return scale;
  });
  return { rows, columns: units };
}

import type { SparseMatrix } from "../../src/linear/sparse";
import { Dice } from "../planted/dice";

type Add = (row: number, column: number, value: number) => void;

/** The matrix of the entries that `fill` adds, with the whole diagonal and each row in a fixed, shuffled order. */
export function assemble(n: number, fill: (add: Add) => void): SparseMatrix {
  const rows = Array.from({ length: n }, (_, i) => new Map([[i, 0]]));
  fill((i, j, value) => rows[i].set(j, (rows[i].get(j) ?? 0) + value));
  const dice = new Dice(n);
  const entries = rows.flatMap((row) => dice.shuffled(row));
  const starts = new Int32Array(n + 1);
  for (let i = 0; i < n; i++) starts[i + 1] = starts[i] + rows[i].size;
  const columns = Int32Array.from(entries, ([column]) => column);
  return { rowCount: n, columnCount: n, starts, columns, values: Float64Array.from(entries, ([, value]) => value) };
}

export function dense(n: number, dice: Dice, rowScale = () => 1): SparseMatrix {
  return assemble(n, (add) => {
    for (let i = 0; i < n; i++) {
      const scale = rowScale();
      for (let j = 0; j < n; j++) add(i, j, scale * dice.normal());
    }
  });
}

/** Row i is shift·e_i + weight·(the five-point Laplacian's row), skewed to one side by `wind`. */
export function grid(side: number, row: () => { shift: number; weight: number; wind?: number }): SparseMatrix {
  return assemble(side * side, (add) => {
    for (let i = 0; i < side * side; i++) {
      const { shift, weight, wind = 0 } = row();
      add(i, i, shift + 4 * weight);
      if (i % side > 0) add(i, i - 1, -weight - wind);
      if (i % side < side - 1) add(i, i + 1, -weight + wind);
      if (i >= side) add(i, i - side, -weight);
      if (i + side < side * side) add(i, i + side, -weight);
    }
  });
}

/** A diagonal, with `width` dense rows and columns first. */
export function arrow(n: number, width: number, dice: Dice, diagonal = () => dice.uniform(1, 2)): SparseMatrix {
  return assemble(n, (add) => {
    for (let i = 0; i < n; i++) {
      add(i, i, diagonal());
      for (let j = 0; j < Math.min(i, width); j++) {
        add(i, j, dice.normal());
        add(j, i, dice.normal());
      }
    }
  });
}

/**
 * [D, −A'; A, δI] for several commodities on a grid of two-way roads. Each commodity's balances sum to zero,
 * so A is rank-deficient.
 */
export function network(side: number, commodities: number, curvature: () => number, delta: number): SparseMatrix {
  const nodes = side * side;
  const roads: [number, number][] = [];
  for (let i = 0; i < nodes; i++) {
    if (i % side > 0) roads.push([i, i - 1], [i - 1, i]);
    if (i >= side) roads.push([i, i - side], [i - side, i]);
  }
  const unknowns = roads.length * (commodities + 1);
  const n = unknowns + roads.length + nodes * commodities;
  return assemble(n, (add) => {
    const constrain = (row: number, unknown: number, value: number) => {
      add(unknowns + row, unknown, value);
      add(unknown, unknowns + row, -value);
    };
    for (let i = 0; i < n; i++) add(i, i, i < unknowns ? curvature() : delta);
    roads.forEach(([from, to], road) => {
      constrain(road, road, 1);
      for (let c = 0; c < commodities; c++) {
        const flow = (c + 1) * roads.length + road;
        constrain(road, flow, -1);
        constrain(roads.length + c * nodes + from, flow, 1);
        constrain(roads.length + c * nodes + to, flow, -1);
      }
    });
  });
}

/** Unsymmetric, with a diagonal that is nearly all zero; a hidden permutation keeps it regular. */
export function scattered(n: number, dice: Dice, reach = 20): SparseMatrix {
  const near = (i: number) => (i + dice.integer(1, reach)) % n;
  return assemble(n, (add) => {
    for (let i = 0; i < n; i++) {
      add(i, (i + 3) % n, dice.uniform(1, 2));
      add(i, near(i), dice.normal() / 2);
      add(near(i), i, dice.normal() / 2);
    }
  });
}

/** Of any density, perhaps in several pieces; symmetric, skew off the diagonal, or neither. */
export function randomPattern(dice: Dice): SparseMatrix {
  const n = dice.integer(20, 260);
  const mirror = dice.pick([0, 1, -1]);
  const count = n * dice.magnitude(-1, 1.3);
  return assemble(n, (add) => {
    for (let i = 0; i < n; i++) add(i, i, dice.normal());
    for (let k = 0; k < count; k++) {
      const [i, j, value] = [dice.integer(0, n - 1), dice.integer(0, n - 1), dice.normal()];
      add(i, j, value);
      if (mirror !== 0) add(j, i, mirror * value);
    }
  });
}

export function multiply({ rowCount, starts, columns, values }: SparseMatrix, x: ArrayLike<number>): Float64Array {
  const product = new Float64Array(rowCount);
  for (let i = 0; i < rowCount; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) product[i] += values[k] * x[columns[k]];
  }
  return product;
}

/** The least relative change to each row of [A, b] that makes x an exact solution. */
export function backwardError(matrix: SparseMatrix, x: Float64Array, b: Float64Array): number {
  const size = x.reduce((largest, entry) => Math.max(largest, Math.abs(entry)), 0);
  const bounds = multiply({ ...matrix, values: matrix.values.map(Math.abs) }, new Float64Array(x.length).fill(size));
  return multiply(matrix, x).reduce(
    (worst, entry, i) => Math.max(worst, Math.abs(b[i] - entry) / (bounds[i] + Math.abs(b[i]))),
    0,
  );
}

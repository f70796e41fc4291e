import { describe, expect, test } from "vitest";
import { createLinearSolver } from "../../src/linear/solver";
import type { SparseMatrix } from "../../src/linear/sparse";
import { Dice } from "../planted/dice";
import { arrow, assemble, backwardError, dense, grid, multiply, network, randomPattern, scattered } from "./systems";

const STABLE = 1e-13;

/** Solves with one solver for each matrix in turn, with a consistent and an arbitrary right side. */
function expectStable(...matrices: SparseMatrix[]) {
  const dice = new Dice(1);
  const solver = createLinearSolver(matrices[0]);
  for (const matrix of matrices) {
    const n = matrix.rowCount;
    const values = matrix.values.slice();
    expect(solver.factor(values)).toBe(true);
    values.fill(Number.NaN); // the caller may reuse its array
    for (const b of [multiply(matrix, dice.vector(n)), Float64Array.from(dice.vector(n))]) {
      const x = b.slice();
      solver.solve(x);
      expect(backwardError(matrix, x, b)).toBeLessThan(STABLE);
    }
  }
}

describe("is backward stable", () => {
  const dice = new Dice(0);
  const anySize = () => dice.magnitude(-12, 12);

  test("on dense matrices of every size to 80, with rows in any units", () => {
    for (let n = 1; n <= 80; n++) expectStable(dense(n, dice), dense(n, dice, anySize));
  });

  test("on a large dense matrix", () => expectStable(dense(301, dice, anySize)));

  test("on a grid whose values change in kind between factorisations", () => {
    expectStable(
      grid(40, () => ({ shift: anySize(), weight: 1 })),
      grid(40, () => (dice.chance(0.4) ? { shift: 1, weight: 0 } : { shift: 0, weight: 1e4 })),
      grid(40, () => ({ shift: dice.uniform(), weight: anySize() })),
      grid(40, () => ({ shift: 0, weight: 1, wind: 5 * dice.normal() })),
      grid(40, () => ({ shift: -4, weight: 1, wind: dice.normal() })),
      grid(40, () => ({ shift: -3.3, weight: 1 })),
      grid(40, () => ({ shift: 0, weight: -1 })),
    );
  });

  test("on a diagonal with dense rows and columns, however weak the diagonal", () => {
    let zeros = 3;
    expectStable(
      arrow(20_000, 3, dice),
      arrow(20_000, 3, dice, anySize),
      arrow(20_000, 3, dice, () => 1e-12),
      arrow(20_000, 3, dice, () => (dice.chance(0.01) && zeros-- > 0 ? 0 : 1)),
    );
  });

  test("on saddle-point systems with redundant equalities", () => {
    expectStable(
      network(6, 4, () => 1, 1e-10),
      network(6, 4, anySize, 1e-10),
      network(6, 4, () => dice.pick([1e-12, 1e12, 1e12]), 1e-10),
      network(6, 4, () => (dice.chance(0.05) ? 0 : anySize()), 1e-10),
    );
  });

  test("on unsymmetric matrices with zero diagonals", () => {
    for (const n of [5, 30, 101, 150, 400, 3000]) expectStable(scattered(n, dice));
    expectStable(scattered(500, dice, 499));
  });

  test("on random patterns of any density, in several pieces or none", () => {
    for (let trial = 0; trial < 200; trial++) expectStable(randomPattern(dice));
  });
});

describe.each([2, 7, 9, 30])("on a grid of side %i", (side) => {
  const matrix = grid(side, () => ({ shift: 0, weight: 1 }));

  test.each([
    ["a NaN", (values: Float64Array) => values.fill(Number.NaN, 4, 5)],
    ["an infinity", (values: Float64Array) => values.fill(Infinity, 4, 5)],
    ["a zero row", (values: Float64Array) => values.fill(0, matrix.starts[1], matrix.starts[2])],
    ["a zero column", (values: Float64Array) => values.map((value, k) => (matrix.columns[k] === 2 ? 0 : value))],
  ])("refuses %s, and recovers", (_, spoil) => {
    const solver = createLinearSolver(matrix);
    expect(solver.factor(spoil(matrix.values.slice()))).toBe(false);
    expect(solver.factor(matrix.values)).toBe(true);
    const x = multiply(matrix, new Float64Array(side * side).fill(1));
    solver.solve(x);
    for (const entry of x) expect(entry).toBeCloseTo(1, 11);
  });

  test("keeps its factors while other solvers work", () => {
    const solver = createLinearSolver(matrix);
    solver.factor(matrix.values);
    expectStable(dense(120, new Dice(side)));
    const b = new Float64Array(side * side).fill(1);
    const x = b.slice();
    solver.solve(x);
    expect(backwardError(matrix, x, b)).toBeLessThan(STABLE);
  });
});

test("solves the empty system", () => {
  const empty = assemble(0, () => {});
  expect(createLinearSolver(empty).factor(empty.values)).toBe(true);
});

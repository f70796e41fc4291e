import fc from "fast-check";
import { Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { IntervalInverse } from "../../src/linear/interval-inverse";
import { Dice } from "../planted/dice";
import { exact, ONE, size } from "../verdict/fixed-point";

const total = (values: bigint[]) => values.reduce((a, b) => a + b);

test("the image's radii bound the exact ones, at random corners of the matrix", () => {
  const widths = fc.constantFrom(0, 1e-15, 1e-6, 0.1);
  fc.assert(
    fc.property(
      fc.nat(),
      fc.integer({ min: 1, max: 6 }),
      widths,
      fc.constantFrom(0, 1e-16, 1),
      (seed, n, width, off) => {
        const dice = new Dice(seed);
        const indices = Array.from({ length: n }, (_, i) => i);
        const low = Float64Array.from(
          indices.flatMap(() => dice.vector(n).map((entry) => entry * dice.magnitude(-3, 3))),
        );
        const high = low.map((entry) => entry + width * Math.abs(entry));
        const residuals = Float64Array.from(dice.vector(n), (entry) => off * Math.abs(entry));
        const reach = Float64Array.from(dice.vector(n), Math.abs);
        const inverse = IntervalInverse.of({ low, high }, n);
        const radii = inverse.imageRadii(residuals, reach);

        const columns = indices.map((j) => Array.from(inverse.times(new Float64Array(n).with(j, 1)), exact));
        const corner = dice.vector(n * n).map((side, k) => exact(side < 0 ? low[k] : high[k]));
        for (const i of indices) {
          const defect = (j: number) =>
            (i === j ? ONE * ONE : 0n) - total(indices.map((k) => columns[k][i] * corner[k * n + j]));
          const terms = indices.map(
            (j) => size(columns[j][i]) * exact(residuals[j]) * ONE + size(defect(j)) * exact(reach[j]),
          );
          expect(total(terms) <= exact(radii[i]) * ONE * ONE).toBe(true);
        }
      },
    ),
    { seed: 1, numRuns: 200 },
  );
});

test("a thin matrix contracts a box to rounding, and R is its inverse", () => {
  const rows = [
    [4, 1, 0],
    [-2, 5, 1],
    [0, 3, 7],
  ];
  const entries = Float64Array.from(rows.flat());
  const inverse = IntervalInverse.of({ low: entries, high: entries }, 3);
  expect(Math.max(...inverse.imageRadii(new Float64Array(3), Float64Array.of(1, 1, 1)))).toBeLessThan(1e-14);
  const image = new Matrix(rows).mmul(Matrix.columnVector([1, -2, 3])).to1DArray();
  expect([...inverse.times(Float64Array.from(image))]).toEqual([1, -2, 3].map((entry) => expect.closeTo(entry, 13)));
});

test("a matrix that holds a singular one contracts no box", () => {
  const matrix = { low: Float64Array.of(1, 1, 1, 1), high: Float64Array.of(1, 1, 1, 3) };
  const radii = IntervalInverse.of(matrix, 2).imageRadii(new Float64Array(2), Float64Array.of(1, 1));
  expect(Math.max(...radii)).toBeGreaterThanOrEqual(1);
  expect(IntervalInverse.of({ low: matrix.low, high: matrix.low }, 2)).toBeNull();
});

import { expect, test } from "vitest";
import { smallestEigenpair } from "../../src/linear/spectrum";

test.each([1, 2, 9])("finds the lowest mode of a string of %i beads, shifted below zero", (n) => {
  const matrix = Float64Array.from({ length: n * n }, (_, k) => [-1, -1][Math.abs(Math.floor(k / n) - (k % n))] ?? 0);
  const { value, vector } = smallestEigenpair(matrix, n);
  const angle = Math.PI / (n + 1);
  expect(value).toBeCloseTo(-1 - 2 * Math.cos(angle), 13);
  vector.forEach((entry, i) => {
    expect(entry * Math.sign(vector[0])).toBeCloseTo(Math.sqrt(2 / (n + 1)) * Math.sin((i + 1) * angle), 13);
  });
});

test("gives NaN for a matrix that is not finite", () => {
  expect(smallestEigenpair(Float64Array.of(1, Number.NaN, Number.NaN, 1), 2).value).toBeNaN();
});

import { expect, test } from "vitest";
import { smallestEigenpair } from "../../src/linear/spectrum";
import { Dice } from "../planted/dice";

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

test("copes with entries of any size, side by side", () => {
  const dice = new Dice(0);
  for (let trial = 0; trial < 300; trial++) {
    const n = dice.integer(2, 12);
    const top = dice.uniform(-150, 153);
    const v = Array.from(
      { length: n },
      () => dice.pick([0, 1, 1, -1]) * dice.magnitude(top - dice.pick([1, 200]), top),
    );
    const { value } = smallestEigenpair(Float64Array.from(v.flatMap((a) => v.map((b) => -a * b))), n);
    const exact = -v.reduce((sum, entry) => sum + entry * entry, 0);
    expect(Math.abs(value - exact)).toBeLessThanOrEqual(1e-13 * -exact + 1e-320);
  }
});

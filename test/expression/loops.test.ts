// Loops skip the work that they would repeat, and keep constant factors as weights. Neither may change a value.
import fc from "fast-check";
import { expect, test } from "vitest";
import { largestDifference, solve } from "../problems";
import { evaluated } from "./values";

const model = {
  sets: { plant: ["coal", "gas", "wind"], clean: ["wind", "gas"] },
  parameters: { cost: { over: "plant", values: [30, 20, 10] }, twice: [5, 5, 7] },
};

test.each<[string, number[]]>([
  ["[sum(j in i..3, j^2) for i in 1..3]", [14, 13, 9]],
  ["[sum(j in i..3, position(j)^2*j) for i in 1..3]", [36, 14, 3]],
  ["[sum(j in twice, position(j)^2*j + i) for i in 1..2]", [91, 94]],
  ["[sum(j in [i, 2, 3 - i], j^3) for i in 1..2]", [17, 17]],
  ["[sum(j in plant if j != i, cost[j]^2) for i in plant]", [500, 1000, 1300]],
  ["[sum(j in if(i == 1, plant, clean), position(j)^2*cost[j]) for i in 1..2]", [200, 90]],
  ["[sum(j in 1..2, sum(k in 1..j, k^2*j)*i) for i in 1..2]", [11, 22]],
  ["sum(j in 1..2, j*[1, 10])", [3, 30]],
  ["sum(j in 1..2, 6/j*j*2)", [24]],
])("%s", (formula, values) => {
  expect(evaluated(formula, model).values).toEqual(values);
});

test("a sum of products has the root that its coefficients give, wherever the constant stands", () => {
  const spellings = [
    "a[i, j]*x[j]",
    "x[j]*a[i, j]",
    "2*a[i, j]*x[j]*0.5",
    "a[i, j]/4*(4*x[j])",
    "a[i, j]*if(j == 1, root[1], x[j])*1 + (j == 1)*a[i, j]*(x[1] - root[1])",
  ];
  const entries = (length: number) =>
    fc.array(fc.integer({ min: -3, max: 3 }), { minLength: length, maxLength: length });
  fc.assert(
    fc.property(entries(9), entries(3), fc.constantFrom(...spellings), (flat, root, term) => {
      const a = [0, 1, 2].map((i) => [0, 1, 2].map((j) => (i === j ? 10 : flat[3 * i + j])));
      const b = a.map((row) => row.reduce((sum, entry, j) => sum + entry * root[j], 0));
      const operator = `[sum(j in 1..3, ${term}) - b[i] for i in 1..3]`;
      const { status, point } = solve({ parameters: { a, b, root }, variables: { x: { size: 3 } }, operator });
      expect(status).toBe("solved");
      expect(largestDifference(point, root)).toBeLessThan(1e-6);
    }),
    { seed: 1, numRuns: 50 },
  );
});

import { expect, test } from "vitest";
import { METHODS } from "../../src/methods/table";
import { vectorOf } from "./arithmetic";
import { plant } from "./generate";
import { emptyCfp, emptySet } from "./infeasible";
import { certificateFaults, falseAlarms, reportedConflict, solvePlanted } from "./trial";

const seeds = (count: number) => vectorOf(count, (seed) => seed);

test("auto solves the planted problems", () => {
  const unsolved = seeds(40)
    .map((seed) => plant(seed, 20))
    .filter((planted) => !solvePlanted(planted, {})[0].verdict?.isSolution);
  expect(unsolved.filter(({ monotone }) => monotone).map(({ seed }) => seed)).toEqual([]);
  expect(unsolved.length).toBeLessThanOrEqual(1);
});

test("auto solves a planted problem whose multipliers are unbounded", () => {
  expect(solvePlanted(plant(940), {})[0].verdict?.isSolution).toBe(true);
});

test.each(METHODS.map(({ name }) => name))("%s says solved only at solutions", (method) => {
  const solved = seeds(15).flatMap((seed) => {
    const [{ verdict }] = solvePlanted(plant(seed, 4), { method, maxIterations: 100 });
    return verdict ? { seed, ...verdict } : [];
  });
  expect(solved.length).toBeGreaterThan(0);
  expect(solved.filter(({ isSolution }) => !isSolution)).toEqual([]);
});

test("a sound problem raises no false alarm", () => {
  for (const seed of seeds(30)) expect(falseAlarms(plant(seed, 12)), `seed ${seed}`).toEqual([]);
});

test("an empty set is traced to the one conflict from which nothing can be dropped", () => {
  for (const seed of seeds(30)) {
    const { text, conflict } = emptySet(seed);
    expect(reportedConflict(text), `seed ${seed}`).toEqual(conflict);
  }
});

test("an empty CFP gets a certificate that holds in closed form", () => {
  for (const seed of seeds(30)) expect(certificateFaults(emptyCfp(seed)), `seed ${seed}`).toEqual([]);
});

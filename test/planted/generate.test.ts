import { expect, test } from "vitest";
import { plus, vectorOf } from "./arithmetic";
import { Dice } from "./dice";
import { leastCurvature } from "./field";
import { plant } from "./generate";
import { distanceToCone, judge, project, residualOf } from "./verify";

const sample = vectorOf(60, (seed) => plant(seed, 20));

test("the planted point is a solution, and the label says whether the field is monotone there", () => {
  for (const planted of sample) {
    expect(residualOf(planted, planted.solution, 1e-12)).toBeLessThan(1e-9);
    expect(leastCurvature(planted.field, planted.solution) > -1e-6).toBe(planted.monotone);
  }
});

test("the verifier refuses points near the solution, inside K or not", () => {
  const dice = new Dice(0);
  const isolated = sample.filter(({ traits, badlyScaled }) => !badlyScaled && !traits.includes("degenerate"));
  let inside = 0;
  for (const planted of isolated) {
    const near = plus(planted.solution, dice.vector(planted.solution.length, 0.1));
    expect(judge(planted, near).isSolution).toBe(false);
    const feasible = project(planted.pieces, near);
    if (Math.hypot(...plus(feasible, planted.solution, -1)) < 0.05) continue;
    expect(judge(planted, feasible).isSolution).toBe(false);
    inside++;
  }
  expect(inside).toBeGreaterThan(10);
});

test("the distance to a cone is the length of the projection onto its polar", () => {
  const dice = new Dice(1);
  for (let trial = 0; trial < 50; trial++) {
    const rays = dice.matrix(dice.integer(1, 8), 6);
    const target = dice.vector(6);
    const polar = rays.map((normal) => ({ kind: "half-space" as const, normal, bound: 0 }));
    expect(distanceToCone(rays, target)).toBeCloseTo(Math.hypot(...project(polar, target)), 6);
  }
});

test("the projection onto a lens is its corner", () => {
  const discs = [-3, 3].map((centre) => ({ kind: "ball" as const, centre: [centre, 0], radius: 5 }));
  const [across, up] = project(discs, [0.5, 9]);
  expect(across).toBeCloseTo(0, 8);
  expect(up).toBeCloseTo(4, 8);
});

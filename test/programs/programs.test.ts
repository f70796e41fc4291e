import fc from "fast-check";
import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { expect, test } from "vitest";
import { dot } from "../../src/linear/vector";
import { evaluationOf } from "../../src/subproblems/evaluation";
import { proximalProblemsOf } from "../../src/subproblems/proximal";
import { DILIGENCE, searchViolation } from "../../src/subproblems/searches";
import { formulas } from "../expression/formulas";
import { inX, largestDifference, load } from "../problems";

const vectors = (length: number, most = 3) =>
  fc.array(fc.integer({ min: -most, max: most }), { minLength: length, maxLength: length });

/** The nearest point of {z: A·z <= b}: the nearest feasible one among the projections onto all its faces' planes. */
function projectionByEnumeration(A: number[][], b: number[], z: number[]): number[] {
  const candidates = Array.from({ length: 2 ** A.length }, (_, subset) => {
    const rows = A.flatMap((_row, i) => (subset & (1 << i) ? [i] : []));
    if (rows.length === 0) return z;
    const inverse = new SingularValueDecomposition(new Matrix(rows.map((i) => A[i])), {
      autoTranspose: true,
    }).inverse();
    const move = inverse.mmul(Matrix.columnVector(rows.map((i) => b[i] - dot(A[i], z)))).to1DArray();
    return z.map((entry, i) => entry + move[i]);
  });
  const distance = (point: number[]) => Math.hypot(...point.map((entry, i) => entry - z[i]));
  return candidates
    .filter((point) => A.every((row, i) => dot(row, point) <= b[i] + 1e-9))
    .sort((p, q) => distance(p) - distance(q))[0];
}

test("projections onto degenerate polyhedra are those that enumeration finds", () => {
  // Small integers make many constraints meet in one point, or repeat one another.
  const rows = fc.array(
    vectors(3, 2).filter((row) => row.some(Boolean)),
    { minLength: 2, maxLength: 6 },
  );
  const property = fc.property(rows, vectors(6, 1), vectors(3, 5), (A, slack, z) => {
    const b = A.map((_, i) => Math.abs(slack[i]));
    const problem = load({ parameters: { A, b }, ...inX({ size: 3 }, { constraints: ["A*x <= b"], operator: "x" }) });
    const { status, point } = proximalProblemsOf(problem).tilted(
      new Float64Array(3),
      Float64Array.from(z),
      Float64Array.of(1, 1, 1),
    );
    expect(status).toBe("optimal");
    expect(largestDifference(point, projectionByEnumeration(A, b, z))).toBeLessThan(1e-10);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test("a large projection onto a simplex is the one that sorting gives", () => {
  const z = Float64Array.from({ length: 500 }, (_, i) => Math.sin(i * i));
  const problem = load(inX({ size: 500, lower: 0 }, { constraints: ["sum(x) == 3"], operator: "x" }));
  let total = 0;
  const shift = Math.max(
    ...z
      .toSorted()
      .reverse()
      .map((entry, i) => {
        total += entry;
        return (total - 3) / (i + 1);
      }),
  );
  const { point } = proximalProblemsOf(problem).tilted(new Float64Array(500), z, new Float64Array(500).fill(1));
  expect(
    largestDifference(
      point,
      z.map((entry) => Math.max(0, entry - shift)),
    ),
  ).toBeLessThan(1e-11);
});

function expectNoGridPointBetter(file: object, x: number[], radius?: number): boolean {
  const problem = load(file);
  const evaluation = evaluationOf(problem);
  const { point, value, proven } = searchViolation(problem, Float64Array.from(x), { radius }, DILIGENCE.verdict);
  const ticks = Array.from({ length: 13 }, (_, i) => i / 6 - 1);
  const grid = ticks.flatMap((a) => ticks.flatMap((b) => ticks.map((c) => [a, b, c])));
  const allowed = grid.filter((y) => evaluation.infeasibility(y) <= 0 && Math.hypot(...y) <= (radius ?? Infinity));
  expect(evaluation.infeasibility(point)).toBeLessThan(1e-12);
  expect(Math.hypot(...point)).toBeLessThan((radius ?? Infinity) + 1e-12);
  expect(evaluation.bifunction(point, x)).toBeCloseTo(-value, 10);
  if (proven) expect(-value).toBeGreaterThan(Math.max(...allowed.map((y) => evaluation.bifunction(y, x))) - 1e-7);
  return proven;
}

const cube = { size: 3, lower: -1, upper: 1 };

test("a maximum that is claimed to be global is beaten by no point of a grid", () => {
  let proofs = 0;
  const property = fc.property(formulas(true, 2), fc.boolean(), ({ text }, cut) => {
    const bifunction = `(${text}) - (${text.replaceAll("x[", "y[")})`;
    proofs += Number(
      expectNoGridPointBetter(inX(cube, { constraints: cut ? ["sum(x) <= 0.5"] : [], bifunction }), [0.1, -0.2, 0.3]),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
  expect(proofs).toBeGreaterThan(40);
});

test("polyhedral bifunctions are maximised globally, in and out of a ball", () => {
  const matrices = fc.array(vectors(3), { minLength: 2, maxLength: 5 });
  const property = fc.property(matrices, matrices, fc.constantFrom(undefined, 1.2), (A, B, radius) => {
    const file = {
      parameters: { A, B },
      ...inX(cube, { constraints: ["x[1] + 2*x[2] <= 1"], bifunction: "max(A*(y - x)) + 2*max(B*(y - x))" }),
    };
    expect(expectNoGridPointBetter(file, [0.1, -0.2, 0.3], radius)).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

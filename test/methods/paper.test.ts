import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { distance, dot } from "../../src/linear/vector";
import { inX, largestDifference, load, runsOf, solve } from "../problems";

const example = (name: string) =>
  JSON.parse(readFileSync(`${import.meta.dirname}/../cases/fixtures/paper/${name}.ep.json`, "utf8"));
const entries = (length: number) =>
  fc.array(
    fc.integer({ min: -20, max: 20 }).map((i) => i / 10),
    { minLength: length, maxLength: length },
  );

/** f(x, y) = ⟨M(x − s), y − x⟩ + w·(‖y − s‖₁ − ‖x − s‖₁) with M monotone, so s solves the CFP. */
const planted = fc
  .record({
    B: fc.array(entries(3), { minLength: 3, maxLength: 3 }),
    s: entries(3),
    start: entries(3),
    w: fc.constantFrom(0, 0.5),
    round: fc.boolean(),
  })
  .map(({ B, s, start, w, round }) => {
    const M = B.map((row, i) => B.map((other, j) => dot(row, other) / 4 + row[j] - other[i] + (i === j ? 0.1 : 0)));
    const taxicab = (z: number[]) => z.reduce((sum, entry, i) => sum + Math.abs(entry - s[i]), 0);
    const f = (x: number[], y: number[]) =>
      M.reduce((sum, row, i) => sum + (dot(row, x) - dot(row, s)) * (y[i] - x[i]), 0) + w * (taxicab(y) - taxicab(x));
    const file = {
      parameters: { M, s, w },
      ...inX(
        { size: 3, lower: -2, upper: 2, start },
        {
          constraints: round ? ["norm(x) <= 3.5"] : ["sum(x) <= sum(s)"],
          bifunction: "dot(M*(x - s), y - x) + w*(norm(y - s, 1) - norm(x - s, 1))",
        },
      ),
    };
    return { file, s, f };
  });

test("Lemma 3.3: the iterates are Fejér monotone, by (3.7)", () => {
  const methods = fc.constantFrom("proximal-ball", "proximal-global", "iusem-sosa", "proximal-bundle");
  const property = fc.property(planted, methods, ({ file, s }, method) => {
    const points = solve(file, { method, maxIterations: 12 }).trace.map(({ x }) => x as number[]);
    points.slice(1).forEach((next, k) => {
      expect(distance(s, points[k]) ** 2).toBeGreaterThanOrEqual(
        distance(next, points[k]) ** 2 + distance(s, next) ** 2 - 1e-9,
      );
    });
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test("Lemma 3.1: each proximal step satisfies (3.2) against other points of K", () => {
  const property = fc.property(planted, fc.constantFrom(0.05, 1, 50), ({ file, s, f }, alpha) => {
    const { trace } = solve(file, { method: "proximal-global", parameters: { alpha }, maxIterations: 6 });
    const rows = trace.map(({ x, y }) => ({ x: x as number[], y: y as number[] }));
    rows.slice(1).forEach(({ x: next }, k) => {
      const { x, y } = rows[k];
      const objective = (z: number[]) => Math.max(0, f(y, z)) + distance(z, x) ** 2 / (2 * alpha);
      for (const z of [s, ...rows.flatMap((row) => [row.x, row.y])]) {
        expect(objective(z)).toBeGreaterThanOrEqual(objective(next) + distance(z, next) ** 2 / (2 * alpha) - 1e-9);
      }
    });
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

const errorsOf = (file: object, method: string) => solve(file, { method, maxIterations: 10 });

test.each<[string, object]>([
  ["example-5.1", { bifunction: undefined, operator: "M*x + 10*max(x - 2, 0) + q" }],
  ["example-5.1", { bifunction: "(y - x)'*(M*x + 5*(abs(x - 2) + x - 2) + q)" }],
  ["example-5.1", { bifunction: "sum(i in 1..5, (dot(M[i, :], x) - 10*min(2 - x[i], 0) + q[i])*(y[i] - x[i]))" }],
  [
    "example-5.1",
    { definitions: { "F(z)": "M*z + 10*max(z, 2) - 20 + q" }, bifunction: "dot(F(x), y) - dot(F(x), x)" },
  ],
  ["example-5.2", { bifunction: "max(i in 1..10, dot(A[:, i], y - x)) - min(A*x - A*y)" }],
  [
    "example-5.2",
    { bifunction: "max(i in 1..10, j in 1..10, dot(A[:, i] + A[j, :], y - x))", constraints: ["dot(x, x) <= 1e4"] },
  ],
])("%s has the same iterates when it is spelt %j", (name, spelling) => {
  for (const method of ["proximal-ball", "proximal-global", "iusem-sosa"]) {
    const [plain, other] = [example(name), { ...example(name), ...spelling }].map((file) => errorsOf(file, method));
    expect(other.evidence).toBe("global");
    expect(
      largestDifference(
        other.trace.map(({ error }) => error as number),
        plain.trace.map(({ error }) => error as number),
      ),
    ).toBeLessThan(1e-9);
  }
});

test.each([0, 1, 2])("Remark 4.5 ends with a certificate from the start %s", (start) => {
  const runs = runsOf(load({ ...example("remark-4.5"), ...inX({ lower: 0, upper: 2, start }, {}) }));
  expect(runs.map(({ status }) => status)).toEqual(["cfp-empty", "cfp-empty", "cfp-empty"]);
});

test("Example 5.1 is solved from other starts, with schedules, and with a multiplier of 2", () => {
  const runs = [
    { method: "proximal-global", alpha: "1 + 1/(k + 1)", eta: 0.95, start: { x: [30, 0, 0, 0, 0] } },
    { method: "proximal-ball", alpha: 3, epsilon: "0.1^k", start: { x: 0.1 } },
    { method: "iusem-sosa", lambda: "0.9 - 0.2/(k + 1)", start: { x: [0, 9, 0, 9, 1] } },
  ];
  for (const { status, trace, multipliers, active } of runsOf(load({ ...example("example-5.1"), runs, stop: {} }))) {
    expect({ status, active }).toEqual({ status: "solved", active: ["total"] });
    expect(trace.at(-1)?.error).toBeLessThan(2e-5);
    expect(multipliers.total).toBeCloseTo(2, 3);
  }
});

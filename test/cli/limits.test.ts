import { expect, it } from "vitest";
import { CLI, node } from "../built";
import { scratch } from "../scratch";

async function solveInSmallHeap(rest: object) {
  const file = scratch().write("a.ep.json", JSON.stringify({ variables: { x: {} }, operator: "x", ...rest }));
  const { code, stdout } = await node(["--max-old-space-size=512", CLI, "solve", file, "--format", "json"]);
  return { code, ...JSON.parse(stdout) };
}

const doubling = Object.fromEntries(Array.from({ length: 60 }, (_, i) => [`p${i + 1}`, `concat(p${i}, p${i})`]));

it.each([
  ["100,000 brackets", { operator: `${"(".repeat(100_000)}x${")".repeat(100_000)}` }],
  ["100,000 minus signs", { operator: `${"-".repeat(100_000)}x` }],
  ["ones(1e6, 1e6)", { parameters: { A: "ones(1e6, 1e6)" } }],
  ["a loop to 1e9", { operator: "x + sum(i in 1..1e9, i)" }],
  ["1e9 unknowns", { variables: { x: { size: 1e9 } } }],
  ["a function that calls itself", { definitions: { "f(z)": "f(z + 1)" }, operator: "f(x)" }],
  ["sixty parameters that each double the last", { parameters: { p0: [1], ...doubling } }],
])("refuses %s by a stated limit, not by running out of memory", async (_, rest) => {
  const message = expect.not.stringContaining("out of memory");
  expect(await solveInSmallHeap(rest)).toMatchObject({ code: 2, diagnostics: [{ code: "limit-exceeded", message }] });
});

it("solves a sum of 100,000 terms written out", async () => {
  const terms = Array.from({ length: 100_000 }, (_, i) => `(x - ${i})`);
  const { runs } = await solveInSmallHeap({ operator: terms.join(" + ") });
  expect(runs[0].status).toBe("solved");
  expect(runs[0].solution.x).toBeCloseTo(49_999.5);
});

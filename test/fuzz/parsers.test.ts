import { fileURLToPath } from "node:url";
import { createContext, Script } from "node:vm";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { loadProblem } from "../../src/problem/load";
import { parseTable } from "../../src/source/csv/table";
import { hasError } from "../../src/source/diagnostic";
import { decodeText } from "../../src/source/encoding";
import { UnreadableFile } from "../../src/source/file";
import { readJsonDocument } from "../../src/source/json";
import { csvText, damaged, fileAround, formula, rearrangedFile, soundFile } from "./generators";

/** For a long run: FUZZ_RUNS=200000 FUZZ_SEED=2 npx vitest run test/fuzz */
const numRuns = Number(process.env.FUZZ_RUNS ?? 500);
const seed = Number(process.env.FUZZ_SEED ?? 1);
const HANG_MS = 20_000;

const context = createContext();
const call = new Script("work()");

/** A test's own timeout cannot end a loop that never yields; this can. */
function fuzz<T>(inputs: fc.Arbitrary<T>, work: (input: T) => void) {
  const property = fc.property(inputs, (input) => {
    context.work = () => work(input);
    call.runInContext(context, { timeout: HANG_MS });
  });
  fc.assert(property, { numRuns, seed });
}

const path = fileURLToPath(new URL("../library/fixtures/fuzzed.ep.json", import.meta.url));

function loadsOrSaysWhy(text: string) {
  const { problem, findings } = loadProblem(readJsonDocument({ text, language: "json", path }));
  expect(problem === null).toBe(hasError(findings));
  for (const { span, message } of findings) {
    expect(0 <= span.start && span.start <= span.end && span.end <= text.length).toBe(true);
    expect(message).toMatch(/\w/);
    expect(message).not.toContain("[object Object]");
  }
}

function readsOrSaysWhy(text: string) {
  try {
    const { rows, columns, values } = parseTable(text);
    expect(values.length).toBeGreaterThan(0);
    expect(values).toHaveLength(rows * columns);
    expect(values).not.toContain(Number.NaN);
  } catch (error) {
    if (!(error instanceof UnreadableFile)) throw error;
  }
}

describe("any input gives a result or a diagnostic", { timeout: 0 }, () => {
  it("formulas", () => fuzz(fileAround(formula), loadsOrSaysWhy));
  it("damaged formulas", () => fuzz(fileAround(damaged(formula)), loadsOrSaysWhy));
  it("rearranged files", () => fuzz(rearrangedFile, loadsOrSaysWhy));
  it("damaged files", () => fuzz(damaged(soundFile), loadsOrSaysWhy));
  it("tables", () => fuzz(csvText, readsOrSaysWhy));
  it("bytes", () =>
    fuzz(fc.uint8Array(), (bytes) => {
      const text = decodeText(Buffer.from(bytes));
      loadsOrSaysWhy(text);
      readsOrSaysWhy(text);
    }));
});

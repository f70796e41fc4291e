// Each NAME.answer.json says what must come out of NAME.ep.json or NAME.ep.ts, and where that answer comes from.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { loadProblem } from "../../src/problem/load";
import { openDocument } from "../../src/source/open";
import { findingsOf, runsOf } from "../problems";

const FOLDER = join(import.meta.dirname, "fixtures");
const answers = readdirSync(FOLDER, { recursive: true, encoding: "utf8" }).filter((name) =>
  name.endsWith(".answer.json"),
);

function settingsOf(flags: string[] = []) {
  const value = (flag: string) => (flags.includes(flag) ? flags[flags.indexOf(flag) + 1] : undefined);
  const number = (flag: string) => (value(flag) === undefined ? undefined : Number(value(flag)));
  return {
    method: value("--method"),
    parameters: value("--alpha") ? { alpha: Number(value("--alpha")) } : undefined,
    tolerance: number("--tolerance"),
    maxIterations: number("--max-iterations"),
    set: Object.fromEntries([value("--set")?.split("=") ?? []].filter((pair) => pair.length > 0)),
  };
}

function matches(got, wanted, tolerance: number): boolean {
  if (wanted === null) return true;
  if (Array.isArray(wanted))
    return got.length === wanted.length && wanted.every((item, i) => matches(got[i], item, tolerance));
  const { from, to } = typeof wanted === "object" ? wanted : { from: wanted, to: wanted };
  return got >= from - tolerance * Math.max(1, Math.abs(from)) && got <= to + tolerance * Math.max(1, Math.abs(to));
}

function expectColumn(trace, column: string, wanted = []) {
  expect(trace.length).toBeGreaterThanOrEqual(wanted.length);
  const got = trace.slice(0, wanted.length).flatMap((row) => row[column]);
  wanted.flat().forEach((value: number, i) => {
    expect(Math.abs(got[i] - value), `entry ${i} of ${column}`).toBeLessThanOrEqual(1e-7 + 1e-4 * Math.abs(value));
  });
}

function expectDiagnostic(findings, wanted, text: string) {
  const touches = (finding, part: string) =>
    [finding, ...(finding.related ?? [])].some(
      ({ span }) => span.start < text.indexOf(part) + part.length && span.end > text.indexOf(part),
    );
  const found = findings.find(
    (finding) =>
      [wanted.code].flat().includes(finding.code) && (wanted.covers ?? []).every((part) => touches(finding, part)),
  );
  expect(found, JSON.stringify(wanted)).toBeDefined();
  for (const part of wanted.spares ?? []) expect(touches(found, part), part).toBe(false);
  for (const words of wanted.says ?? []) expect(found.message).toContain(words);
  if (wanted.margin === undefined) return;
  expect(found.certificate.margin).toBeGreaterThan(0);
  expect(found.certificate.margin).toBeLessThanOrEqual(wanted.margin);
}

test.each(answers)("%s", async (name) => {
  const answer = JSON.parse(readFileSync(join(FOLDER, name), "utf8"));
  const stem = join(FOLDER, name.replace(".answer.json", ""));
  const path = answer.problem
    ? join(dirname(stem), answer.problem)
    : `${stem}.ep.${existsSync(`${stem}.ep.ts`) ? "ts" : "json"}`;
  const text = readFileSync(path, "utf8");
  const settings = settingsOf(answer.args);
  const loaded = loadProblem(
    await openDocument({ text, path, language: path.endsWith(".ts") ? "typescript" : "json" }),
    settings.set,
  );
  const findings = findingsOf(loaded);
  for (const wanted of answer.diagnostics ?? []) expectDiagnostic(findings, wanted, text);
  expect(findings.filter(({ code }) => answer.absent?.includes(code))).toEqual([]);
  expect(findings.some(({ severity }) => severity === "error")).toBe(answer.exit === 2);
  if (!loaded.problem || answer.command === "check" || answer.exit === 2) return;

  const runs = runsOf(loaded.problem, settings);
  expect(runs).toHaveLength(answer.runs?.length ?? Math.max(1, runs.length));
  runs.forEach(({ status, solution, trace }, i) => {
    const own = { status: ["solved"], ...answer, ...answer.runs?.[i] };
    if (own.status !== "any") expect(own.status).toContain(status);
    if (status === "solved" && own.solutions) {
      const isKnown = (known: object) =>
        Object.entries(known).every(([key, value]) => matches(solution[key], value, own.tolerance ?? 1e-5));
      expect(own.solutions.some(isKnown), JSON.stringify(solution)).toBe(true);
    }
    expectColumn(trace, "error", own.errors);
    expectColumn(trace, "x", own.iterates);
    if (own.lastError) expect(trace.at(-1)?.error).toBeLessThanOrEqual(own.lastError);
  });
});

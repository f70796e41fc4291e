import { formatResult, type SolveRecord } from "../report/exports/export";
import { writeJson } from "../report/exports/json";
import { formatDiagnostics } from "../report/exports/text";
import { hasSucceeded } from "../report/labels";
import { type Format, ReportError, type ReportOptions } from "../report/options";
import type { SolveSettings } from "../run/request";
import type { Result } from "../run/result";
import { type Diagnostic, hasError } from "../source/diagnostic";
import type { ProblemSource } from "../source/document";
import { languageOf, readSource, UnreadableFile } from "../source/file";
import { errorDiagnostic } from "../source/positions";
import { type Engine, WrongCall } from "../worker/engine";
import { NOTHING_LOADED } from "../worker/messages";
import { pointsSavedIn } from "../worker/saved-start";
import { type CheckFlags, type SolveFlags, settingsFrom } from "./flags";
import { ProgressLine } from "./progress";

export const EXIT = { success: 0, unsolved: 1, error: 2 } as const;

/** In characters. */
const WRITTEN_AT_ONCE = 2 ** 16;

export async function solveFile(file: string, flags: SolveFlags, engine: Engine): Promise<number> {
  const stop = new AbortController();
  // Only once: a second Ctrl-C ends the process as usual.
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => stop.abort());
  const line = process.stderr.isTTY ? new ProgressLine(process.stderr) : null;
  const onLog = (text: string) => {
    line?.erase();
    process.stderr.write(text);
  };
  const listeners = { onLog, onProgress: line?.onProgress, onCase: line?.onCase, onSearch: line?.onSearch };
  let settings = settingsFrom(flags);
  const { result, source } = await attempt(file, settings, async (source) => {
    if (flags.start !== undefined) settings = { ...settings, start: await pointsSavedIn(flags.start) };
    return engine.solve(source, settings, { signal: stop.signal, maxWorkers: flags.jobs, ...listeners });
  });
  line?.close();
  // The workers' memory is given back while the result is written.
  engine.dispose();
  if (!print(file, { result, source, settings }, flags.format, flags) || hasError(result.diagnostics))
    return EXIT.error;
  if (!hasOutcome(result)) process.stderr.write("Stopped before the first run.\n");
  return isSuccess(result) ? EXIT.success : EXIT.unsolved;
}

function hasOutcome({ runs, all }: Result): boolean {
  return runs.length > 0 || all !== undefined;
}

function isSuccess({ cases, runs, all }: Result): boolean {
  if (all) return (cases ?? [{ all }]).every((one) => (one.all?.solutions.length ?? 0) > 0);
  return new Set(runs.filter(hasSucceeded).map((run) => run.case)).size === (cases?.length ?? 1);
}

export async function checkFile(file: string, { format, set }: CheckFlags, engine: Engine): Promise<number> {
  let summary: string | null = null;
  const record = await attempt(file, { set }, async (source) => {
    const onLog = (text: string) => void process.stderr.write(text);
    const { problem, diagnostics, structure } = await engine.check(source, { effort: "thorough", set, onLog });
    summary = structure;
    return { version: 1, problem, diagnostics, runs: [] };
  });
  print(file, record, format, {});
  if (hasError(record.result.diagnostics)) return EXIT.error;
  if (format === "text") process.stdout.write(`No errors: ${summary}.\n`);
  return EXIT.success;
}

/** For a call whose flags could not be read. */
export function reportWrongCall(message: string): void {
  const source = { text: "", language: "json", path: null } as const;
  printJson({ result: refused(errorDiagnostic("schema", message)), source, settings: {} });
}

/** Every failure becomes a diagnostic, so that each format has a way to tell of it. */
async function attempt(
  file: string,
  settings: SolveSettings,
  work: (source: ProblemSource) => Promise<Result>,
): Promise<SolveRecord> {
  let source: ProblemSource = { text: "", language: languageOf(file), path: file };
  try {
    source = readSource(file);
    return { result: await work(source), source, settings };
  } catch (error) {
    return { result: refused(diagnosticFor(error)), source, settings };
  }
}

function diagnosticFor(error: unknown): Diagnostic {
  if (error instanceof UnreadableFile) return errorDiagnostic(error.code, `The file ${error.message}`);
  if (error instanceof WrongCall) return errorDiagnostic("schema", error.message);
  return errorDiagnostic("internal-error", String(error));
}

function refused(diagnostic: Diagnostic): Result {
  return { version: 1, problem: NOTHING_LOADED.problem, diagnostics: [diagnostic], runs: [] };
}

/** False if the options ask for something that the result lacks. */
function print(file: string, record: SolveRecord, format: Format, options: ReportOptions): boolean {
  if (format === "json") {
    printJson(record);
    return true;
  }
  const listed = formatDiagnostics(file, record.result.diagnostics);
  if (listed) process[format === "text" ? "stdout" : "stderr"].write(listed);
  if (!hasOutcome(record.result)) return true;
  try {
    process.stdout.write((listed && format === "text" ? "\n" : "") + formatResult(format, record, options));
    return true;
  } catch (error) {
    if (!(error instanceof ReportError)) throw error;
    // The runs may have taken long, so they are not lost to a mistake in a flag.
    process.stderr.write(`${formatResult("text", record)}\nepsolve: ${error.message}\n`);
    return false;
  }
}

function printJson(record: SolveRecord): void {
  let unwritten = "";
  writeJson(record, (piece) => {
    unwritten += piece;
    if (unwritten.length < WRITTEN_AT_ONCE) return;
    process.stdout.write(unwritten);
    unwritten = "";
  });
  process.stdout.write(unwritten);
}

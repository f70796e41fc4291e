import { checkRelationsAt } from "../diagnostics/broken-relation";
import { checkPostponed, checkSoundness, checkTheory, describeStructure } from "../diagnostics/checks";
import { OutOfTime, until } from "../linear/deadline";
import { METHODS } from "../methods/table";
import { findingsOfOtherCases } from "../problem/cases/others";
import type { CaseList } from "../problem/problem";
import { observeRun } from "../run/driver";
import { applicableMethods, planRuns, summaryOf, UsageError } from "../run/plan";
import type { Effort, MethodSummary, RunPlan } from "../run/request";
import type { AllSolutions } from "../run/result";
import { searchAll } from "../run/search";
import { flattened } from "../run/shaped";
import { summarize } from "../run/summary";
import { type Diagnostic, type Finding, hasError } from "../source/diagnostic";
import type { ProblemDocument, ProblemSource } from "../source/document";
import { messageOf } from "../source/error-message";
import { Lines, toDiagnostics } from "../source/positions";
import { type JournalPart, JournalWriter } from "./journal";
import { LoadedFile } from "./loaded-file";
import type {
  Answer,
  Argument,
  CallName,
  CaseListing,
  Loading,
  Preview,
  Reply,
  RunReport,
  SearchFinding,
} from "./messages";
import { previewOf } from "./preview";

type Handlers = { [Name in CallName]: (argument: Argument<Name>) => Answer<Name> | Promise<Answer<Name>> };

export interface Surroundings {
  open(source: ProblemSource): Promise<ProblemDocument>;
  share(part: JournalPart): void;
  tell(finding: SearchFinding): void;
  /** Asked after each iterate. */
  isCancelled(): boolean;
  /** Runs `work` with the file's printing turned off, where that can be done. */
  quietly?<T>(work: () => T): T;
  queries?(): Promise<Readonly<Record<string, (file: LoadedFile, payload: never) => unknown>>>;
}

/** Answers the calls of one worker. This is the only place where the shells meet the core. */
export class CallHandler implements Handlers {
  private held: LoadedFile | null = null;
  private readonly journal: JournalWriter;

  constructor(private readonly surroundings: Surroundings) {
    this.journal = new JournalWriter(surroundings.share);
  }

  async answer<Name extends CallName>(name: Name, argument: Argument<Name>): Promise<Answer<Name>> {
    try {
      return await (this[name] as (argument: unknown) => Answer<Name>)(argument);
    } catch (error) {
      // Work that was left halfway may have left the problem's caches so too.
      this.held = null;
      throw error;
    }
  }

  async open(source: ProblemSource): Promise<Preview> {
    // Two large problems need not be in memory at once.
    this.held = null;
    this.held = new LoadedFile(await this.surroundings.open(source));
    return previewOf(this.held.document);
  }

  load({ settings, case: index, compared, listsCases }: Argument<"load">): Loading {
    const { file } = this;
    const wrongCase = index !== 0 && listsCases ? this.objectionToCase(index, settings.set) : null;
    file.turnTo(wrongCase ? 0 : index, settings.set);
    const { document, problem, outline, findings, cases } = file;
    let planned: ReturnType<typeof planRuns> = { plans: [], findings: [] };
    let wrongCall = problem && wrongCase;
    try {
      if (problem) planned = planRuns(problem, settings, compared);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      wrongCall = error.message;
    }
    const report = {
      problem: summarize(problem),
      diagnostics: this.placed([...findings, ...planned.findings]),
      dependencies: [...document.dependencies],
      formRange: outline.form && new Lines(document.source.text).rangeOf(outline.form.keySpan),
    };
    return { report, plans: planned.plans, wrongCall, cases: listsCases && cases ? listingsOf(cases) : null };
  }

  otherCases(set: Argument<"otherCases">): Diagnostic[] {
    return this.placed(findingsOfOtherCases(this.file.document, set));
  }

  soundness(effort: Effort): Diagnostic[] {
    return this.placed(checkSoundness(this.problem, effort));
  }

  theory(effort: Effort): Diagnostic[] {
    return this.placed(checkTheory(this.problem, effort));
  }

  advice({ theory, doubtsSet, seconds }: Argument<"advice">): Diagnostic[] {
    try {
      return until(performance.now() + 1000 * seconds, () => {
        const emptiness = doubtsSet ? this.placed(checkPostponed(this.problem)) : [];
        return hasError(emptiness) || theory === null ? emptiness : this.theory(theory);
      });
    } catch (error) {
      if (error instanceof OutOfTime) return [];
      throw error;
    }
  }

  describe(): Answer<"describe"> {
    return { structure: describeStructure(this.problem), methods: applicableMethods(this.problem) };
  }

  methods(): MethodSummary[] {
    return METHODS.map(summaryOf);
  }

  run(plan: RunPlan): RunReport {
    const { problem, journal, surroundings } = this;
    journal.begin(problem.dimension);
    const outcome = observeRun(problem, plan, {
      onRow: (row) => journal.write(row),
      onBest: (point, residual) => journal.keepBest(point, residual),
      isStopped: surroundings.isCancelled,
      quietly: surroundings.quietly,
    });
    const { result } = outcome;
    if (result.status !== "solved" || problem.relations.length === 0) return { ...outcome, broken: [] };
    const point = Float64Array.from(
      problem.variables.flatMap(({ name }) => flattened(result.solution[name])),
      Number,
    );
    const reach = Math.min(result.radius ?? plan.tolerance, plan.tolerance);
    return { ...outcome, broken: this.placed(checkRelationsAt(problem, point, reach)) };
  }

  search(plan: RunPlan): AllSolutions {
    const { tell, isCancelled } = this.surroundings;
    return searchAll(this.problem, plan, {
      onSolution: (solution) => tell({ solution }),
      onProgress: (fraction) => tell({ fraction }),
      isStopped: isCancelled,
    });
  }

  async query({ source, kind, payload, case: index = 0 }: Argument<"query">): Promise<Reply> {
    const queries = await this.surroundings.queries?.();
    if (!queries) return { kind: "failed", message: "This worker answers no queries." };
    if (!this.held?.standsFor(source)) await this.open(source);
    try {
      this.file.turnTo(index);
      return { kind: "value", value: await queries[kind](this.file, payload as never) };
    } catch (error) {
      return { kind: "failed", message: messageOf(error) };
    }
  }

  private objectionToCase(index: number, set: Argument<"otherCases">): string | null {
    this.file.turnTo(0, set);
    const count = this.file.cases?.count ?? 1;
    if (Number.isInteger(index) && index >= 0 && index < count) return null;
    return `There is no case at the index ${index}: the problem has ${count === 1 ? "only one" : count}, counted from 0.`;
  }

  private get file(): LoadedFile {
    if (!this.held) throw new Error("no file is loaded");
    return this.held;
  }

  private get problem(): NonNullable<LoadedFile["problem"]> {
    const { problem } = this.file;
    if (!problem) throw new Error("the file has errors");
    return problem;
  }

  private placed(findings: readonly Finding[]): Diagnostic[] {
    return findings.length === 0 ? [] : toDiagnostics(this.file.document.source.text, findings);
  }
}

function listingsOf(cases: CaseList): CaseListing[] {
  return Array.from({ length: cases.count }, (_, index) => {
    const { name, set, entry, title, varied, warm } = cases.at(index);
    return { name, set, entry, title, varied, warm };
  });
}

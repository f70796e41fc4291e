import { distance } from "../../linear/vector";
import type { Iterate } from "../../methods/method";
import type { Measurer, Problem } from "../../problem/problem";
import { evaluationOf } from "../../subproblems/evaluation";
import { geometryOf } from "../../subproblems/geometry";
import { QuickSteps } from "../../subproblems/projections/quick-steps";
import type { LiveRow, RunObserver, TraceRoom } from "../request";
import type { TraceRow } from "../result";
import { nextKept } from "./room";

const NO_MEASURES = Object.freeze({});

function finite(value: number | null | undefined): number | null {
  return typeof value === "number" && Number.isFinite(value) ? value : null;
}

/** Works out the rows of one run, and passes on those that it has room for. */
export class Trace {
  /** The k of the coming row. */
  length = 0;
  private readonly measurer: Measurer | null;
  private entriesLeft: number;
  private kept = 0;
  private previous: Float64Array | null = null;

  constructor(
    private readonly problem: Problem,
    private readonly room: TraceRoom,
    private readonly observer: RunObserver,
  ) {
    this.entriesLeft = room.entries;
    let quick: QuickSteps | undefined;
    const project = (z: Float64Array) => {
      quick ??= new QuickSteps(problem);
      return quick.nearest(z) ?? geometryOf(problem).project(z);
    };
    this.measurer = problem.measures.length > 0 ? problem.measurer(project) : null;
  }

  /** The next row, without the figures that cost a subproblem. */
  next({ x, y, projected, measures: own }: Iterate, seconds: number, methodSeconds: number): LiveRow {
    const { problem, previous } = this;
    const k = this.length;
    const measures = this.measurer?.({ k, x, previous });
    this.length++;
    this.previous = x;
    return {
      k,
      x,
      y: y ?? null,
      violation: finite(y && evaluationOf(problem).bifunction(y, x)),
      step: finite(previous && distance(previous, x)),
      gap: null,
      residual: null,
      error: finite(problem.reference && distance(problem.reference.values, x)),
      seconds,
      methodSeconds,
      projected: projected ?? null,
      // The file's names come first, and win.
      measures: measures && own ? { ...measures, ...own, ...measures } : (measures ?? own ?? NO_MEASURES),
    };
  }

  keeps(k: number): boolean {
    return k >= this.kept;
  }

  /** A row that is passed on again replaces itself. */
  passOn(row: LiveRow, isLast = false): void {
    if (!isLast && !this.keeps(row.k)) return;
    if (this.keeps(row.k)) this.entriesLeft -= (row.x?.length ?? 0) + (row.y?.length ?? 0);
    this.kept = Math.max(row.k + 1, nextKept(row.k, this.room));
    this.observer.onRow(this.entriesLeft >= 0 ? row : { ...row, x: null, y: null });
  }
}

export function plainRow(row: LiveRow): TraceRow {
  const measures = Object.fromEntries(Object.entries(row.measures).map(([name, value]) => [name, finite(value)]));
  return { ...row, x: row.x && Array.from(row.x), y: row.y && Array.from(row.y), measures };
}

import type { WriteStream } from "node:tty";
import { runLabel } from "../report/labels";
import type { RunHeading } from "../run/result";
import type { Progress } from "../worker/messages";

/** Also the wait before the first line, so that a quick solve shows none. */
const REDRAW_MS = 250;
const ERASE_LINE = "\r\x1b[K";

/** One line on a terminal, written over until it is closed. Its clock runs even while a step is slow. */
export class ProgressLine {
  private readonly began = performance.now();
  private readonly timer = setInterval(() => this.draw(), REDRAW_MS);
  private runs: readonly RunHeading[] | null = null;
  /** By unfinished run. The line follows the earliest, so that it does not jump between workers. */
  private readonly states = new Map<number, string>();
  private isShown = false;

  constructor(private readonly terminal: WriteStream) {}

  readonly update = (progress: Progress): void => {
    if (progress.kind === "planned") {
      this.runs = progress.runs;
      for (const run of progress.runs.keys()) this.states.set(run, "starting");
    } else if (progress.kind === "finished") {
      this.states.delete(progress.run);
    } else {
      const { k, residual } = progress.rows[progress.rows.length - 1];
      this.states.set(progress.run, `k = ${k}${residual === null ? "" : `, residual ${residual.toExponential(1)}`}`);
    }
  };

  erase(): void {
    if (this.isShown) this.terminal.write(ERASE_LINE);
    this.isShown = false;
  }

  close(): void {
    clearInterval(this.timer);
    this.erase();
  }

  private draw(): void {
    const text = `${((performance.now() - this.began) / 1000).toFixed(1)} s  ${this.activity()}  (Ctrl-C stops)`;
    // A line that wraps could not be erased.
    this.terminal.write(ERASE_LINE + text.slice(0, (this.terminal.columns || 80) - 1));
    this.isShown = true;
  }

  private activity(): string {
    if (!this.runs) return "loading";
    const [earliest] = this.states;
    if (!earliest) return "checking the problem";
    const [run, state] = earliest;
    return `[${run + 1}/${this.runs.length}] ${runLabel(this.runs[run])}: ${state}`;
  }
}

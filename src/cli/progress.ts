import type { WriteStream } from "node:tty";
import { runLabel } from "../report/labels";
import type { RunHeading } from "../run/result";
import type { Progress } from "../worker/messages";

/** A solve that is over sooner shows nothing. */
const QUIET_MS = 300;
const ERASE_LINE = "\r\x1b[K";

/** One line on a terminal, written over as the runs go. */
export class ProgressLine {
  private readonly began = performance.now();
  private runs: readonly RunHeading[] = [];
  /** Of the runs under way. The line follows the earliest, so that it does not jump between workers. */
  private readonly latest = new Map<number, string>();
  private isShown = false;

  constructor(private readonly terminal: WriteStream) {}

  readonly update = (progress: Progress): void => {
    if (progress.kind === "planned") this.runs = progress.runs;
    else if (progress.kind === "finished") this.latest.delete(progress.run);
    else {
      const { k, residual, seconds } = progress.rows[progress.rows.length - 1];
      const measured = residual === null ? "" : `, residual ${residual.toExponential(1)}`;
      this.latest.set(progress.run, `k = ${k}${measured}, ${seconds.toFixed(1)} s`);
    }
    if (this.latest.size === 0 || performance.now() - this.began < QUIET_MS) return;
    const run = Math.min(...this.latest.keys());
    const text = `[${run + 1}/${this.runs.length}] ${runLabel(this.runs[run])}: ${this.latest.get(run)} (Ctrl-C stops)`;
    // A line that wraps could not be erased.
    this.terminal.write(ERASE_LINE + text.slice(0, (this.terminal.columns || 80) - 1));
    this.isShown = true;
  };

  clear(): void {
    if (this.isShown) this.terminal.write(ERASE_LINE);
    this.isShown = false;
  }
}

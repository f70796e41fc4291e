import { Worker } from "node:worker_threads";
import { type Caller, type CallOptions, Interruption, PULSE_MS } from "./caller";
import type { Answer, Argument, CallName, FromWorker, ToWorker, WorkerData } from "./messages";

/** A call that was given up has this long to end by itself, which keeps its worker warm. */
const GRACE_MS = 300;
/** A longer delay overflows `setTimeout`, which then fires at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export interface ThreadOptions {
  readonly workerPath: string;
  /** Node's own limit when absent. */
  readonly memoryLimitMb?: number;
}

interface Pending extends CallOptions {
  settle(outcome: { value: unknown } | Interruption): void;
}

/** One worker, as the host sees it: a call at a time, each with a deadline. */
export class Thread implements Caller {
  private readonly worker: Worker;
  private readonly cancelled = new Int32Array(new SharedArrayBuffer(4));
  private pending: Pending | null = null;
  private draining: { readonly done: Promise<void>; readonly finish: () => void } | null = null;
  private ended = false;

  constructor({ workerPath, memoryLimitMb }: ThreadOptions) {
    this.worker = new Worker(workerPath, {
      workerData: { cancelled: this.cancelled } satisfies WorkerData,
      resourceLimits: memoryLimitMb ? { maxOldGenerationSizeMb: memoryLimitMb } : {},
      // The caller's flags, such as --inspect-brk or --input-type, are not meant for this script.
      execArgv: [],
      // Output travels in messages, so these streams stay unconnected.
      stdout: true,
      stderr: true,
    });
    this.worker.on("message", (message: FromWorker) => this.receive(message));
    this.worker.on("error", (error: NodeJS.ErrnoException | undefined) =>
      this.lose(
        error?.code === "ERR_WORKER_OUT_OF_MEMORY"
          ? new Interruption("exhausted", "the worker ran out of memory")
          : new Interruption("crashed", `the worker crashed (${error?.message ?? error})`),
      ),
    );
    this.worker.on("exit", (code) => this.lose(new Interruption("crashed", `the worker exited with code ${code}`)));
    // An idle worker must not keep the process alive. During a call, the deadline's timer does.
    this.worker.unref();
  }

  get alive(): boolean {
    return !this.ended;
  }

  call<Name extends CallName>(name: Name, argument: Argument<Name>, options: CallOptions): Promise<Answer<Name>> {
    const { signal, seconds, onPulse } = options;
    return new Promise((resolve, reject) => {
      if (signal.aborted) return reject(new Interruption("aborted"));
      if (this.ended) return reject(new Interruption("crashed", "the worker has ended"));
      this.worker.postMessage({ name, argument } satisfies ToWorker);
      const abort = () => this.giveUp();
      const expire = () => this.lose(new Interruption("overdue"));
      const deadline = setTimeout(expire, Math.min(1000 * seconds, LONGEST_TIMER_MS));
      const pulse = onPulse && setInterval(onPulse, PULSE_MS);
      signal.addEventListener("abort", abort);
      const settle: Pending["settle"] = (outcome) => {
        this.pending = null;
        clearTimeout(deadline);
        clearInterval(pulse);
        signal.removeEventListener("abort", abort);
        if (outcome instanceof Interruption) reject(outcome);
        else resolve(outcome.value as Answer<Name>);
      };
      this.pending = { ...options, settle };
    });
  }

  /** While a call that was given up is still under way: resolves when it ends, or the worker does. */
  get drained(): Promise<void> | null {
    return this.draining?.done ?? null;
  }

  end(): void {
    this.lose(new Interruption("aborted"));
  }

  private receive(message: FromWorker): void {
    if (message.kind === "log") this.pending?.onLog?.(message.text);
    else if (message.kind === "journal") this.pending?.onJournal?.(message.part);
    else if (this.draining) this.draining.finish();
    else if (message.kind === "answer") this.pending?.settle(message);
    else this.lose(new Interruption(message.fault, message.message));
  }

  private giveUp(): void {
    Atomics.store(this.cancelled, 0, 1);
    const grace = setTimeout(() => this.end(), GRACE_MS);
    let finish = () => {};
    const done = new Promise<void>((resolve) => {
      finish = () => {
        clearTimeout(grace);
        Atomics.store(this.cancelled, 0, 0);
        this.draining = null;
        resolve();
      };
    });
    this.draining = { done, finish };
    this.pending?.settle(new Interruption("aborted"));
  }

  private lose(why: Interruption): void {
    if (this.ended) return;
    this.ended = true;
    void this.worker.terminate();
    this.draining?.finish();
    this.pending?.settle(why);
  }
}

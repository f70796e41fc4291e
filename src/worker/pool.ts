import type { ProblemSource } from "../source/document";
import type { Lender, Loan } from "./caller";
import { Thread, type ThreadOptions } from "./thread";

/** One for a solve and one for the checks beside it. More would only hold memory. */
const MAX_IDLE = 2;

/** Lends workers, and keeps a few warm between calls. */
export class Pool implements Lender {
  private readonly threads = new Set<Thread>();
  /** The most recently used first, each with the text that it loaded last. */
  private idle: { readonly thread: Thread; readonly text: string | null }[] = [];

  constructor(private readonly options: ThreadOptions) {}

  warmUp(): void {
    if (!this.idle.some(({ thread }) => thread.alive)) this.idle.push({ thread: this.start(), text: null });
  }

  /** Prefers the worker that still holds `source`. */
  lend(source: ProblemSource): Loan {
    this.idle = this.idle.filter(({ thread }) => thread.alive);
    const holder = this.idle.findIndex(({ text }) => text === source.text);
    const thread = this.idle.splice(Math.max(holder, 0), 1)[0]?.thread ?? this.start();
    return { caller: thread, giveBack: () => this.takeBack(thread, source) };
  }

  dispose(): void {
    for (const thread of this.threads) thread.end();
    this.threads.clear();
    this.idle = [];
  }

  private takeBack(thread: Thread, source: ProblemSource): void {
    if (thread.drained) {
      void thread.drained.then(() => this.takeBack(thread, source));
    } else if (thread.alive) {
      this.idle.unshift({ thread, text: source.text });
      for (const spare of this.idle.splice(MAX_IDLE)) spare.thread.end();
    }
  }

  private start(): Thread {
    for (const thread of this.threads) if (!thread.alive) this.threads.delete(thread);
    const thread = new Thread(this.options);
    this.threads.add(thread);
    return thread;
  }
}

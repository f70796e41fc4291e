import type { HostMessage } from "../../report/messages";

/** What a `begin` or a `result` makes needless. */
const OVERTAKEN: readonly HostMessage["type"][] = ["rows", "verdict"];

/**
 * Sends a message only when the one before it has arrived. A fast run would otherwise fill the link to the window,
 * and everything else on it, Stop included, would wait behind the rows.
 */
export class Outbox {
  private waiting: HostMessage[] = [];
  private isSending = false;

  constructor(private readonly send: (message: HostMessage) => PromiseLike<unknown>) {}

  post(message: HostMessage): void {
    if (message.type === "begin" || message.type === "result") {
      this.waiting = this.waiting.filter(({ type }) => !OVERTAKEN.includes(type));
    }
    if (message.type !== "rows" || !this.joinRows(message)) this.waiting.push(message);
    if (!this.isSending) void this.drain();
  }

  clear(): void {
    this.waiting = [];
  }

  private joinRows({ run, rows }: Extract<HostMessage, { type: "rows" }>): boolean {
    const index = this.waiting.findIndex((other) => other.type === "rows" && other.run === run);
    const earlier = this.waiting[index];
    if (earlier?.type !== "rows") return false;
    this.waiting[index] = { ...earlier, rows: earlier.rows.concat(rows) };
    return true;
  }

  private async drain(): Promise<void> {
    this.isSending = true;
    // A page that missed a message has gone, and is told everything when it is back.
    for (let next = this.waiting.shift(); next; next = this.waiting.shift())
      await Promise.allSettled([this.send(next)]);
    this.isSending = false;
  }
}

import type { HostMessage, PanelMessage, Query } from "../report/messages";

declare function acquireVsCodeApi(): {
  postMessage(message: PanelMessage): void;
  getState(): unknown;
  setState(state: unknown): void;
};

export const host = acquireVsCodeApi();

export type Reply = Extract<HostMessage, { type: "answer" | "refusal" }>;

const listeners = new Map<number, (reply: Reply) => void>();
let lastId = 0;

export function deliver(reply: Reply): void {
  listeners.get(reply.id)?.(reply);
  listeners.delete(reply.id);
}

/** Asks the worker one thing at a time. Of the questions that pile up meanwhile, as under a slider, the last is put. */
export class Enquiry {
  private waiting = false;
  private next: (() => void) | null = null;

  ask(query: Query, receive: (reply: Reply) => void): void {
    if (this.waiting) {
      this.next = () => this.ask(query, receive);
      return;
    }
    this.waiting = true;
    listeners.set(++lastId, (reply) => {
      const { next } = this;
      this.waiting = false;
      this.next = null;
      next?.();
      receive(reply);
    });
    host.postMessage({ type: "ask", id: lastId, query });
  }
}

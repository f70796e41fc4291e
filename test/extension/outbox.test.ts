import { setImmediate as turn } from "node:timers/promises";
import { expect, test } from "vitest";
import { Outbox } from "../../src/extension/results/outbox";

/** A link on which nothing arrives until `deliverAll`. */
function slowLink() {
  const sent = [];
  const arrivals = [];
  const outbox = new Outbox((message) => new Promise((arrive) => sent.push(message) && arrivals.push(arrive)));
  const deliverAll = async () => {
    while (arrivals.length > 0) await turn(arrivals.shift()());
  };
  return { outbox, sent, deliverAll };
}

const rows = (run, ...ks) => ({ type: "rows", run, rows: ks.map((k) => ({ k })) });

test("rows that wait are joined by run, in order, and the messages handed in are left as they were", async () => {
  const { outbox, sent, deliverAll } = slowLink();
  const messages = [rows(0, 0), rows(0, 1), rows(1, 0), rows(0, 2, 3), { type: "verdict", run: 0 }, rows(1, 1)];
  for (const message of messages) outbox.post(message);
  expect(sent).toEqual([rows(0, 0)]);
  await deliverAll();
  expect(sent).toEqual([rows(0, 0), rows(0, 1, 2, 3), rows(1, 0, 1), { type: "verdict", run: 0 }]);
  expect(messages[1]).toEqual(rows(0, 1));
});

test("a new solve drops what still waits of the old one, and nothing else", async () => {
  const { outbox, sent, deliverAll } = slowLink();
  for (const message of [rows(0, 0), rows(0, 1), { type: "answer" }, { type: "begin" }, rows(0, 0)])
    outbox.post(message);
  await deliverAll();
  expect(sent).toEqual([rows(0, 0), { type: "answer" }, { type: "begin" }, rows(0, 0)]);
});

test("a result leaves out the rows that this page has had, and the next one is whole", async () => {
  const { outbox, sent, deliverAll } = slowLink();
  const result = (...traces) => ({
    type: "result",
    result: { runs: traces.map((ks) => ({ trace: rows(0, ...ks).rows })) },
  });
  const whole = result([0, 1, 2, 3], [0, 1]);
  for (const message of [rows(0, 0, 1, 2), rows(0, 3), rows(1, 0, 1), whole]) outbox.post(message);
  await deliverAll();
  outbox.post(whole);
  expect(sent).toEqual([rows(0, 0, 1, 2), result([2, 3], [0, 1]), whole]);

  outbox.post(rows(0, 0, 1, 2));
  await deliverAll();
  outbox.clear();
  outbox.post(whole);
  expect(sent.at(-1)).toEqual(whole);
});

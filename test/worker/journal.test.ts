import fc from "fast-check";
import { expect, it } from "vitest";
import { JournalReader, JournalWriter } from "../../src/worker/journal";

function connected() {
  const reader = new JournalReader();
  return { reader, writer: new JournalWriter((part) => reader.receive(part)) };
}

const number = fc.double({ noNaN: true });
const figure = fc.option(number);
const point = fc.option(
  fc.tuple(fc.nat(3000), number).map(([length, first]) => Array.from({ length }, (_, i) => first + i)),
);
const row = fc.record(
  {
    k: fc.nat(),
    x: point,
    y: point,
    violation: figure,
    step: figure,
    gap: figure,
    residual: figure,
    error: figure,
    seconds: number,
    projected: fc.option(fc.boolean()),
  },
  { noNullPrototype: true },
);

it("gives back every row once, whenever it is read", () => {
  const property = fc.property(fc.array(fc.tuple(row, fc.boolean())), (steps) => {
    const { reader, writer } = connected();
    const read = steps.flatMap(([written, readNow]) => {
      writer.write(written, new Float64Array(1));
      return readNow ? reader.readNew() : [];
    });
    expect([...read, ...reader.readNew()]).toEqual(steps.map(([written]) => written));
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

it.each([
  [[null, null, null], 2, null],
  [[3, 1, 2], 1, 1],
  [[null, 2, Number.NaN, null], 1, 2],
])("of the residuals %j, keeps point %i as the best", (residuals, best, residual) => {
  const { reader, writer } = connected();
  expect(reader.bestPoint()).toBeNull();
  const [template] = fc.sample(row, { seed: 1, numRuns: 1 });
  for (const [k, residual] of residuals.entries()) writer.write({ ...template, k, residual }, Float64Array.of(k, -k));
  expect(reader.bestPoint()).toEqual({ point: Float64Array.of(best, -best), residual });
});

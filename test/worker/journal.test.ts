import fc from "fast-check";
import { expect, it } from "vitest";
import { plainRow } from "../../src/run/trace/trace";
import { JournalReader, JournalWriter } from "../../src/worker/journal";

/** One writer, and a fresh reader for each run that it begins. */
function worker() {
  let reader: JournalReader;
  const writer = new JournalWriter((part) => reader.receive(part));
  const begin = (dimension = 0) => {
    reader = new JournalReader();
    writer.begin(dimension);
    return reader;
  };
  return { writer, begin };
}

const number = fc.double({ noNaN: true, noDefaultInfinity: true });
const figure = fc.option(number);
const point = fc.option(
  fc.tuple(fc.nat(3000), number).map(([length, first]) => Float64Array.from({ length }, (_, i) => first + i)),
);
const name = fc.oneof(fc.constantFrom("D", "lambda", "__proto__", "λ₁"), fc.string({ unit: "binary" }));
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
    methodSeconds: number,
    projected: fc.option(fc.boolean()),
    measures: fc.array(fc.tuple(name, fc.option(fc.double())), { maxLength: 4 }).map(Object.fromEntries),
  },
  { noNullPrototype: true },
);

it("gives back every row of each run once, whenever it is read", () => {
  const run = fc.array(fc.tuple(row, fc.boolean()));
  const property = fc.property(fc.array(run, { maxLength: 3 }), (runs) => {
    const { writer, begin } = worker();
    for (const steps of runs) {
      const reader = begin();
      const read = steps.flatMap(([written, readNow]) => {
        writer.write(written);
        return readNow ? reader.readNew() : [];
      });
      expect([...read, ...reader.readNew()]).toEqual(steps.map(([written]) => plainRow(written)));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

it("keeps the latest best point, and none from the run before", () => {
  const { writer, begin } = worker();
  for (const size of [2, 2, 3]) {
    const reader = begin(size);
    expect(reader.bestPoint()).toBeNull();
    for (const residual of [null, 3, 1]) {
      const point = new Float64Array(size).fill(size + (residual ?? 0));
      writer.keepBest(point, residual);
      expect(reader.bestPoint()).toEqual({ point, residual });
    }
  }
});

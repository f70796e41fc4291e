import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { checkFejer, findProjection, fitRate } from "../../src/report/convergence";
import { row } from "../report/results";

const EXACT = { scale: 1, uncertainty: 0 };
const sequence = (length, term) => Array.from({ length }, (_, k) => term(k));
const fit = (distances, accuracy = EXACT, residual = null) =>
  fitRate(
    distances.map((_, k) => row(k, { residual })),
    distances,
    accuracy,
  );

describe("fitRate", () => {
  it("recovers a planted rate under noise, with an envelope that bounds every iterate and touches one", () => {
    const noise = fc.array(fc.double({ min: 0.9, max: 1.1, noNaN: true }), { minLength: 30, maxLength: 30 });
    const property = fc.property(fc.double({ min: 0.45, max: 0.9, noNaN: true }), noise, (q, factors) => {
      const distances = factors.map((factor, k) => 7 * factor * q ** k);
      const rate = fit(distances);
      expect(Math.abs(rate.q / q - 1)).toBeLessThan(0.011);
      expect(Math.max(...distances.map((value, k) => value / (rate.constant * rate.q ** k)))).toBeCloseTo(1, 9);
    });
    fc.assert(property, { seed: 1 });
  });

  it("says when one rate does not describe the run", () => {
    expect(fit(sequence(200, (k) => 1 / (k + 1))).trend).toBe("slowing");
    expect(fit(sequence(6, (k) => 0.5 ** (2 ** k))).trend).toBe("quickening");
    expect(fit(sequence(20, (k) => 0.5 ** k)).trend).toBe("steady");
  });

  it("tells finite termination from convergence that ran down to rounding", () => {
    expect(fit([28, 0])).toEqual({ kind: "finite", steps: 1 });
    expect(fit([28, 20, 4, 1e-15, 0])).toEqual({ kind: "finite", steps: 3 });
    expect(fit([0])).toEqual({ kind: "finite", steps: 0 });
    expect(fit([...sequence(50, (k) => 0.5 ** k), 0]).q).toBeCloseTo(0.5, 12);
  });

  it("does not take a run's distance to its own last point for finite termination", () => {
    const accuracy = { scale: 1, uncertainty: 1e-7 };
    expect(fit([1, 0.1, 0.01, 0], accuracy, 1e-7).kind).toBe("linear");
    expect(fit([1, 0.1, 0.01, 0], accuracy, 0).kind).toBe("finite");
  });

  it("gives no rate to a run that oscillates, grows or is too short", () => {
    expect(fit(sequence(11, (k) => 1 + (k % 2))).kind).toBe("no-decrease");
    expect(fit(sequence(10, (k) => 2 ** k)).kind).toBe("no-decrease");
    expect(fit([1, 0.5]).kind).toBe("too-short");
    expect(fit([null, null, null, null]).kind).toBe("too-short");
  });
});

describe("checkFejer", () => {
  it("finds the first rise", () => {
    expect(checkFejer([3, 2, 2.5, 4], EXACT)).toEqual({ kind: "rose", k: 2, by: 0.5 });
  });

  it("passes over rises that rounding or an inexact limit explain", () => {
    expect(checkFejer([3, 1e-15, 3e-15], EXACT)).toEqual({ kind: "monotone" });
    expect(checkFejer([3, 0, 1e-7], { scale: 1, uncertainty: 1e-7 })).toEqual({ kind: "monotone" });
    expect(checkFejer([3, 0, 1e-7], EXACT).kind).toBe("rose");
  });

  it("claims nothing without two successive distances", () => {
    expect(checkFejer([3, null, 4], EXACT)).toBeNull();
  });
});

it("findProjection gives the k from which x^(k+1) is the projection of x^k", () => {
  const find = (...flags) => findProjection([null, ...flags].map((projected, k) => row(k, { projected })));
  expect(find(true, true)).toEqual({ kind: "from", k: 0 });
  expect(find(true, false, true, true)).toEqual({ kind: "from", k: 2 });
  expect(find(true, false)).toEqual({ kind: "not-yet" });
  expect(find(null, null)).toBeNull();
});

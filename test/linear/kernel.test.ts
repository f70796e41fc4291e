import { expect, test } from "vitest";
import { assembleKernel } from "../../scripts/assemble-kernel.mjs";
import { plainWorkspace, simdWorkspace } from "../../src/linear/kernel";
import { base64 } from "../../src/linear/kernel-binary.json";
import { Dice } from "../planted/dice";

test("the binary is assembled from the present source", async () => {
  expect(base64).toBe(await assembleKernel());
});

test("the WebAssembly kernel and its stand-in agree to the last bit", () => {
  const dice = new Dice(0);
  for (let trial = 0; trial < 100; trial++) {
    const panels = dice.integer(1, 30);
    const size = 4 * panels;
    const before = dice.vector(size * (size + 4));
    const tiles = dice.integer(0, panels);
    const column = 4 * dice.integer(0, panels - 1);
    const depth = dice.integer(0, column);
    const [simd, plain] = [simdWorkspace, plainWorkspace].map((create) => {
      const { entries, subtractProducts } = create(before.length);
      entries.set(before);
      subtractProducts(4 * size * (panels - tiles), size, tiles, column, depth);
      return entries.slice(0, before.length);
    });
    expect(simd.findIndex((entry, k) => entry !== plain[k])).toBe(-1);
    expect(simd.filter((entry, k) => entry !== before[k]).length).toBe(depth > 0 ? 16 * tiles : 0);
  }
});

import { expect, test, vi } from "vitest";
import { compileAssembly } from "../../scripts/compile-assembly.mjs";
import { Dice } from "../planted/dice";
import { arrow, dense, grid, network, randomPattern, scattered } from "./systems";

test("the binary is compiled from the present source, and no index in it leaves its array", async () => {
  const { base64 } = await import("../../src/linear/binary.json");
  expect(base64 === (await compileAssembly()), "run `npm run build:wasm`").toBe(true);

  const checked = await compileAssembly({ checked: true });
  vi.doMock("../../src/linear/binary.json", () => ({ base64: checked }));
  const { WasmSolver } = await import("../../src/linear/wasm-solver");
  const dice = new Dice(0);
  const anySize = () => dice.magnitude(-12, 12);
  const matrices = [
    ...[1, 2, 3, 4, 5, 67].map((n) => dense(n, dice)),
    ...Array.from({ length: 100 }, () => randomPattern(dice)),
    grid(30, () => ({ shift: 1, weight: dice.pick([0, 1]) })),
    arrow(2000, 3, dice, anySize),
    network(6, 4, anySize, 1e-10),
    scattered(300, dice),
  ];
  for (const matrix of matrices) {
    const solver = new WasmSolver(matrix);
    // Zeros at random make most of them singular, at any stage of the elimination.
    solver.factor(matrix.values.map((value) => (dice.chance(0.1) ? 0 : value)));
    expect(solver.factor(matrix.values)).toBe(true);
    solver.solve(new Float64Array(matrix.rowCount).fill(1));
  }
});

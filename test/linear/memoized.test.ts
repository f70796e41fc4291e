import { expect, test, vi } from "vitest";
import { memoized } from "../../src/linear/memoized";

test("each owner's value is built once, even if it is null", () => {
  const build = vi.fn(({ size }) => (size > 1 ? [size] : null));
  const listOf = memoized(build);
  const [small, large] = [{ size: 1 }, { size: 2 }];
  expect([listOf(small), listOf(large), listOf(small)]).toEqual([null, [2], null]);
  expect(listOf(large)).toBe(listOf(large));
  expect(build).toHaveBeenCalledTimes(2);
});

test("a changed copy of an owner does not inherit its values", () => {
  const doubled = memoized(({ size }) => 2 * size);
  const owner = { size: 1 };
  expect([doubled(owner), doubled({ ...owner, size: 5 })]).toEqual([2, 10]);
});

import { expect, test } from "vitest";
import { concavityWitness } from "../../src/diagnostics/bifunction-laws";
import { SearchBudget } from "../../src/diagnostics/search-budget";
import { checkDeadline, countWork, OutOfTime, within } from "../../src/linear/deadline";
import { inX, load } from "../problems";

const wavy = () => load(inX({ size: 2, lower: -1, upper: 1 }, { bifunction: "sum(cos(3*x) - cos(3*y))" }));

/** The rounds that a search without an end of its own gets, each of a million units. */
function roundsOf(budget: SearchBudget) {
  let rounds = 0;
  budget.spend(() => {
    for (; ; rounds++) {
      countWork(1e6);
      checkDeadline();
    }
  });
  return rounds;
}

test("counted work ends a search at the same place each time, and later for more effort", () => {
  const problem = wavy();
  const efforts = ["brief", "brief", "quick", "thorough"] as const;
  expect(efforts.map((effort) => roundsOf(new SearchBudget(problem, effort)))).toEqual([5, 5, 300, 3000]);
  expect(roundsOf(new SearchBudget(problem, "quick", true))).toBe(30);
});

test("an inner allowance cannot exceed the outer one, and neither outlasts its search", () => {
  const overdraw = () => {
    countWork(11);
    checkDeadline();
  };
  expect(() => within(10, () => within(100, overdraw))).toThrow(OutOfTime);
  expect(overdraw).not.toThrow();
});

test("a search for a dent that is cut short does not report that there is none", () => {
  const problem = wavy();
  const search = () => concavityWitness(problem, new SearchBudget(problem, "quick"));
  expect(search()).toContain("above their mean");
  expect(() => within(-1, search)).toThrow(OutOfTime);
});

import { METHODS } from "../src/methods/table";
import { plant } from "../test/planted/generate";
import { type Outcome, solvePlanted } from "../test/planted/trial";
import { complain, duration, median, type Section, table } from "./section";

const AUTO_SECONDS = 10;
/** The other methods are here to be caught at a wrong "solved", and most would use up any limit on a hard problem. */
const OTHER_SECONDS = 0.05;

export const planted: Section = ({ problems }) => {
  const methods = METHODS.map(({ name }) => name);
  const outcomes: (Outcome & { monotone: boolean })[] = [];
  for (let seed = 0; seed < problems; seed++) {
    const problem = plant(seed);
    for (const method of methods) {
      const [outcome] = solvePlanted(problem, { method, timeLimit: method === "auto" ? AUTO_SECONDS : OTHER_SECONDS });
      const { verdict } = outcome;
      if (verdict?.isSolution === false) complain(`${method} on planted problem ${seed}: residual ${verdict.residual}`);
      outcomes.push({ ...outcome, monotone: problem.monotone });
    }
  }

  const rows = methods.map((method) => {
    const own = outcomes.filter((outcome) => outcome.method === method);
    const rates = [true, false].map((monotone) => {
      const group = own.filter((outcome) => outcome.monotone === monotone);
      const solved = group.filter(({ verdict }) => verdict?.isSolution).length;
      return `${solved} of ${group.length} (${((100 * solved) / group.length).toFixed(1)}%)`;
    });
    const wrong = own.filter(({ verdict }) => verdict?.isSolution === false).length;
    const times = own.filter(({ verdict }) => verdict).map(({ seconds }) => seconds);
    const limit = duration(method === "auto" ? AUTO_SECONDS : OTHER_SECONDS);
    return [`\`${method}\``, limit, ...rates, wrong, times.length > 0 ? duration(median(times)) : ""];
  });
  return table(["Method", "Time limit", "Monotone solved", "Others solved", "Wrongly `solved`", "Median solve"], rows);
};

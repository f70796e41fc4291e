import { solveInProcess } from "./processes";
import { duration, type Section, table } from "./section";

const METHODS = ["proximal-ball", "proximal-global", "iusem-sosa", "proximal-bundle", "auto"];
const SIZES = [10, 30, 100, 300, 1000];
const LIMITS = ["--time-limit", "10", "--max-iterations", "100000"];

/** How large a problem the paper's methods solve. A method that fails is not tried on a larger one. */
export const reach: Section = () => {
  const rows = METHODS.map((method) => {
    let solved = true;
    const cells = SIZES.map((n) => {
      if (!solved) return "";
      const [run] = solveInProcess(
        "bench/problems/dense.ep.json",
        "--set",
        `n=${n}`,
        "--method",
        method,
        ...LIMITS,
      ).runs;
      solved = run.status === "solved";
      return `${solved ? duration(run.seconds) : run.status} (${run.iterations})`;
    });
    return [`\`${method}\``, ...cells];
  });
  return table(["Method", ...SIZES.map((n) => `n = ${n}`)], rows);
};

/** A sound problem with one of each kind of name. */
export const MARKET = `{
  "parameters": { "n": 3, "cost": [1, 2, 3], "A": [[2, 1, 0], [1, 2, 0], [0, 0, 2]] },
  "variables": { "q": { "size": "n", "lower": 0, "start": [1, 2, 2] } },
  "definitions": { "price": "10 - sum(q)", "twice(z)": "2*z" },
  "constraints": { "capacity": "norm(q) <= 20" },
  "operator": "A*q + twice(cost) - price"
}
`;

/** The first three constraints conflict; the fourth has no part in it. */
export const CONFLICT = `{
  "variables": { "x": { "size": 2 } },
  "constraints": {
    "labour": "x[1] >= 3",
    "steel": "x[2] >= 2",
    "budget": "sum(x) <= 4",
    "storage": "x[1] <= 100"
  },
  "operator": "x - 1"
}
`;

/** Steps this short need millions of iterations, so it runs until it is stopped. */
export const ENDLESS = `{
  "variables": { "x": { "size": 2, "lower": -100, "upper": 100, "start": [90, -70] } },
  "operator": "[[1, 3], [-3, 1]] * x",
  "runs": [{ "method": "proximal-global", "alpha": 1e-9 }],
  "stop": { "maxIterations": 10000000, "timeLimit": 600 }
}
`;

/** Its solution is (1, 3) scaled to length 2. */
export const DISC = `import { defineProblem } from "equilibrium-solver";

export default defineProblem({
  variables: { x: { size: 2, lower: 0, start: [1, 1] } },
  constraints: { disc: (x) => x[0] ** 2 + x[1] ** 2 - 4 },
  bifunction: (x, y) => (x[0] - 1) * (y[0] - x[0]) + (x[1] - 3) * (y[1] - x[1]),
});
`;

/** DISC, which adds a character to the file `log` each time it is run. */
export const leavingTrace = (log) =>
  `// @ts-nocheck\nimport { appendFileSync } from "node:fs";\nappendFileSync(${JSON.stringify(log)}, "x");\n${DISC}`;

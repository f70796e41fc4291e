import type { FILE_KEYS } from "../problem/keys";

// In a snippet's body a string that begins with ^ is written without quotes.

/** A tab stop with the text that stands there until the user types over it. */
const stop = (order: number, text: string | number) => `\${${order}:${text}}`;
const bare = (order: number, text: string | number) => `^${stop(order, text)}`;

/** What follows a key of the file when it is completed. */
export const VALUE_SNIPPETS: { readonly [Key in keyof typeof FILE_KEYS]?: unknown } = {
  name: "$1",
  description: "$1",
  version: 1,
  parameters: { [stop(1, "n")]: bare(2, 2) },
  variables: { [stop(1, "x")]: { size: bare(2, 2), lower: bare(3, 0) } },
  definitions: { [stop(1, "total")]: stop(2, "sum(x)") },
  constraints: { [stop(1, "budget")]: stop(2, "sum(x) <= 1") },
  bifunction: "$1",
  operator: "$1",
  players: { [stop(1, "first")]: { controls: stop(2, "x[1]"), minimize: "$3" } },
  minimize: "$1",
  maximize: "$1",
  saddle: { function: "$1", minimize: stop(2, "u"), maximize: stop(3, "v") },
  fixedPoint: "$1",
  objectives: ["$1", "$2"],
  reference: { [stop(1, "x")]: bare(2, 0) },
  runs: [{ method: stop(1, "auto") }],
  stop: { tolerance: bare(1, "1e-6") },
};

export const DATA_SNIPPETS = [
  { label: "CSV file", body: { csv: stop(1, "data.csv") } },
  {
    label: "sparse matrix",
    bodyText: `{ "size": [${stop(1, 3)}, ${stop(2, 3)}], "entries": [[${stop(3, "1, 1, 1")}]] }`,
  },
];

export const VARIABLE_SNIPPETS = [
  { label: "scalar", bodyText: `{ "lower": ${stop(1, 0)}, "upper": ${stop(2, 1)} }` },
  { label: "vector", bodyText: `{ "size": ${stop(1, 2)}, "lower": ${stop(2, 0)} }` },
  { label: "matrix", bodyText: `{ "size": [${stop(1, 2)}, ${stop(2, 2)}], "lower": ${stop(3, 0)} }` },
];

export const PLAYER_SNIPPETS = [
  { label: "one player", body: { controls: stop(1, "x"), minimize: "$2" } },
  { label: "a player for each i", body: { for: stop(1, "i in 1..n"), controls: stop(2, "x[i]"), maximize: "$3" } },
];

const point = { x: { size: 2, lower: 0 } };
const whole = (label: string, description: string, keys: object) => ({
  label,
  description,
  body: { name: stop(1, "My problem"), variables: point, ...keys },
});

/** For an empty file. Each is a problem that solves as it stands. */
export const FILE_SNIPPETS = [
  whole("bifunction", "Find x in K with f(x, y) >= 0 for all y in K.", { bifunction: stop(2, "dot(x - 1, y - x)") }),
  whole("variational inequality", "An operator F on K; on a box, a complementarity problem.", {
    operator: stop(2, "[[2, 1], [-1, 2]] * x - 1"),
  }),
  whole("game", "A Nash equilibrium.", {
    players: { firm: { for: "i in 1..2", controls: "x[i]", maximize: stop(2, "(10 - sum(x)) * x[i]") } },
  }),
  whole("minimisation", "A convex function to minimise on K.", { minimize: stop(2, "sum((x - 1).^2)") }),
  whole("saddle point", "A zero-sum game of two players.", {
    saddle: { function: stop(2, "(x[1] - 1)^2 - (x[2] - 2)^2"), minimize: "x[1]", maximize: "x[2]" },
  }),
  whole("fixed point", "A point with x = T(x).", { fixedPoint: stop(2, "x/2 + 1") }),
  whole("several objectives", "A weakly Pareto optimal point.", {
    objectives: [stop(2, "sum((x - 1).^2)"), stop(3, "sum((x - 2).^2)")],
  }),
];

import type { Form } from "./outline";

export const FORMAT_VERSION = 1;

export const FORM_KEYS: Readonly<Record<Form, string>> = {
  bifunction: "f(x, y), a scalar. The file has one variable, and y names the second argument.",
  operator:
    "F of a variational inequality or complementarity problem: an expression of the variable's shape, or one for each variable by name. a >= b means a - b.",
  players: "A game: for each player, what it controls and what it minimises or maximises.",
  minimize: "A scalar expression to minimise over the feasible set.",
  maximize: "A scalar expression to maximise over the feasible set.",
  saddle: "A two-player zero-sum game: one function, minimised in some variables and maximised in the others.",
  fixedPoint: "T, written like an operator. A solution has x = T(x).",
  objectives: "Scalar expressions to minimise together. A solution is weakly Pareto optimal.",
};

export const FILE_KEYS = {
  $schema: "The address of a JSON Schema, for editors.",
  version: "The version of the file format: 1.",
  name: "The title shown with the results.",
  description: "A few words on the problem.",
  parameters: "Named data: numbers, arrays, expressions, CSV files or sparse matrices.",
  variables: "The unknowns by name, each with its size, bounds and start.",
  definitions: 'Named expressions, which may use variables. A key such as "F(z)" defines a function.',
  constraints: "Relations with <=, >= or ==, by name or in an array. With the bounds they make the convex set K.",
  ...FORM_KEYS,
  reference: "A known solution by variable name. It adds the error column.",
  runs: "The methods to run, with their parameters. An array of values makes one run for each.",
  stop: "When a run ends.",
  methods: "In a TypeScript file: your own methods by name, as generator functions.",
} as const;

export const VARIABLE_KEYS = {
  size: "Absent: a scalar. n: a vector. [m, n]: a matrix.",
  lower: "The lower bound. A scalar fills the shape.",
  upper: "The upper bound. A scalar fills the shape.",
  start: "The first iterate. One outside K is projected onto it.",
} as const;

export const PLAYER_KEYS = {
  for: 'Repeats the player, as in "i in 1..n".',
  controls: 'What the player chooses: a variable, an entry or a slice such as "X[i, :]", or an array of those.',
  minimize: "The player's cost.",
  maximize: "The player's payoff.",
} as const;

export const SADDLE_KEYS = {
  function: "The scalar that one player minimises and the other maximises.",
  minimize: "What the minimising player controls.",
  maximize: "What the maximising player controls.",
} as const;

export const STOP_KEYS = {
  tolerance: "The residual at which a point counts as solved. Default 1e-6.",
  maxIterations: "The most iterations of a run. Each method has its own default.",
  timeLimit: "The most seconds for a run. Default 60.",
} as const;

export const DATA_KEYS = {
  csv: "The path of a CSV file, relative to this one. Headings are skipped; a single row or column is a vector.",
  size: "The [rows, columns] of a sparse matrix.",
  entries: "The [row, column, value] of each nonzero entry of a sparse matrix, counted from 1.",
} as const;

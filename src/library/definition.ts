import type { CustomMethod } from "../methods/custom";

/** A formula, such as `"sum(q) <= 60"` or `"1/(k + 1)"`. */
type Expression = string;

/** The variables as one flat array, from 0: in the order declared, matrices by rows. */
type Point = number[];

type Numbers = readonly number[] | Float64Array | Float32Array | Int32Array | Uint32Array;

/** A number, a vector or rows. Any of them, or any entry, may be an expression. */
type Value = number | Expression | Numbers | readonly Value[];

type Scalar = number | Expression | ((x: Point) => number);

/** Of the variable's shape, or by variable name. A function gives one flat array. */
type Mapping = Components | Readonly<Record<string, Components>>;
type Components = Value | readonly Scalar[] | ((x: Point) => Numbers | number);

/** A relation, or a function whose values must be at most 0. */
type Constraint = Expression | ((x: Point) => number | Numbers);

/** A variable, an entry or a slice, such as `"q[i]"` or `"X[i, :]"`, or several of those. */
type Controls = string | readonly string[];

/** Any one property of `T`, and none of the others. */
type OneOf<T> = { [Key in keyof T]: Pick<T, Key> & { readonly [Other in Exclude<keyof T, Key>]?: never } }[keyof T];

/** Of the point, or of the arguments that its key names. Only the formulas that call it decide their shapes. */
type Defined = (...operands: (number & Point & Point[])[]) => number | Numbers | readonly Numbers[];

type Parameter =
  | Value
  | {
      /** The path of a table of numbers, relative to this file. */
      readonly csv: string;
    }
  | {
      readonly size: readonly (number | Expression)[];
      /** Each is `[row, column, value]`, counted from 1. */
      readonly entries: readonly (readonly (number | Expression)[])[];
    };

interface Variable {
  /** Absent for a scalar, `n` for a vector, `[m, n]` for a matrix. */
  readonly size?: number | Expression | readonly (number | Expression)[];
  /** A scalar fills the shape. */
  readonly lower?: Value;
  /** A scalar fills the shape. */
  readonly upper?: Value;
  /** Projected onto K if it lies outside. Without it the solver picks a point. */
  readonly start?: Value;
}

type Player = {
  /** Makes one player for each index, as in `"i in 1..n"`. */
  readonly for?: string;
  readonly controls: Controls;
} & OneOf<{ readonly minimize: Payoff; readonly maximize: Payoff }>;

/** A function gets the indices of `for` after the point, as they are written there. */
type Payoff = Expression | ((x: Point, ...indices: number[]) => number);

interface Forms {
  /** f(x, y): find x in K with f(x, y) >= 0 for all y in K. */
  readonly bifunction: Expression | ((x: Point, y: Point) => number);
  /** F of a variational inequality; on a box, of a complementarity problem. */
  readonly operator: Mapping;
  /** A Nash game. Each entry of each variable has exactly one player. */
  readonly players: Readonly<Record<string, Player>>;
  readonly minimize: Scalar;
  readonly maximize: Scalar;
  /** A zero-sum game of two players. */
  readonly saddle: { readonly function: Scalar; readonly minimize: Controls; readonly maximize: Controls };
  /** T, for x = T(x). */
  readonly fixedPoint: Mapping;
  /** Minimised together. A solution is weakly Pareto optimal. */
  readonly objectives: readonly Scalar[];
}

/** An array makes one run for each entry. */
type Swept<T> = T | readonly T[];

/** A number, or an expression in or a function of the iteration `k`, from 0. */
type Schedule = Swept<number | Expression | ((k: number) => number)>;

interface MethodParameters {
  auto: unknown;
  newton: unknown;
  "golden-ratio": unknown;
  extragradient: { readonly step?: Schedule };
  "proximal-ball": { readonly alpha?: Schedule; readonly epsilon?: Schedule };
  "proximal-global": { readonly alpha?: Schedule; readonly eta?: Schedule };
  "proximal-bundle": { readonly alpha?: Schedule };
  "iusem-sosa": { readonly lambda?: Schedule; readonly epsilon?: Schedule };
  "successive-projection": {
    readonly lambda?: Schedule;
    readonly control?: Swept<"remotest" | "approximately-remotest" | "most-violated">;
  };
}

/** Variable name to value. */
type Assignment = Readonly<Record<string, Value>>;

type Run<Own extends string> = { readonly start?: Assignment } & (
  | { [Name in keyof MethodParameters]: { readonly method: Name } & MethodParameters[Name] }[keyof MethodParameters]
  | (Own extends string ? { readonly method: Own; readonly [parameter: string]: Schedule | Assignment } : never)
);

interface Statement<Own extends string> {
  readonly $schema?: string;
  readonly version?: 1;
  readonly name?: string;
  readonly description?: string;
  /** Constants, by name. */
  readonly parameters?: Readonly<Record<string, Parameter>>;
  /** The unknowns, by name. */
  readonly variables: Readonly<Record<string, Variable>>;
  /** Named expressions, which may use variables. A key such as `"F(z)"` defines a function. */
  readonly definitions?: Readonly<Record<string, Value | Defined>>;
  /** With the bounds they make K, which must be convex. */
  readonly constraints?: Readonly<Record<string, Constraint>> | readonly Constraint[];
  /** A known solution, which adds the error column. */
  readonly reference?: Assignment;
  /** Your own methods, by the name that `runs` may use. */
  readonly methods?: { readonly [Name in Own]: CustomMethod };
  /** Absent: one run of `auto`. */
  readonly runs?: readonly Run<NoInfer<Own>>[];
  readonly stop?: {
    /** The largest residual that counts as solved. 1e-6 when absent. */
    readonly tolerance?: number;
    readonly maxIterations?: number;
    /** Seconds for each run. 60 when absent. */
    readonly timeLimit?: number;
  };
}

/** What a problem file holds, with exactly one of the forms. `Own` names the file's own methods. */
export type ProblemDefinition<Own extends string = never> = Statement<Own> & OneOf<Forms>;

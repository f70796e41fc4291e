import { logAddExp } from "../graph/elementary";
import { Op } from "../graph/nodes";
import { InputError } from "../parse/input-error";
import type { Algebra } from "./algebra";
import { concat, cumsum, diag, dot, linspace, mean, norm, setOfSize, sizeOf, sum, triangle } from "./arrays";
import { checkRank } from "./limits";
import { eigenvalues, inverse, operatorNorm } from "./linear-algebra";
import { asNumber, asTerm, countOf, isTerm, shapeOf, type Term, type Value, vectorOf, withShape } from "./value";

interface Documented {
  readonly signature: string;
  readonly description: string;
}

export interface Builtin extends Documented {
  /** The fewest and the most arguments. */
  readonly arity: readonly [number, number];
  apply(algebra: Algebra, operands: readonly Value[]): Value;
  /** Present where `name(i in 1..n, term)` is allowed. */
  reduce?(algebra: Algebra, terms: readonly Term[]): Term;
}

function entrywise(name: string, meaning: string, entry: (algebra: Algebra, term: Term) => Term): [string, Builtin] {
  const apply: Builtin["apply"] = (algebra, operands) => {
    const value = operands[0];
    return isTerm(value) ? entry(algebra, value) : algebra.map(value, (term) => entry(algebra, term));
  };
  return [name, { signature: `${name}(a)`, description: `${meaning}, entry by entry.`, arity: [1, 1], apply }];
}

function smooth(name: string, meaning: string, op: Op): [string, Builtin] {
  return entrywise(name, meaning, (algebra, term) => algebra.unary(op, term));
}

function extreme(name: "max" | "min", word: "largest" | "smallest"): [string, Builtin] {
  const reduce = (algebra: Algebra, terms: readonly Term[]): Term => {
    if (terms.length === 0) throw new InputError("shape", `This ${name} has no terms. Give it at least one.`);
    return algebra[word](terms);
  };
  return [
    name,
    {
      signature: `${name}(v), ${name}(a, b, ...), ${name}(i in 1..n, e)`,
      description: `The ${word} entry of one array; of several arguments, the ${word} entry by entry.`,
      arity: [1, Infinity],
      apply: (algebra, operands) =>
        operands.length === 1
          ? reduce(algebra, algebra.itemsOf(operands[0]))
          : algebra.broadcast(operands, (terms) => reduce(algebra, terms)),
      reduce,
    },
  ];
}

function uniform(name: string, entry: number): [string, Builtin] {
  const apply: Builtin["apply"] = (algebra, operands) => {
    const shape = operands.map(sizeOf);
    checkRank(shape.length);
    return withShape(
      shape,
      algebra.filled(countOf(shape), () => entry),
      operands.map(setOfSize),
    );
  };
  return plain(`${name}(n), ${name}(m, n)`, `A vector, matrix or array of ${name}.`, [1, Infinity], apply);
}

function onConstants(name: string, meaning: string, entry: (value: number) => number): [string, Builtin] {
  return entrywise(name, meaning, (_, term) => entry(asNumber(term, name)));
}

function logSumExp(algebra: Algebra, terms: readonly Term[]): Term {
  if (terms.every((term) => typeof term === "number")) return terms.reduce(logAddExp, -Infinity);
  return algebra.termOf(algebra.graph.logSumExp(algebra.nodesOf(terms)));
}

function mod(algebra: Algebra, operands: readonly Value[]): Value {
  return algebra.broadcast(operands, (terms) => {
    const [a, b] = terms.map((term) => asNumber(term, "mod"));
    return a - b * Math.floor(a / b);
  });
}

function plain(
  signature: string,
  description: string,
  arity: Builtin["arity"],
  apply: Builtin["apply"],
  reduce?: Builtin["reduce"],
): [string, Builtin] {
  return [signature.slice(0, signature.indexOf("(")), { signature, description, arity, apply, reduce }];
}

export const BUILTINS: ReadonlyMap<string, Builtin> = new Map([
  entrywise("abs", "The absolute value", (algebra, term) => algebra.abs(term)),
  entrywise("sqrt", "The square root", (algebra, term) => algebra.power(term, 0.5)),
  smooth("exp", "The exponential", Op.Exp),
  smooth("log", "The natural logarithm", Op.Log),
  smooth("sin", "The sine", Op.Sin),
  smooth("cos", "The cosine", Op.Cos),
  smooth("tan", "The tangent", Op.Tan),
  smooth("atan", "The inverse tangent", Op.Atan),
  smooth("tanh", "The hyperbolic tangent", Op.Tanh),
  smooth("asin", "The inverse sine", Op.Asin),
  smooth("acos", "The inverse cosine", Op.Acos),
  smooth("sinh", "The hyperbolic sine", Op.Sinh),
  smooth("cosh", "The hyperbolic cosine", Op.Cosh),
  smooth("erf", "The error function", Op.Erf),
  smooth("normcdf", "The standard normal distribution function", Op.NormCdf),
  entrywise("log10", "The logarithm to base 10", (algebra, term) =>
    typeof term === "number" ? Math.log10(term) : algebra.times(Math.LOG10E, algebra.unary(Op.Log, term)),
  ),
  smooth("ln", "The natural logarithm", Op.Log),
  onConstants("floor", "A constant rounded down", Math.floor),
  onConstants("ceil", "A constant rounded up", Math.ceil),
  onConstants("round", "The nearest whole number to a constant, with halves away from 0", (value) =>
    value < 0 ? 0 - Math.round(-value) : Math.round(value),
  ),
  onConstants("sign", "The sign of a constant: -1, 0 or 1", Math.sign),
  plain("mod(a, b)", "The remainder of two constants, with the sign of b.", [2, 2], mod),
  extreme("max", "largest"),
  extreme("min", "smallest"),
  plain(
    "sum(v), sum(X, d), sum(i in 1..n, e)",
    "The sum of all entries, or along dimension d: 1 gives a matrix's column sums, and 2 its row sums.",
    [1, 2],
    sum,
    (algebra, terms) => algebra.total(terms),
  ),
  plain(
    "prod(v), prod(i in 1..n, e)",
    "The product of all entries.",
    [1, 1],
    (algebra, [value]) => algebra.productOf(algebra.itemsOf(value)),
    (algebra, terms) => algebra.productOf(terms),
  ),
  plain(
    "mean(v), mean(X, d), mean(i in 1..n, e)",
    "The mean of all entries, or along dimension d.",
    [1, 2],
    mean,
    (algebra, terms) => asTerm(mean(algebra, [vectorOf(terms)]), "A mean"),
  ),
  plain("cumsum(v), cumsum(X, d)", "The running sums of a vector, or along dimension d.", [1, 2], cumsum),
  plain(
    "logsumexp(v), logsumexp(i in 1..n, e)",
    "log(sum(exp(v))), without overflow.",
    [1, 1],
    (algebra, [value]) => logSumExp(algebra, algebra.itemsOf(value)),
    logSumExp,
  ),
  plain("dot(a, b)", "The inner product.", [2, 2], dot),
  plain("norm(v), norm(v, 1), norm(v, inf)", "The Euclidean norm of all entries, or their p-norm.", [1, 2], norm),
  uniform("zeros", 0),
  uniform("ones", 1),
  plain("eye(n)", "The identity matrix.", [1, 1], (algebra, [n]) =>
    diag(algebra, [vectorOf(algebra.tabulate(sizeOf(n), () => 1))]),
  ),
  plain(
    "diag(v), diag(v, k)",
    "The matrix with v on its diagonal, or k places above it; of a matrix, that diagonal.",
    [1, 2],
    diag,
  ),
  plain(
    "triu(A), triu(A, k)",
    "A with zeros below its diagonal, or below the one k places above it.",
    [1, 2],
    triangle("triu"),
  ),
  plain(
    "tril(A), tril(A, k)",
    "A with zeros above its diagonal, or above the one k places above it.",
    [1, 2],
    triangle("tril"),
  ),
  plain("linspace(a, b, n)", "n evenly spaced constants from a to b.", [3, 3], linspace),
  plain("opnorm(A)", "The spectral norm of a constant matrix: its largest singular value.", [1, 1], operatorNorm),
  plain("eig(A)", "The eigenvalues of a constant symmetric matrix, in ascending order.", [1, 1], eigenvalues),
  plain("inv(A)", "The inverse of a constant matrix. A \\ b solves a system.", [1, 1], inverse),
  plain("length(v)", "The number of entries, or of a set's labels.", [1, 1], (_, [value]) => countOf(shapeOf(value))),
  plain("concat(u, v, ...)", "Scalars and vectors joined end to end.", [1, Infinity], concat),
]);

export const CONSTANTS: ReadonlyMap<string, number> = new Map([
  ["pi", Math.PI],
  ["π", Math.PI],
  ["inf", Infinity],
  ["Inf", Infinity],
  ["Infinity", Infinity],
  ["∞", Infinity],
]);

export const BUILTIN_DOCS: ReadonlyMap<string, Documented> = new Map<string, Documented>([
  ...BUILTINS,
  [
    "if",
    {
      signature: "if(condition, a, b)",
      description: "a where the condition holds, otherwise b. The condition uses parameters and loop indices only.",
    },
  ],
  ["position", { signature: "position(i)", description: "The place of a loop's index in what it runs over, from 1." }],
  [
    "rand",
    {
      signature: "rand(), rand(n), rand(m, n)",
      description: "Uniform on [0, 1), as in NumPy's RandomState(seed). In parameters and starts.",
    },
  ],
  [
    "randn",
    {
      signature: "randn(), randn(n), randn(m, n)",
      description: "Standard normal, as in NumPy's RandomState(seed). In parameters and starts.",
    },
  ],
  ["pi", { signature: "pi", description: "3.14159…" }],
  ["inf", { signature: "inf", description: "Infinity, for a bound or a norm." }],
]);

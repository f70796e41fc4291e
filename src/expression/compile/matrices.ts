import { matrixProduct } from "../../linear/dense";
import { InputError } from "../parse/input-error";
import type { Span } from "../parse/span";
import type { BinaryOperator } from "../parse/syntax";
import type { Algebra } from "./algebra";
import type { LabelSet, Sets } from "./labels";
import { checkRank } from "./limits";
import { solved } from "./linear-algebra";
import {
  countOf,
  inWords,
  isTerm,
  Sparse,
  shapeOf,
  shapesFit,
  sharedSets,
  Tensor,
  type Term,
  type Value,
  vectorOf,
} from "./value";

/** What a multiplication inside a product costs, in steps of a loop. */
const PRODUCT_PRICE = { symbolic: 1 / 16, constant: 1 / 256 };
/** The side of the squares in which a large matrix is transposed, so that both copies stay in the cache. */
const TILE = 32;

export function transposed(algebra: Algebra, value: Value): Value {
  if (isTerm(value)) return value;
  const { rows, columns } = value;
  const sets = value.sets.toReversed();
  if (value instanceof Sparse) {
    const flipped = new Sparse(columns, rows, [], sets);
    value.forEach((row, column, item) => {
      algebra.budget.spend(1);
      flipped.put(column, row, item);
    });
    return flipped;
  }
  if (value.shape.length === 1) return new Tensor(value.shape, value.entries, sets, !value.isRow);
  if (value.shape.length > 2) {
    const remedy = "Reorder it in a loop, as in [X[i, j, k] for k in …, j in …, i in …].";
    throw new InputError("shape", `' transposes a vector or a matrix, but this is ${inWords(value)}. ${remedy}`);
  }
  const { numbers } = value;
  if (!numbers) {
    const items = algebra.filled(rows * columns, (k) => value.items[(k % rows) * columns + Math.floor(k / rows)]);
    return new Tensor([columns, rows], items, sets);
  }
  const flipped = algebra.budget.numbers(numbers.length);
  for (let first = 0; first < rows; first += TILE) {
    const end = Math.min(rows, first + TILE);
    for (let column = 0; column < columns; column++)
      for (let row = first; row < end; row++) flipped[column * rows + row] = numbers[row * columns + column];
  }
  return new Tensor([columns, rows], flipped, sets);
}

/** `[a, b, ...]`: scalars make a vector, vectors the rows of a matrix, and so on. `outer` arranges the values. */
export function stacked(
  algebra: Algebra,
  values: readonly Value[],
  outer: readonly number[] = [values.length],
  outerSets: Sets = outer.map(() => null),
): Tensor {
  checkRank(outer.length);
  if (values.every(isTerm)) return new Tensor(outer, values, outerSets);
  const shape = shapeOf(values[0]);
  const odd = values.findIndex((value) => shapeOf(value).length !== shape.length || !shapesFit(shapeOf(value), shape));
  if (odd >= 0) {
    const entries = `entry 1 is ${inWords(values[0])} and entry ${odd + 1} is ${inWords(values[odd])}`;
    const remedy = "Give all scalars, or rows of one length; concat(u, v) joins vectors end to end.";
    throw new InputError("shape", `In this array ${entries}. ${remedy}`);
  }
  const rows = values.flatMap((value) => (isTerm(value) ? [] : [algebra.dense(value)]));
  const width = countOf(shape);
  // Rows over different sets may still be stacked, but then no set describes the columns.
  const differ = new Set(rows.flatMap(({ sets }) => (sets.some(Boolean) ? [namesOf(sets)] : []))).size > 1;
  const innerSets = differ ? shape.map(() => null) : sharedSets(rows[0], rows);
  checkRank(outer.length + shape.length);
  const items = algebra.filled(rows.length * width, (k) => rows[Math.floor(k / width)].entries[k % width]);
  return new Tensor([...outer, ...shape], items, [...outerSets, ...innerSets]);
}

function namesOf(sets: Sets): string {
  return sets.map((set) => set?.name).join();
}

export function scalarOperation(algebra: Algebra, operator: BinaryOperator): (a: Term, b: Term) => Term {
  if (operator === "\\") return (a, b) => algebra.over(b, a);
  if (operator === "*" || operator === ".*") return algebra.times;
  return operator === "/" || operator === "./" ? algebra.over : algebra.power;
}

/** `at` is the operator's place, for the fix that adds a dot. */
export function binary(algebra: Algebra, operator: BinaryOperator, a: Value, b: Value, at: Span): Value {
  const scalar = scalarOperation(algebra, operator);
  if (isTerm(a) && isTerm(b)) return scalar(a, b);
  if (operator === "\\") return isTerm(a) ? binary(algebra, "/", b, a, at) : solved(algebra, a, b);
  if (scalar === algebra.times && isTerm(a)) return algebra.scaled(b, a);
  if (scalar === algebra.times && isTerm(b)) return algebra.scaled(a, b);
  if (scalar === algebra.over && isTerm(b) && a instanceof Sparse) return algebra.scaled(a, algebra.over(1, b));
  const single = (value: Value): boolean => isTerm(value) || (value instanceof Tensor && value.count === 1);
  if (operator.startsWith(".") || (operator === "/" && isTerm(b)) || (operator !== "*" && single(a) && single(b))) {
    return algebra.broadcast([a, b], (terms) => scalar(terms[0], terms[1]));
  }
  const fix = { title: `Change ${operator} to .${operator}`, span: at, text: `.${operator}` };
  if (operator !== "*" || isTerm(a) || isTerm(b)) {
    const rule =
      operator === "/"
        ? `/ takes a scalar divisor, but this is ${inWords(b)}`
        : `^ takes scalars, but this has ${inWords(isTerm(a) ? b : a)}`;
    throw new InputError("shape", `${rule}. Write .${operator} to work entry by entry.`, null, fix);
  }
  const rank = Math.max(shapeOf(a).length, shapeOf(b).length);
  const [left, right] = [sidesOf(a)[1], sidesOf(b)[0]];
  if (rank <= 2 && left && right && left !== right) {
    const sides = `the columns of the left are over ${left.name}, and the rows of the right over ${right.name}`;
    throw new InputError("shape", `Cannot multiply ${inWords(a)} by ${inWords(b)}: ${sides}. Use ' to transpose.`);
  }
  if (rank <= 2 && a.columns === b.rows) return arrayProduct(algebra, a, b);
  const fits = shapesFit(shapeOf(a), shapeOf(b));
  const remedy =
    rank !== 2
      ? "Write .* to multiply entry by entry, or dot(a, b) for the inner product."
      : `The left needs as many columns (it has ${a.columns}) as the right has rows (${b.rows}); ' transposes.`;
  throw new InputError("shape", `Cannot multiply ${inWords(a)} by ${inWords(b)}. ${remedy}`, null, fits ? fix : null);
}

/** The sets of the rows and of the columns, with a vector taken as one row or one column. */
function sidesOf(value: Tensor | Sparse): [LabelSet | null, LabelSet | null] {
  const [first, second = null] = value.sets;
  return value instanceof Tensor && value.isRow ? [null, first] : [first, second];
}

function arrayProduct(algebra: Algebra, a: Tensor | Sparse, b: Tensor | Sparse): Value {
  if (b instanceof Sparse) {
    if (a instanceof Sparse) return sparseProduct(algebra, a, b);
    return transposed(
      algebra,
      binary(algebra, "*", transposed(algebra, b), transposed(algebra, a), { start: 0, end: 0 }),
    );
  }
  const { columns } = b;
  algebra.budget.grow(a.rows * columns, 0);
  const items = a instanceof Tensor ? denseProduct(algebra, a, b) : sparseTimesDense(algebra, a, b);
  const sets = [sidesOf(a)[0], sidesOf(b)[1]];
  const leftIsRow = a instanceof Tensor && a.isRow;
  if (b.shape.length === 1 && !b.isRow) return leftIsRow ? items[0] : vectorOf(items, sets[0]);
  return leftIsRow ? new Tensor([columns], items, [sets[1]], true) : new Tensor([a.rows, columns], items, sets);
}

function denseProduct(algebra: Algebra, a: Tensor, b: Tensor): Term[] | Float64Array {
  const { budget } = algebra;
  const { columns } = b;
  const multiplications = a.rows * a.columns * columns;
  const right = columns > 1 ? algebra.numbersOf(b) : null;
  const left = right && algebra.numbersOf(a);
  if (left && right) {
    budget.spend(multiplications * PRODUCT_PRICE.constant);
    budget.allocateNumbers(a.rows * columns);
    return matrixProduct(left, right, a.rows, a.columns, columns);
  }
  budget.spend(multiplications * PRODUCT_PRICE.symbolic);
  if (typeof a.entries[0] !== "number" || typeof b.entries[0] !== "number") algebra.graph.reserve(multiplications);
  return algebra.filled(a.rows * columns, (k) =>
    algebra.inner(a.columns, a.entries, Math.floor(k / columns) * a.columns, b.entries, k % columns, columns),
  );
}

function sparseTimesDense(algebra: Algebra, a: Sparse, { columns, entries }: Tensor): Term[] | Float64Array {
  return algebra.filled(a.rows * columns, (k): Term => {
    const line = a.lines[Math.floor(k / columns)];
    if (!line) return 0;
    algebra.budget.spend(line.items.length);
    const gathered = line.columns.map((inner) => entries[inner * columns + (k % columns)]);
    return algebra.inner(gathered.length, line.items, 0, gathered, 0, 1);
  });
}

function sparseProduct(algebra: Algebra, a: Sparse, b: Sparse): Sparse {
  const product = new Sparse(a.rows, b.columns, [], [a.sets[0], b.sets[1]]);
  let count = 0;
  a.forEach((_, inner) => {
    count += b.lines[inner]?.items.length ?? 0;
  });
  algebra.budget.allocate(count);
  a.forEach((row, inner, left) => {
    const line = b.lines[inner];
    line?.items.forEach((right, k) => {
      product.put(row, line.columns[k], algebra.times(left, right));
    });
  });
  return product;
}

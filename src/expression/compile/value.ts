import type { Node } from "../graph/nodes";
import { InputError } from "../parse/input-error";
import type { Span } from "../parse/span";
import { Label, type LabelSet, type Sets } from "./labels";

/** A scalar that depends on the variables. */
export class Symbolic {
  constructor(readonly node: Node) {}
}

/** An entry of an operator that was written as a relation. */
export class Related extends Symbolic {
  constructor(
    node: Node,
    readonly written: { readonly operator: "<=" | ">=" | "=="; readonly span: Span },
    readonly sides: readonly Term[],
  ) {
    super(node);
  }
}

export type Term = number | Symbolic | Label;

/** A dense array, in which the last index runs fastest. */
export class Tensor {
  readonly sets: Sets;
  /** Large constants are held like this, at a third of the room and with no work for the garbage collector. */
  readonly numbers: Float64Array | null;
  private terms: readonly Term[] | null;

  constructor(
    readonly shape: readonly number[],
    /** As they are held, with no copy. */
    readonly entries: readonly Term[] | Float64Array,
    sets?: Sets,
    /** A transposed vector, which differs from a vector only under `*`. */
    readonly isRow = false,
  ) {
    this.sets = sets ?? unnamed(shape.length);
    this.numbers = entries instanceof Float64Array ? entries : null;
    this.terms = entries instanceof Float64Array ? null : entries;
  }

  get items(): readonly Term[] {
    this.terms ??= Array.from(this.numbers ?? []);
    return this.terms;
  }

  get count(): number {
    return this.entries.length;
  }

  get rows(): number {
    return this.isRow ? 1 : this.shape[0];
  }

  get columns(): number {
    return this.isRow ? this.shape[0] : (this.shape[1] ?? 1);
  }

  /** Other entries in the same arrangement. */
  holding(entries: readonly Term[] | Float64Array): Tensor {
    return new Tensor(this.shape, entries, this.sets, this.isRow);
  }
}

/** What a set's name stands for: its labels, as a vector over itself. */
export class Members extends Tensor {
  constructor(readonly set: LabelSet) {
    super([set.size], set.members, [set]);
  }
}

const UNNAMED: Sets[] = [];

function unnamed(rank: number): Sets {
  UNNAMED[rank] ??= new Array(rank).fill(null);
  return UNNAMED[rank];
}

export interface SparseRow {
  readonly columns: number[];
  readonly items: Term[];
}

/** A matrix of which only the entries that may be nonzero are held. An empty row is a hole in `lines`. */
export class Sparse {
  constructor(
    readonly rows: number,
    readonly columns: number,
    readonly lines: (SparseRow | undefined)[] = [],
    readonly sets: Sets = unnamed(2),
  ) {}

  /** Entries put at one place add up. */
  put(row: number, column: number, item: Term): void {
    const line = this.lines[row] ?? { columns: [], items: [] };
    this.lines[row] = line;
    line.columns.push(column);
    line.items.push(item);
  }

  forEach(visit: (row: number, column: number, item: Term) => void): void {
    this.lines.forEach((line, row) => {
      if (line) for (let k = 0; k < line.items.length; k++) visit(row, line.columns[k], line.items[k]);
    });
  }
}

export type Value = Term | Tensor | Sparse;

export function isTerm(value: Value): value is Term {
  return typeof value === "number" || value instanceof Symbolic || value instanceof Label;
}

export function vectorOf(items: readonly Term[] | Float64Array, set: LabelSet | null = null): Tensor {
  return new Tensor([items.length], items, set ? [set] : undefined);
}

export function shapeOf(value: Value): readonly number[] {
  if (isTerm(value)) return [];
  return value instanceof Sparse ? [value.rows, value.columns] : value.shape;
}

export function setsOf(value: Value): Sets {
  return isTerm(value) ? [] : value.sets;
}

/** Whether any entry is a label of text, which no number or node can stand for. */
export function hasLabels(value: Value): boolean {
  if (!(value instanceof Tensor)) return value instanceof Label;
  return !value.numbers && value.items.some((item) => item instanceof Label);
}

/** The label that a loop's index holds. */
export function labelOf(value: Value): string | number {
  return value instanceof Label ? value.text : asNumber(value, "An index");
}

export function countOf(shape: readonly number[]): number {
  return shape.reduce((count, size) => count * size, 1);
}

export function withShape(shape: readonly number[], items: readonly Term[] | Float64Array, sets?: Sets): Term | Tensor {
  return shape.length === 0 ? items[0] : new Tensor(shape, items, sets);
}

/** A vector also fits a matrix that has just that one row or column. */
export function shapesFit(a: readonly number[], b: readonly number[]): boolean {
  if (a.length === b.length) return a.every((size, axis) => size === b[axis]);
  return (
    countOf(a) === countOf(b) && [a, b].every((shape) => shape.length < 2 || (shape.length === 2 && shape.includes(1)))
  );
}

/** The sets of an array of `shape` once it has met `other`, which fits that shape. Null where two sets differ. */
export function mergedSets(shape: readonly number[], sets: Sets, other: Tensor | Sparse): Sets | null {
  let theirs = other.sets;
  if (theirs === sets || theirs.every((set) => set === null)) return sets;
  if (theirs.length !== shape.length) {
    const long = theirs[Math.max(0, shapeOf(other).indexOf(countOf(shape)))];
    theirs = shape.map((_, axis) => (axis === shape.indexOf(countOf(shape)) ? long : null));
  }
  if (sets.some((set, axis) => set && theirs[axis] && set !== theirs[axis])) return null;
  return sets.map((set, axis) => set ?? theirs[axis]);
}

/** The sets that arrays share when they meet entry by entry, in the shape of `lead`. */
export function sharedSets(lead: Tensor | Sparse, arrays: readonly (Tensor | Sparse)[]): Sets {
  const shape = shapeOf(lead);
  let { sets } = lead;
  for (const array of arrays) {
    const merged = shapesFit(shapeOf(array), shape) ? mergedSets(shape, sets, array) : null;
    if (merged) {
      sets = merged;
      continue;
    }
    const sides = `${shapeInWords(shape, sets)} and ${inWords(array)}`;
    throw new InputError(
      "shape",
      sets.some(Boolean) && array.sets.some(Boolean)
        ? `The sets do not match: ${sides}. Index each by its own labels in a loop; a[subset] takes the part of a over a subset.`
        : `The shapes do not match: ${sides}. Give both one shape, or make one a scalar.`,
    );
  }
  return sets;
}

export function shapeInWords(shape: readonly number[], sets: readonly ({ name: string } | null)[] = []): string {
  if (shape.length === 0) return "a scalar";
  const names = shape.map((size, axis) => sets[axis]?.name ?? `1..${size}`);
  const over = sets.some(Boolean) ? ` over ${names.join(" × ")}` : "";
  if (shape.length === 1) return `a vector of ${shape[0]} ${shape[0] === 1 ? "entry" : "entries"}${over}`;
  return `a ${shape.join(" by ")} ${shape.length === 2 ? "matrix" : "array"}${over}`;
}

export function inWords(value: Value): string {
  return shapeInWords(shapeOf(value), setsOf(value));
}

/** An array of one entry counts as a scalar. */
export function asTerm(value: Value, role: string): Term {
  if (isTerm(value)) return value;
  if (value instanceof Tensor && value.count === 1) return value.entries[0];
  throw new InputError(
    "shape",
    `${role} must be a scalar, but this is ${inWords(value)}. Index it, or reduce it with sum.`,
  );
}

export function asNumber(value: Value, role: string): number {
  const term = asTerm(value, role);
  if (typeof term === "number") return term;
  if (term instanceof Label) throw term.misused();
  throw new InputError("shape", `${role} may use parameters and loop indices only, but this depends on a variable.`);
}

export function asInteger(value: Value, role: string): number {
  if (typeof value === "number" && Number.isInteger(value)) return value;
  const number = asNumber(value, role);
  // Such as 0.1*30, which is a whole number but for rounding.
  if (Math.abs(number - Math.round(number)) < 1e-9) return Math.round(number);
  throw new InputError("shape", `${role} must be a whole number, but this is ${number}. Round it with floor.`);
}

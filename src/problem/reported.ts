import {
  countOf,
  hasLabels,
  isTerm,
  Sparse,
  setsOf,
  shapeOf,
  type Term,
  type Value,
} from "../expression/compile/value";
import { degrees, reachable } from "../expression/graph/traversal";
import { Tape } from "../expression/passes/tape";
import { zeros } from "../linear/vector";
import type { Declaration } from "./outline";
import type { Problem, Quantity } from "./problem";
import type { Reader } from "./reader";

/** A sparse matrix is reported in full, so one with more entries than this is left out. */
const MOST_SPARSE_ENTRIES = 1_000_000;

/** The definitions that a run reports: those with no arguments that do not use `y`, which is empty outside a bifunction. */
export function reportedDefinitions(
  reader: Reader,
  declarations: readonly Declaration[],
  y: ArrayLike<number>,
): Quantity[] {
  const quantities = declarations.flatMap(({ name, kind, nameSpan }) => {
    const global = reader.globals.get(name);
    const value = kind === "definition" && global?.kind === "value" ? reader.attempt(nameSpan, global.value) : null;
    if (value === null || hasLabels(value)) return [];
    const shape = shapeOf(value);
    if (value instanceof Sparse && countOf(shape) > MOST_SPARSE_ENTRIES) return [];
    return [{ name, shape, sets: setNamesOf(value), items: entriesOf(reader, value) }];
  });
  if (y.length === 0) return quantities;
  const { graph } = reader.algebra;
  const degree = degrees(graph, reachable(graph, nodesIn(quantities)), y);
  return quantities.filter((quantity) => nodesIn([quantity]).every((node) => degree[node] === 0));
}

export function setNamesOf(value: Value): (string | null)[] {
  return setsOf(value).map((set) => set?.name ?? null);
}

/** Unlike `itemsOf`, it spends none of the file's budget: a report must not make a file too large. */
function entriesOf({ algebra }: Reader, value: Value): readonly Term[] {
  if (!(value instanceof Sparse)) return isTerm(value) ? [value] : value.items;
  const items = new Array<Term>(value.rows * value.columns).fill(0);
  value.forEach((row, column, item) => {
    const at = row * value.columns + column;
    items[at] = algebra.total([items[at], item]);
  });
  return items;
}

function nodesIn(quantities: readonly Quantity[]): number[] {
  const nodes: number[] = [];
  for (const { items } of quantities) for (const item of items) if (typeof item !== "number") nodes.push(item.node);
  return nodes;
}

/** The entries of each of `quantities` at the point, by rows. One that is undefined there is NaN. */
export function quantitiesAt(problem: Problem, quantities: readonly Quantity[], point: Float64Array): Float64Array[] {
  const nodes = nodesIn(quantities);
  const values = nodes.length > 0 ? new Tape(problem.graph, nodes).load(problem.x, point).run().values : [];
  return quantities.map(({ items }) => {
    const entries = zeros(items.length);
    for (let i = 0; i < items.length; i++) {
      const item = items[i];
      entries[i] = typeof item === "number" ? item : values[item.node];
    }
    return entries;
  });
}

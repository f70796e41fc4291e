import type { Value } from "./value";

export type Thunk = () => Value;

let assignments = 0;

/** A loop index or a function's argument. Functions cannot call themselves, so one cell for each is enough. */
export class Local {
  value: Value = 0;
  /** Changes with every assignment, which tells what was cached for the last value. */
  stamp = 0;
  /** Of a loop's index: its place in what it runs over, from 1. Null for a function's argument. */
  position: number | null = null;
  readonly depth: number;

  constructor(
    readonly name: string,
    readonly outer: Local | null,
    /** The name after `in`, for the editor. */
    readonly setName?: string,
  ) {
    this.depth = (outer?.depth ?? 0) + 1;
  }

  assign(value: Value): void {
    this.value = value;
    this.stamp = ++assignments;
  }
}

/** The innermost local, which leads to all the others. */
export type Scope = Local | null;

export function localsOf(scope: Scope): Local[] {
  const locals: Local[] = [];
  for (let local = scope; local; local = local.outer) locals.push(local);
  return locals;
}

export type Global =
  | { readonly kind: "value"; readonly value: Thunk; readonly isSet?: boolean }
  | { readonly kind: "function"; readonly arity: number; call(operands: readonly Value[]): Value };

/** The names that a file declares. */
export interface Globals {
  get(name: string): Global | undefined;
  keys(): Iterable<string>;
}

/** `thunk`, spared the work that the loops round it would repeat. It reads no locals but `read`. */
export function withoutRepeats(thunk: Thunk, scope: Local, read: readonly Local[]): Thunk {
  if (!read.includes(scope)) return cachedOn(localsOf(scope).find((local) => read.includes(local)) ?? null, thunk);
  return read.length === 1 && scope.outer ? tabledOn(scope, thunk) : thunk;
}

/** Runs `thunk` again only when `local` has changed, so that sum(q) in a loop over firms is added up once. */
function cachedOn(local: Local | null, thunk: Thunk): Thunk {
  let stamp = -1;
  let value: Value = 0;
  return () => {
    const current = local ? local.stamp : 0;
    if (stamp !== current) {
      value = thunk();
      stamp = current;
    }
    return value;
  };
}

/** A table is given up once it has missed this many times more often than it has served. */
const TABLE_CREDIT = 5000;

/** Runs `thunk` once for each trip of an inner loop, whose index is all that it reads, however often that loop is run. */
function tabledOn(index: Local, thunk: Thunk): Thunk {
  const keys: Value[] = [];
  const values: Value[] = [];
  let credit = TABLE_CREDIT;
  return () => {
    const { position, value: key } = index;
    if (credit === 0 || position === null || position > TABLE_CREDIT) return thunk();
    if (Object.is(keys[position], key)) {
      credit++;
      return values[position];
    }
    credit--;
    const value = thunk();
    keys[position] = key;
    values[position] = value;
    return value;
  };
}

const BUILT = Symbol("built");

/** Anything but undefined, which marks what is not built yet. */
export type Built = object | boolean | number | null;

interface Holder {
  [BUILT]?: unknown[];
}

let slots = 0;

/**
 * Builds something once for each owner. The owner holds it, unseen by a spread copy. A WeakMap would be slower to read, and
 * would keep all that a short solve builds until the next full collection.
 */
export function memoized<Owner extends object, T extends Built>(build: (owner: Owner) => T): (owner: Owner) => T {
  const slot = slots++;
  return (owner) => {
    const built = (owner as Holder)[BUILT] ?? attachTo(owner);
    if (built[slot] === undefined) built[slot] = build(owner);
    return built[slot] as T;
  };
}

function attachTo(owner: object): unknown[] {
  const value = new Array<unknown>(slots).fill(undefined);
  Object.defineProperty(owner, BUILT, { value });
  return value;
}

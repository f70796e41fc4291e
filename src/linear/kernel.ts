import { base64 } from "./kernel-binary.json";

/**
 * Room for one dense square matrix, a front, whose `size` is a multiple of 4. It is stored in panels of four rows,
 * each panel by columns, so that a product reads memory in order: entry (i, j) is at `rowOffset(i, size) + 4 * j`.
 * One more panel, the strip, follows at `size * size`.
 */
export interface Workspace {
  readonly entries: Float64Array;
  /**
   * For `tiles` panels from offset `panel` on, subtracts from the four columns that begin at `column` the product
   * of the first `depth` columns and the strip's transpose.
   */
  subtractProducts(panel: number, size: number, tiles: number, column: number, depth: number): void;
}

export const rowOffset = (row: number, size: number): number => (row & ~3) * size + (row & 3);

export const paddedSize = (rows: number): number => (rows + 3) & ~3;

const PAGE_BYTES = 65_536;

/** The first workspace holds any front up to this size. Pages that are never touched cost nothing. */
const FIRST_SIZE = 1024;

let kernel: WebAssembly.Module | undefined;
let shared: Workspace | undefined;

/** A workspace for fronts up to this size. All solvers share it, so it is theirs only until the next call. */
export function borrowWorkspace(size: number): Workspace {
  if (shared && shared.entries.length >= size * (size + 4)) return shared;
  const roomy = Math.max(FIRST_SIZE, size + (size >> 3));
  const length = roomy * (roomy + 4);
  try {
    shared = simdWorkspace(length);
  } catch {
    // WebAssembly reserves gigabytes of addresses, which `ulimit -v` on a cluster refuses.
    shared = plainWorkspace(length);
  }
  return shared;
}

/** Memory is replaced, never grown: growing detaches a buffer, after which V8 slows every typed array in the thread. */
export function simdWorkspace(length: number): Workspace {
  kernel ??= new WebAssembly.Module(Buffer.from(base64, "base64"));
  const memory = new WebAssembly.Memory({ initial: Math.ceil((8 * length) / PAGE_BYTES) });
  const { subtractProducts } = new WebAssembly.Instance(kernel, { host: { memory } }).exports;
  return {
    entries: new Float64Array(memory.buffer),
    subtractProducts: subtractProducts as Workspace["subtractProducts"],
  };
}

/** Rounds exactly as kernel.wat does. */
export function plainWorkspace(length: number): Workspace {
  const entries = new Float64Array(length);
  const subtractProducts = (panel: number, size: number, tiles: number, column: number, depth: number) => {
    const strip = size * size;
    for (let left = panel; left < panel + 4 * size * tiles; left += 4 * size) {
      for (let k = 0; k < 16; k++) {
        let entry = entries[left + 4 * column + k];
        for (let p = 0; p < 4 * depth; p += 4) entry -= entries[left + p + (k & 3)] * entries[strip + p + (k >> 2)];
        entries[left + 4 * column + k] = entry;
      }
    }
  };
  return { entries, subtractProducts };
}

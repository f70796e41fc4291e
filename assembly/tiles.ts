// A dense block whose `size` is a multiple of 4 is stored in panels of four rows, each panel by columns, so that a
// product reads memory in order. Entry (i, j) is at `rowOffset(i, size) + 4 * j`, and a tile of 4 by 4 is contiguous.

const COLUMN_BYTES = 32;

export function rowOffset(row: i32, size: i32): i32 {
  return (row & ~3) * size + (row & 3);
}

export function paddedSize(rows: i32): i32 {
  return (rows + 3) & ~3;
}

/** a − b·c in both lanes. */
function lessProduct(a: v128, b: v128, c: v128): v128 {
  return f64x2.sub(a, f64x2.mul(b, c));
}

/**
 * tile −= left · right', for panels of `depth` columns, all given by address. Large factorisations spend their time
 * here. The tile stays in eight registers: the top and the bottom of each column.
 */
export function subtractProduct(tile: usize, left: usize, right: usize, depth: i32): void {
  let top0 = v128.load(tile, 0);
  let bottom0 = v128.load(tile, 16);
  let top1 = v128.load(tile, 32);
  let bottom1 = v128.load(tile, 48);
  let top2 = v128.load(tile, 64);
  let bottom2 = v128.load(tile, 80);
  let top3 = v128.load(tile, 96);
  let bottom3 = v128.load(tile, 112);
  for (const end = left + usize(depth) * COLUMN_BYTES; left < end; left += COLUMN_BYTES, right += COLUMN_BYTES) {
    const top = v128.load(left, 0);
    const bottom = v128.load(left, 16);
    let factor = v128.load64_splat(right, 0);
    top0 = lessProduct(top0, top, factor);
    bottom0 = lessProduct(bottom0, bottom, factor);
    factor = v128.load64_splat(right, 8);
    top1 = lessProduct(top1, top, factor);
    bottom1 = lessProduct(bottom1, bottom, factor);
    factor = v128.load64_splat(right, 16);
    top2 = lessProduct(top2, top, factor);
    bottom2 = lessProduct(bottom2, bottom, factor);
    factor = v128.load64_splat(right, 24);
    top3 = lessProduct(top3, top, factor);
    bottom3 = lessProduct(bottom3, bottom, factor);
  }
  v128.store(tile, top0, 0);
  v128.store(tile, bottom0, 16);
  v128.store(tile, top1, 32);
  v128.store(tile, bottom1, 48);
  v128.store(tile, top2, 64);
  v128.store(tile, bottom2, 80);
  v128.store(tile, top3, 96);
  v128.store(tile, bottom3, 112);
}

/** target = source · factor, for one column of a panel. */
export function scaleColumn(target: usize, source: usize, factor: f64): void {
  v128.store(target, f64x2.mul(v128.load(source, 0), f64x2.splat(factor)), 0);
  v128.store(target, f64x2.mul(v128.load(source, 16), f64x2.splat(factor)), 16);
}

/** target −= source · factor, for one column of a panel. */
export function subtractColumn(target: usize, source: usize, factor: f64): void {
  v128.store(target, lessProduct(v128.load(target, 0), v128.load(source, 0), f64x2.splat(factor)), 0);
  v128.store(target, lessProduct(v128.load(target, 16), v128.load(source, 16), f64x2.splat(factor)), 16);
}

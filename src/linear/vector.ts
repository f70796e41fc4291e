/** In bytes. Engines keep a very short array on the heap, and give a longer one memory that is slow to get and free. */
const SLAB = { shortest: 65, longest: 2048, whole: 32_768 };
let slab = new ArrayBuffer(SLAB.whole);
let slabUsed = 0;

/** Where in the slab an array of so many bytes begins. */
function reserve(bytes: number): number {
  if (slabUsed + bytes > SLAB.whole) {
    slab = new ArrayBuffer(SLAB.whole);
    slabUsed = 0;
  }
  const offset = slabUsed;
  slabUsed += (bytes + 7) & ~7;
  return offset;
}

/** Short vectors are cut from a shared buffer. Copy one before it is sent to another thread. */
export function zeros(length: number): Float64Array {
  if (8 * length < SLAB.shortest || 8 * length > SLAB.longest) return new Float64Array(length);
  const offset = reserve(8 * length);
  return new Float64Array(slab, offset, length);
}

/** As `zeros`. */
export function integers(length: number): Int32Array {
  if (4 * length < SLAB.shortest || 4 * length > SLAB.longest) return new Int32Array(length);
  const offset = reserve(4 * length);
  return new Int32Array(slab, offset, length);
}

/** As `zeros`. */
export function flags(length: number): Uint8Array {
  if (length < SLAB.shortest || length > SLAB.longest) return new Uint8Array(length);
  const offset = reserve(length);
  return new Uint8Array(slab, offset, length);
}

/** The first `length` entries. */
export function copyOf(vector: Float64Array, length = vector.length): Float64Array {
  const copy = zeros(length);
  if (length === vector.length) copy.set(vector);
  else for (let i = 0; i < length; i++) copy[i] = vector[i];
  return copy;
}

/** The entries at `positions`. */
export function gathered(vector: Float64Array, positions: ArrayLike<number>): Float64Array {
  const entries = zeros(positions.length);
  for (let k = 0; k < entries.length; k++) entries[k] = vector[positions[k]];
  return entries;
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function norm(a: ArrayLike<number>): number {
  return Math.sqrt(dot(a, a));
}

/** NaN if any entry is. */
export function maxNorm(a: ArrayLike<number>): number {
  let largest = 0;
  for (let i = 0; i < a.length; i++) largest = Math.max(largest, Math.abs(a[i]));
  return largest;
}

export function distance(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] - b[i]) * (a[i] - b[i]);
  return Math.sqrt(sum);
}

/** The size against which an entry's error is measured: relative for large entries, absolute for small ones. */
export function unitOf(entry: number): number {
  return Math.max(1, Math.abs(entry));
}

/** The largest difference between entries, each in the unit of `from`. */
export function relativeDistance(from: ArrayLike<number>, to: ArrayLike<number>): number {
  let largest = 0;
  for (let i = 0; i < from.length; i++) largest = Math.max(largest, Math.abs(to[i] - from[i]) / unitOf(from[i]));
  return largest;
}

/** from + fraction·(to − from). */
export function between(from: Float64Array, to: Float64Array, fraction: number): Float64Array {
  if (fraction === 1) return copyOf(to);
  const point = zeros(from.length);
  for (let i = 0; i < point.length; i++) point[i] = from[i] + fraction * (to[i] - from[i]);
  return point;
}

export function mean(points: readonly Float64Array[]): Float64Array {
  return points.reduce((average, point, i) => between(average, point, 1 / (i + 1)));
}

export function allFinite(a: ArrayLike<number>): boolean {
  for (let i = 0; i < a.length; i++) if (!Number.isFinite(a[i])) return false;
  return true;
}

export function clamp(value: number, lower: number, upper: number): number {
  return Math.min(Math.max(value, lower), upper);
}

export interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

export function clampInto(point: Float64Array, { lower, upper }: Box): Float64Array {
  for (let i = 0; i < point.length; i++) point[i] = clamp(point[i], lower[i], upper[i]);
  return point;
}

/** A copy that keeps `margin` units away from each bound, as far as the box's width allows. */
export function offBounds(point: Float64Array, { lower, upper }: Box, margin: number): Float64Array {
  const moved = zeros(point.length);
  for (let i = 0; i < point.length; i++) {
    const room = Math.min(margin * unitOf(point[i]), (upper[i] - lower[i]) / 4);
    moved[i] = clamp(point[i], lower[i] + room, upper[i] - room);
  }
  return moved;
}

export function filled(length: number, value: number): Float64Array {
  return zeros(length).fill(value);
}

export function joined(...parts: readonly ArrayLike<number>[]): Float64Array {
  let length = 0;
  for (let p = 0; p < parts.length; p++) length += parts[p].length;
  const whole = zeros(length);
  for (let p = 0, offset = 0; p < parts.length; offset += parts[p++].length) whole.set(parts[p], offset);
  return whole;
}

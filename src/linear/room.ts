/** Indices are kept as 32-bit integers. */
const LONGEST = 2 ** 31 - 1;

/** The array itself if it has this length, or else a copy with room to spare. */
export function withRoom<T extends Int32Array | Float64Array>(array: T, length: number): T {
  return length <= array.length ? array : enlarged(array, length);
}

function enlarged<T extends Int32Array | Float64Array>(array: T, length: number): T {
  if (length > LONGEST) throw new RangeError("The factors of a linear system do not fit in memory.");
  const capacity = Math.min(Math.max(length, 2 * array.length), LONGEST);
  const longer = array instanceof Int32Array ? new Int32Array(capacity) : new Float64Array(capacity);
  longer.set(array);
  return longer as T;
}

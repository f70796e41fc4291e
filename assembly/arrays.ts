export type Integers = StaticArray<i32>;
export type Reals = StaticArray<f64>;

/** Addresses have 32 bits. The allocator itself aborts on an array of more than 1 GB. */
const MOST_BYTES: i64 = 4_000_000_000;
let allocated: i64 = 0;

/** Memory is never reused, so it is zero already. Not clearing it again leaves spare room untouched, and so free. */
function zeros<T>(length: i64): StaticArray<T> {
  const bytes = length * sizeof<T>();
  allocated += bytes;
  if (allocated > MOST_BYTES) abort();
  return changetype<StaticArray<T>>(__new(usize(bytes), idof<StaticArray<T>>()));
}

export function integers(length: i32, value: i32 = 0): Integers {
  const array = zeros<i32>(length);
  return value === 0 ? array : array.fill(value);
}

export function reals(length: i32): Reals {
  return zeros<f64>(length);
}

export function copyOf(array: Integers, start: i32, end: i32): Integers {
  const copy = integers(end - start);
  for (let i = start; i < end; i++) copy[i - start] = array[i];
  return copy;
}

/** The array itself if it has this length, or else a copy with room to spare. */
export function withRoom<T>(array: StaticArray<T>, length: i64): StaticArray<T> {
  return length <= array.length ? array : enlarged(array, length);
}

function enlarged<T>(array: StaticArray<T>, length: i64): StaticArray<T> {
  const longer = zeros<T>(max<i64>(length, i64(array.length) + (array.length >> 1)));
  memory.copy(changetype<usize>(longer), changetype<usize>(array), array.length * sizeof<T>());
  return longer;
}

export function swap<T>(array: StaticArray<T>, a: i32, b: i32): void {
  const held = array[a];
  array[a] = array[b];
  array[b] = held;
}

export function addressOf(array: Reals, index: i32): usize {
  return changetype<usize>(array) + (usize(index) << 3);
}

export function copyReals(target: Reals, at: i32, source: Reals, from: i32, count: i32): void {
  memory.copy(addressOf(target, at), addressOf(source, from), usize(count) << 3);
}

export function clearReals(array: Reals, count: i32): void {
  memory.fill(addressOf(array, 0), 0, usize(count) << 3);
}

/** Turns counts, stored one place to the right, into the starts of consecutive ranges. Returns a copy of those. */
export function accumulate(counts: Integers): Integers {
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
  return copyOf(counts, 0, counts.length);
}

export function invertPermutation(order: Integers): Integers {
  const positions = integers(order.length);
  for (let p = 0; p < order.length; p++) positions[order[p]] = p;
  return positions;
}

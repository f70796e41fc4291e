/** Every search starts from this seed, so that a file gives the same numbers each time. */
export const SEED = 1;

/** Uniform in [0, 1). */
export type Random = () => number;

/** A Weyl sequence through the 32-bit finaliser of MurmurHash3. */
export function seededRandom(seed: number = SEED): Random {
  let state = seed | 0;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}

export function pick<Item>(items: readonly Item[], random: Random): Item {
  return items[Math.floor(random() * items.length)];
}

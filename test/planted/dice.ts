/** Seeded random draws, kept apart from the product's own generator so that neither can shape the other. */
export class Dice {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed + 1, 0x9e3779b9);
  }

  /** A Weyl sequence through MurmurHash3's finaliser. */
  uniform(low = 0, high = 1): number {
    this.state = (this.state + 0x6a09e667) | 0;
    let bits = Math.imul(this.state ^ (this.state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return low + ((high - low) * (((bits ^ (bits >>> 16)) >>> 0) + 0.5)) / 2 ** 32;
  }

  /** From `low` to `high`, both included. */
  integer(low: number, high: number): number {
    return Math.floor(this.uniform(low, high + 1));
  }

  chance(probability: number): boolean {
    return this.uniform() < probability;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.integer(0, choices.length - 1)];
  }

  /** Between 10^low and 10^high, each decade as likely. */
  magnitude(low: number, high: number): number {
    return 10 ** this.uniform(low, high);
  }

  normal(): number {
    return Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }

  vector(n: number, scale = 1): number[] {
    return Array.from({ length: n }, () => scale * this.normal());
  }

  matrix(rows: number, columns: number, scale = 1): number[][] {
    return Array.from({ length: rows }, () => this.vector(columns, scale));
  }

  shuffled<T>(items: Iterable<T>): T[] {
    const result = [...items];
    for (let i = result.length - 1; i > 0; i--) {
      const j = this.integer(0, i);
      [result[i], result[j]] = [result[j], result[i]];
    }
    return result;
  }
}

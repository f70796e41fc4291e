import { Reals, reals } from "./arrays";
import { Pattern } from "./pattern";
import { Solver } from "./solver";

/**
 * Scales each row so that its magnitudes sum to 1. A pivot search can then compare rows that were in different
 * units, and is slow to choose a long row.
 */
export class Equilibrated implements Solver {
  private readonly scales: Reals;
  private readonly scaled: Reals;

  constructor(
    private readonly pattern: Pattern,
    private readonly inner: Solver,
  ) {
    this.scales = reals(pattern.n);
    this.scaled = reals(pattern.columns.length);
  }

  factor(values: Reals): bool {
    const starts = this.pattern.starts;
    for (let i = 0; i < this.scales.length; i++) {
      const end = starts[i + 1];
      let sum = 0.0;
      for (let k = starts[i]; k < end; k++) sum += abs(values[k]);
      const scale = 1 / sum;
      if (!(scale > 0 && scale < Infinity)) return false;
      this.scales[i] = scale;
      for (let k = starts[i]; k < end; k++) this.scaled[k] = values[k] * scale;
    }
    return this.inner.factor(this.scaled);
  }

  solve(vector: Reals): void {
    for (let i = 0; i < this.scales.length; i++) vector[i] *= this.scales[i];
    this.inner.solve(vector);
  }
}

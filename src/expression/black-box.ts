import { allFinite, unitOf } from "../linear/vector";

/** Steps that balance truncation against rounding: for a user's function, and for one that is itself differenced. */
const FIRST_STEP = 2 ** -18;
const SECOND_STEP = 2 ** -15;

/** A function known by its values alone. It gives NaN where it is undefined. */
export class BlackBox {
  private readonly derivatives = new Map<string, BlackBox>();

  constructor(
    readonly outputs: number,
    readonly evaluate: (input: Float64Array) => ArrayLike<number>,
    private readonly step: number = FIRST_STEP,
  ) {}

  /** The box whose output i·positions.length + j is the derivative of output i in input positions[j]. */
  derivative(positions: readonly number[]): BlackBox {
    const key = positions.join();
    let box = this.derivatives.get(key);
    if (!box) {
      box = new BlackBox(this.outputs * positions.length, (input) => this.differences(input, positions), SECOND_STEP);
      this.derivatives.set(key, box);
    }
    return box;
  }

  private differences(input: Float64Array, positions: readonly number[]): Float64Array {
    const slopes = new Float64Array(this.outputs * positions.length);
    const point = input.slice();
    positions.forEach((position, j) => {
      const at = (offset: number): ArrayLike<number> => {
        point[position] = input[position] + offset;
        const values = this.evaluate(point);
        point[position] = input[position];
        return values;
      };
      const store = (slope: (i: number) => number): void => {
        for (let i = 0; i < this.outputs; i++) slopes[i * positions.length + j] = slope(i);
      };
      // A power of two, so that the step is added without rounding.
      const step = this.step * 2 ** Math.floor(Math.log2(unitOf(input[position])));
      const ahead = at(step);
      const behind = at(-step);
      if (allFinite(ahead) && allFinite(behind)) {
        store((i) => (ahead[i] - behind[i]) / (2 * step));
        return;
      }
      // At the edge of the domain: one-sided, still of second order.
      const [near, inward] = allFinite(ahead) ? [ahead, step] : [behind, -step];
      const here = at(0);
      const far = at(2 * inward);
      store((i) => (4 * near[i] - 3 * here[i] - far[i]) / (2 * inward));
    });
    return slopes;
  }
}

import { plus, scaled, type Vector, vectorOf } from "./arithmetic";
import { Dice } from "./dice";
import { breakMonotonicity, DISTURBANCES, drawMonotoneField, evaluate, type Field } from "./field";
import { drawRegion, type Piece, REGION_KINDS } from "./region";

export type Form = "operator" | "bifunction" | "players" | "saddle" | "minimize";

/**
 * A variational inequality in z, built round a known solution. Its file states it in x = units .* z,
 * with f multiplied by `gain`.
 */
export interface Planted {
  readonly seed: number;
  readonly form: Form;
  readonly monotone: boolean;
  readonly badlyScaled: boolean;
  /** The choices made, in words, for grouping failures. */
  readonly traits: string[];
  readonly field: Field;
  readonly pieces: Piece[];
  /** The player of each unknown, in ascending order. */
  readonly owners: number[];
  readonly units: Vector;
  readonly gain: number;
  readonly solution: Vector;
  /** Far from the solution and mostly outside K, or left to the solver. */
  readonly start: Vector | null;
}

const FORMS: Record<"monotone" | "other", Form[]> = {
  monotone: ["operator", "operator", "operator", "bifunction", "players", "players", "saddle", "minimize"],
  other: ["operator", "operator", "operator", "bifunction", "players", "players"],
};

/** Three seeds in five give a monotone problem. The others are shown not to be monotone at their solution. */
export function plant(seed: number, largestSize = 50): Planted {
  const dice = new Dice(seed);
  const monotone = seed % 5 < 3;
  const n = Math.floor(dice.magnitude(Math.log10(2), Math.log10(largestSize + 1)));
  const form = dice.pick(FORMS[monotone ? "monotone" : "other"]);
  const degenerate = dice.chance(0.35);
  const badlyScaled = dice.chance(0.3);
  const regionKind = dice.pick(REGION_KINDS);
  const disturbance = dice.pick(DISTURBANCES);

  const solution = vectorOf(n, () =>
    regionKind === "orthant" ? Math.max(0, 2 * dice.normal()) : dice.chance(0.1) ? 0 : 2 * dice.normal(),
  );
  const { pieces, outward } = drawRegion(dice, regionKind, solution, degenerate);
  const players = { operator: n, bifunction: n, players: dice.integer(2, Math.min(n, 6)), saddle: 2, minimize: 1 }[
    form
  ];
  const owners = vectorOf(n, (i) => Math.floor((i * players) / n));
  const base = drawMonotoneField(dice, owners, { degenerate, zeroSum: form === "saddle" });
  const unshifted = monotone ? base : breakMonotonicity(dice, base, owners, solution, disturbance);
  // The point solves the problem exactly when −F lies in the normal cone.
  const field = { ...unshifted, shift: scaled(plus(outward, evaluate(unshifted, solution)), -1) };

  const traits = [
    form,
    regionKind,
    monotone ? "monotone" : disturbance,
    field.curve?.name ?? "no curve",
    ...(degenerate ? ["degenerate"] : []),
    ...(badlyScaled ? ["badly scaled"] : []),
  ];
  const units = vectorOf(n, () => (badlyScaled ? dice.magnitude(-2, 2) : 1));
  const gain = badlyScaled ? dice.magnitude(-6, 6) : 1;
  const start = dice.chance(0.3) ? null : dice.vector(n, dice.pick([1, 3, 10]));
  return { seed, form, monotone, badlyScaled, traits, field, pieces, owners, units, gain, solution, start };
}

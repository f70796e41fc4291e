import { matrixOf, scaled, type Vector } from "./arithmetic";
import { Dice } from "./dice";
import { CURVES } from "./field";
import type { Planted } from "./generate";
import type { Piece } from "./region";

type Section = Record<string, unknown>;

/** JSON with each key of each section on a line of its own, so that a line tells which key a range is in. */
export function layOut(file: Section): string {
  const flat = (value: unknown) =>
    JSON.stringify(value, (_, entry) => (entry === Infinity ? "inf" : entry === -Infinity ? "-inf" : entry));
  const block = (section: Section, indent: string): string => {
    const lines = Object.entries(section).flatMap(([key, value]) => {
      if (value === undefined) return [];
      const nested = typeof value === "object" && !Array.isArray(value);
      return `${indent}  "${key}": ${nested ? block(value as Section, `${indent}  `) : flat(value)}`;
    });
    return `{\n${lines.join(",\n")}\n${indent}}`;
  };
  return `${block(file, "")}\n`;
}

/** The relation that keeps `name` in a half-space, plane or ball, in one of several spellings. */
export function relationOf(piece: Exclude<Piece, { kind: "box" }>, name: string, dice: Dice, factor = 1): string {
  if (piece.kind === "ball") {
    const offset = `${name} - ${JSON.stringify(piece.centre)}`;
    return dice.pick([
      `norm(${offset}) <= ${piece.radius}`,
      `sum((${offset}).^2) <= ${piece.radius ** 2}`,
      `${piece.radius ** 2} >= dot(${offset}, ${offset})`,
    ]);
  }
  const [sign, comparison] = piece.kind === "plane" ? [1, "=="] : dice.pick([[1, "<="] as const, [-1, ">="] as const]);
  return `dot(${JSON.stringify(scaled(piece.normal, sign * factor))}, ${name}) ${comparison} ${sign * factor * piece.bound}`;
}

/** The text of the problem's file. With `reference` it names the planted solution, which no solver should be shown. */
export function writePlanted(planted: Planted, { reference = false } = {}): string {
  const { seed, field, pieces, units, gain, badlyScaled, start } = planted;
  const dice = new Dice(~seed);
  const inUnits = (z: Vector) => z.map((entry, i) => entry * units[i]);
  const box = pieces.find((piece) => piece.kind === "box");
  const relations = pieces.flatMap((piece) =>
    piece.kind === "box" ? [] : relationOf(piece, "z", dice, badlyScaled ? dice.magnitude(-3, 3) : 1),
  );
  const { parameters, definitions, statement } = stateForm(planted);
  return layOut({
    name: `Planted ${seed}`,
    description: planted.traits.join(", "),
    parameters: { ...parameters, w: field.curve?.weights, W: field.waves ?? undefined, units, gain },
    variables: {
      x: {
        size: units.length,
        lower: box && inUnits(box.lower),
        upper: box && inUnits(box.upper),
        start: start ? inUnits(start) : undefined,
      },
    },
    definitions: { z: badlyScaled ? "x ./ units" : "x", ...definitions },
    constraints: relations.length > 0 ? Object.fromEntries(relations.map((text, i) => [`c${i + 1}`, text])) : undefined,
    ...statement,
    reference: reference ? { x: inUnits(planted.solution) } : undefined,
  });
}

function stateForm({ form, field, owners }: Planted): {
  parameters: Section;
  definitions: Section;
  statement: Section;
} {
  const { matrix, shift, curve, waves } = field;
  const affine = waves ? "M*z + q + W*sin(z)" : "M*z + q";
  if (form === "operator" || form === "bifunction") {
    const F = `gain * (${affine}${curve ? ` + w .* (${CURVES[curve.name].formula})` : ""}) ./ units`;
    const statement = form === "operator" ? { operator: "F" } : { bifunction: "dot(F, y - x)" };
    return { parameters: { M: matrix, q: shift }, definitions: { F }, statement };
  }

  // An owner's cost is the sum of its entries of `share`. A zero-sum game counts the coupling once, for the first.
  const weight = (i: number, j: number) => (owners[i] === owners[j] ? 0.5 : form === "saddle" && i > j ? 0 : 1);
  const share = `gain * (z .* (${affine})${curve ? ` + w .* (${CURVES[curve.name].integral})` : ""})`;
  const blocks = [...new Set(owners)].map(
    (owner) => `[${owners.indexOf(owner) + 1}..${owners.lastIndexOf(owner) + 1}]`,
  );
  const [first, second] = blocks;
  const statements = {
    minimize: "sum(share)",
    saddle: { function: `sum(share${first}) - sum(share${second})`, minimize: `x${first}`, maximize: `x${second}` },
    players: Object.fromEntries(
      blocks.map((block, i) => [`player${i + 1}`, { controls: `x${block}`, minimize: `sum(share${block})` }]),
    ),
  };
  return {
    parameters: { M: matrixOf(owners.length, (i, j) => weight(i, j) * matrix[i][j]), q: shift },
    definitions: { share },
    statement: { [form]: statements[form] },
  };
}

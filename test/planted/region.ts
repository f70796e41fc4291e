import { axis, dot, length, plus, scaled, type Vector, vectorOf } from "./arithmetic";
import type { Dice } from "./dice";

export type Piece =
  | { kind: "box"; lower: Vector; upper: Vector }
  | { kind: "half-space" | "plane"; normal: Vector; bound: number }
  | { kind: "ball"; centre: Vector; radius: number };

export const REGION_KINDS = ["orthant", "box", "polyhedron", "ball", "polyhedron and ball"] as const;
export type RegionKind = (typeof REGION_KINDS)[number];

interface Draft {
  readonly dice: Dice;
  readonly point: Vector;
  /** Leads from the point strictly into every inequality, so that multipliers exist. */
  readonly inward: Vector;
  readonly degenerate: boolean;
  /** Adds a multiple of an active constraint's outward normal to the region's push on the point. */
  readonly press: (normal: Vector) => void;
}

/**
 * A convex set with `point` on its boundary, and a vector `outward` of its normal cone there. A degenerate one has
 * active constraints with zero multipliers, repeated inequalities and redundant equalities.
 */
export function drawRegion(dice: Dice, kind: RegionKind, point: Vector, degenerate: boolean) {
  let outward = scaled(point, 0);
  const press = (normal: Vector) => {
    if (!(degenerate && dice.chance(0.5))) outward = plus(outward, normal, dice.magnitude(-1, 1));
  };
  const inward = point.map(() => dice.uniform(0.5, 1) * (kind === "orthant" ? 1 : dice.pick([-1, 1])));
  const draft = { dice, point, inward, degenerate, press };
  const pieces: Piece[] = [];
  if (kind === "orthant") pieces.push(drawOrthant(draft));
  else if (kind === "box" || dice.chance(0.5)) pieces.push(drawBox(draft));
  if (kind.includes("polyhedron")) pieces.push(...drawHalfSpaces(draft), ...drawPlanes(draft));
  if (kind.includes("ball")) pieces.push(drawBall(draft));
  return { pieces, outward };
}

function drawOrthant({ point, press }: Draft): Piece {
  for (const [i, entry] of point.entries()) if (entry === 0) press(axis(point.length, i, -1));
  return { kind: "box", lower: point.map(() => 0), upper: point.map(() => Infinity) };
}

function drawBox({ dice, point, inward, press }: Draft): Piece {
  const open = dice.pick([0, 0, 0.4]);
  const room = () => (dice.chance(open) ? Infinity : dice.magnitude(-0.5, 1));
  const lower = point.map((entry) => entry - room());
  const upper = point.map((entry) => entry + room());
  for (const [i, entry] of point.entries()) {
    if (dice.chance(0.6)) continue;
    (inward[i] > 0 ? lower : upper)[i] = entry;
    press(axis(point.length, i, -Math.sign(inward[i])));
  }
  return { kind: "box", lower, upper };
}

/** A unit vector whose cosine with the inward direction is given. */
function tilted({ dice, inward }: Draft, cosine: number): Vector {
  const drawn = dice.vector(inward.length);
  const across = plus(drawn, inward, -dot(drawn, inward) / dot(inward, inward));
  return plus(scaled(across, Math.sqrt(1 - cosine ** 2) / length(across)), inward, cosine / length(inward));
}

function drawHalfSpaces(draft: Draft): Piece[] {
  const { dice, point, degenerate, press } = draft;
  return vectorOf(dice.integer(1, point.length + 2), (): Piece[] => {
    const active = dice.chance(degenerate ? 0.7 : 0.3);
    const normal = tilted(draft, active ? -dice.uniform(0.1, 0.6) : dice.uniform(-0.6, 0.6));
    if (active) press(normal);
    const piece: Piece = {
      kind: "half-space",
      normal,
      bound: dot(normal, point) + (active ? 0 : dice.magnitude(-1, 1)),
    };
    return degenerate && dice.chance(0.2) ? [piece, piece] : [piece];
  }).flat();
}

function drawPlanes(draft: Draft): Piece[] {
  const { dice, point, degenerate, press } = draft;
  const normals = vectorOf(dice.chance(0.5) ? 0 : dice.integer(1, Math.ceil(point.length / 4)), () => tilted(draft, 0));
  for (const normal of normals) press(normal);
  if (degenerate && normals.length > 0) normals.push(normals.reduce((sum, normal) => plus(sum, normal)));
  return normals.map((normal) => ({ kind: "plane", normal, bound: dot(normal, point) }));
}

function drawBall(draft: Draft): Piece {
  const { dice, point, press } = draft;
  const normal = tilted(draft, -dice.uniform(0.3, 0.9));
  const distance = dice.magnitude(0, 1);
  const active = dice.chance(0.75);
  if (active) press(normal);
  return { kind: "ball", centre: plus(point, normal, -distance), radius: active ? distance : 1.5 * distance };
}

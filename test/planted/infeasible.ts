import { dot, gram, length, matrixOf, plus, scaled, times, type Vector, vectorOf } from "./arithmetic";
import { Dice } from "./dice";
import type { Piece } from "./region";
import { distanceOutside, project } from "./verify";
import { layOut, relationOf } from "./write";

/** Sets with no common point, of which any one fewer have one. */
function drawConflict(dice: Dice, n: number): Piece[] {
  const point = dice.vector(n, 3);
  const gap = dice.magnitude(-3, 0);
  const unit = (vector: Vector) => scaled(vector, 1 / length(vector));
  const behind = (normal: Vector): Piece => {
    if (dice.chance(0.7)) return { kind: "half-space", normal, bound: dot(normal, point) - gap };
    const radius = dice.uniform(50, 100);
    return { kind: "ball", centre: plus(point, normal, -radius - gap), radius };
  };
  if (dice.chance(0.25)) {
    const normal = unit(point.map(() => dice.uniform(0.2, 1)));
    return [{ kind: "box", lower: point, upper: point.map(() => Infinity) }, behind(normal)];
  }
  // Normals that sum to zero (Farkas), each near an axis of its own so that no fewer are dependent.
  const normals = vectorOf(dice.integer(1, Math.min(n, 5)), (i) => unit(dice.vector(n, 0.15).with(i, 1)));
  const opposite = normals.reduce((sum, normal) => plus(sum, normal, -1), scaled(point, 0));
  return [...normals, unit(opposite)].map(behind);
}

/**
 * A file whose K is empty, and the keys of its only conflict from which nothing can be dropped: for each of them a
 * point is found that satisfies everything else.
 */
export function emptySet(seed: number): { text: string; conflict: string[] } {
  const dice = new Dice(seed);
  const n = dice.integer(2, 12);
  const members = drawConflict(dice, n);
  const witnesses = members.map((_, i) => {
    const others = members.toSpliced(i, 1);
    const witness = project(others, dice.vector(n, 3));
    if (distanceOutside(others, witness) > 1e-8) throw new Error(`Seed ${seed}: the conflict is not irreducible.`);
    return witness;
  });
  const bystanders = vectorOf(dice.integer(0, 8), (): Piece => {
    const drawn = dice.vector(n);
    const reach = (measure: (witness: Vector) => number) => Math.max(...witnesses.map(measure)) + dice.magnitude(-2, 0);
    return dice.chance(0.7)
      ? { kind: "half-space", normal: drawn, bound: reach((witness) => dot(drawn, witness)) }
      : { kind: "ball", centre: drawn, radius: reach((witness) => length(plus(witness, drawn, -1))) };
  });

  const constraints: Record<string, string> = {};
  const conflict: string[] = [];
  for (const [i, piece] of dice.shuffled([...members, ...bystanders]).entries()) {
    const key = piece.kind === "box" ? "lower" : `c${i + 1}`;
    if (piece.kind !== "box") constraints[key] = relationOf(piece, "x", dice, dice.magnitude(-3, 3));
    if (members.includes(piece)) conflict.push(key);
  }
  const lower = members.find((piece) => piece.kind === "box")?.lower;
  return {
    text: layOut({ variables: { x: { size: n, lower } }, constraints, operator: "x" }),
    conflict: conflict.sort(),
  };
}

export interface EmptyCfp {
  readonly text: string;
  readonly set: Piece;
  /** The minimum over x in K of Σ weights[i]·f(points[i], x), in closed form. */
  marginOf(points: Vector[], weights: number[]): number;
}

/**
 * F(x) = M·(x − c), with c inside a box or ball and M regular but not monotone. The points y near c leave only x = c
 * in the CFP, and a y along a direction of negative curvature refutes that, so the CFP is empty.
 */
export function emptyCfp(seed: number): EmptyCfp {
  const dice = new Dice(seed);
  const n = dice.integer(1, 6);
  const c = dice.vector(n, 2);
  const gain = dice.chance(0.5) ? 1 : dice.magnitude(-8, 8);
  const product = gram(dice.matrix(n, n, 1 / Math.sqrt(n)));
  const signs = vectorOf(n, (i) => (i === 0 || dice.chance(0.6) ? -gain : gain));
  const M = matrixOf(n, (i, j) => signs[i] * (product[i][j] + (i === j ? 0.5 : 0)));
  const reach = (sign: number) => c.map((entry) => entry + sign * dice.uniform(0.5, 3));
  const set: Piece = dice.chance(0.5)
    ? { kind: "box", lower: reach(-1), upper: reach(1) }
    : { kind: "ball", centre: c.map((entry) => entry + dice.uniform(-0.3, 0.3)), radius: dice.uniform(1, 3) };

  const text = layOut({
    parameters: { M, c },
    variables: { x: { size: n, ...(set.kind === "box" && { lower: set.lower, upper: set.upper }) } },
    constraints: set.kind === "box" ? undefined : { ball: relationOf(set, "x", dice) },
    ...dice.pick([{ operator: "M*(x - c)" }, { bifunction: "dot(M*(x - c), y - x)" }, { fixedPoint: "x - M*(x - c)" }]),
  });
  const marginOf = (points: Vector[], weights: number[]) => {
    const values = points.map((y, i) => scaled(times(M, plus(y, c, -1)), weights[i]));
    const slope = values.reduce((sum, value) => plus(sum, value));
    const least =
      set.kind === "box"
        ? dot(
            slope,
            vectorOf(n, (i) => (slope[i] > 0 ? set.lower[i] : set.upper[i])),
          )
        : dot(slope, set.centre) - set.radius * length(slope);
    return least - values.reduce((sum, value, i) => sum + dot(value, points[i]), 0);
  };
  return { text, set, marginOf };
}

// Judges points from the generator's own numbers. Nothing here comes from src/ or reads a problem file.
import { Matrix as DenseMatrix, QrDecomposition } from "ml-matrix";
import { axis, dot, largest, length, plus, scaled, times, type Vector } from "./arithmetic";
import { evaluate } from "./field";
import type { Planted } from "./generate";
import type { Piece } from "./region";

/** The solver's default tolerance, which is relative to max(1, ‖x‖∞) in the file's units. */
const SOLVER_TOLERANCE = 1e-6;
/** A point within that tolerance leaves a residual that is larger by the field's slope, so this one gets some room. */
const RESIDUAL_TOLERANCE = 1e-4;
const MOST_SWEEPS = 100_000;

function projectOntoPiece(piece: Piece, z: Vector): Vector {
  if (piece.kind === "box") return z.map((entry, i) => Math.min(Math.max(entry, piece.lower[i]), piece.upper[i]));
  if (piece.kind === "ball") {
    const offset = plus(z, piece.centre, -1);
    return length(offset) <= piece.radius ? z : plus(piece.centre, offset, piece.radius / length(offset));
  }
  const excess = dot(piece.normal, z) - piece.bound;
  if (piece.kind === "half-space" && excess <= 0) return z;
  return plus(z, piece.normal, -excess / dot(piece.normal, piece.normal));
}

export const distanceOutside = (pieces: Piece[], z: Vector): number =>
  Math.max(0, ...pieces.map((piece) => length(plus(z, projectOntoPiece(piece, z), -1))));

/** Dykstra's algorithm: Boyle and Dykstra, Lecture Notes in Statistics 37 (1986). */
export function project(pieces: Piece[], point: Vector): Vector {
  let z = point;
  const corrections = pieces.map(() => scaled(point, 0));
  for (let sweep = 0, moved = Infinity; sweep < MOST_SWEEPS && moved > 1e-10; sweep++) {
    moved = 0;
    for (const [i, piece] of pieces.entries()) {
      const shifted = plus(z, corrections[i]);
      const next = projectOntoPiece(piece, shifted);
      corrections[i] = plus(shifted, next, -1);
      moved += length(plus(next, z, -1));
      z = next;
    }
  }
  return z;
}

/** The outward unit normals of the constraints whose boundaries are within `reach` of z. */
function normalsNear(piece: Piece, z: Vector, reach: number): Vector[] {
  if (piece.kind === "box") {
    return z.flatMap((entry, i) => [
      ...(entry - piece.lower[i] <= reach ? [axis(z.length, i, -1)] : []),
      ...(piece.upper[i] - entry <= reach ? [axis(z.length, i, 1)] : []),
    ]);
  }
  const outward = piece.kind === "ball" ? plus(z, piece.centre, -1) : piece.normal;
  const normal = scaled(outward, 1 / length(outward));
  if (piece.kind === "plane") return [normal, scaled(normal, -1)];
  const slack =
    piece.kind === "ball" ? piece.radius - length(outward) : (piece.bound - dot(outward, z)) / length(outward);
  return slack <= reach ? [normal] : [];
}

/**
 * The distance from `target` to the cone of the `rays`, by nonnegative least squares (Lawson and Hanson 1974).
 * It is measured to a point of the cone, so rounding can only make it too large.
 */
export function distanceToCone(rays: Vector[], target: Vector): number {
  let used: { ray: Vector; weight: number }[] = [];
  let rest = target;
  for (let step = 0; step < 10 * rays.length; step++) {
    const pulls = times(rays, rest);
    const strongest = Math.max(...pulls);
    if (strongest <= 1e-12 * length(target) || used.length === target.length) break;
    used.push({ ray: rays[pulls.indexOf(strongest)], weight: 0 });
    for (let share = 0; share < 1; ) {
      const basis = new QrDecomposition(new DenseMatrix(used.map(({ ray }) => ray)).transpose());
      const best = basis.solve(DenseMatrix.columnVector(target)).getColumn(0);
      // Move towards the unconstrained weights, as far as all stay nonnegative.
      const limits = used.map(({ weight }, i) => (best[i] < 0 ? weight / (weight - best[i]) : Infinity));
      share = Math.min(1, ...limits);
      used = used.flatMap(({ ray, weight }, i) =>
        limits[i] === share ? [] : { ray, weight: weight + share * (best[i] - weight) },
      );
    }
    rest = used.reduce((sum, { ray, weight }) => plus(sum, ray, -weight), target);
  }
  return length(rest);
}

/** How far z is from K, or −F(z) from the normal cone of the constraints within `reach`: 0 at a solution. */
export function residualOf({ field, pieces }: Planted, z: Vector, reach: number): number {
  const rays = pieces.flatMap((piece) => normalsNear(piece, z, reach));
  return Math.max(distanceOutside(pieces, z), distanceToCone(rays, scaled(evaluate(field, z), -1)));
}

/** Is x, in the file's units, a solution? It need not be the planted one. */
export function judge(planted: Planted, x: Vector): { isSolution: boolean; residual: number; allowed: number } {
  const { units, solution } = planted;
  const z = x.map((entry, i) => entry / units[i]);
  // The scale is the planted solution's, so that a point cannot earn a wide allowance by running away.
  const size = Math.max(1, largest(solution.map((entry, i) => entry * units[i])));
  const allowed = RESIDUAL_TOLERANCE * Math.max(1, largest(solution)) + (SOLVER_TOLERANCE * size) / Math.min(...units);
  const residual = residualOf(planted, z, allowed);
  return { isSolution: residual <= allowed, residual, allowed };
}

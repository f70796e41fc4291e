// Judges points from the generator's own numbers. Nothing here comes from src/ or reads a problem file.
import { dot, largest, length, plus, scaled, type Vector } from "./arithmetic";
import { evaluate } from "./field";
import type { Planted } from "./generate";
import type { Piece } from "./region";

/** The solver's default tolerance, which is relative to max(1, ‖x‖∞) in the file's units. */
const SOLVER_TOLERANCE = 1e-6;
/** Two residuals with different step lengths can differ by about the field's condition, so this one gets some room. */
const RESIDUAL_TOLERANCE = 1e-4;
const MOST_SWEEPS = 100_000;

export function projectOntoPiece(piece: Piece, z: Vector): Vector {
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

/** ‖z − P(z − F(z))‖∞, which is zero exactly at the solutions. The field's slopes are of the order of 1. */
export function naturalResidual({ field, pieces }: Planted, z: Vector): number {
  const value = evaluate(field, z);
  return value.every(Number.isFinite) ? largest(plus(z, project(pieces, plus(z, value, -1)), -1)) : Infinity;
}

/** Is x, in the file's units, a solution? It need not be the planted one. */
export function judge(planted: Planted, x: Vector): { isSolution: boolean; residual: number; allowed: number } {
  const { units, solution } = planted;
  const z = x.map((entry, i) => entry / units[i]);
  const residual = naturalResidual(planted, z);
  // The scale is the planted solution's, so that a point cannot earn a wide allowance by running away.
  const size = Math.max(1, largest(solution.map((entry, i) => entry * units[i])));
  const allowed = RESIDUAL_TOLERANCE * Math.max(1, largest(solution)) + (SOLVER_TOLERANCE * size) / Math.min(...units);
  return { isSolution: residual <= allowed, residual, allowed };
}

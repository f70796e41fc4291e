import { Matrix as DenseMatrix, EigenvalueDecomposition } from "ml-matrix";
import { gram, type Matrix, matrixOf, plus, scaled, times, transposed, type Vector, vectorOf } from "./arithmetic";
import type { Dice } from "./dice";

/** Nondecreasing functions of one unknown: as code, as a formula in z, and as the formula of an antiderivative. */
export const CURVES = {
  cubic: { at: (z: number) => z ** 3 / 10, formula: "z.^3 / 10", integral: "z.^4 / 40" },
  exponential: { at: (z: number) => Math.exp(z / 2), formula: "exp(z / 2)", integral: "2*exp(z / 2)" },
  saturating: {
    at: (z: number) => Math.atan(3 * z),
    formula: "atan(3*z)",
    integral: "z .* atan(3*z) - log(1 + 9*z.^2) / 6",
  },
  kinked: { at: (z: number) => 3 * Math.max(z, 0), formula: "3*max(z, 0)", integral: "1.5*max(z, 0).^2" },
};

/** F(z) = matrix·z + shift + weights .* curve(z) + waves·sin(z). */
export interface Field {
  readonly matrix: Matrix;
  readonly shift: Vector;
  readonly curve: { readonly name: keyof typeof CURVES; readonly weights: Vector } | null;
  readonly waves: Matrix | null;
}

export function evaluate({ matrix, shift, curve, waves }: Field, z: Vector): Vector {
  let value = plus(times(matrix, z), shift);
  if (curve) value = value.map((entry, i) => entry + curve.weights[i] * CURVES[curve.name].at(z[i]));
  return waves ? plus(value, times(waves, z.map(Math.sin))) : value;
}

/** Positive semidefinite: well conditioned, ill conditioned or of low rank. */
function drawCurvature(dice: Dice, n: number, degenerate: boolean): Matrix {
  const rank = degenerate ? dice.integer(1, n - 1) : n;
  const spread = dice.pick([0, 0, 2]);
  const widths = vectorOf(rank, () => dice.magnitude(-spread, 0) / Math.sqrt(n));
  const product = gram(vectorOf(n, () => widths.map((width) => width * dice.normal())));
  const floor = degenerate ? 0 : dice.magnitude(-3, 0);
  return matrixOf(n, (i, j) => product[i][j] + (i === j ? floor : 0));
}

/**
 * A monotone field with no shift. Unknowns of one owner are coupled symmetrically, so each owner's part is the gradient
 * of a convex cost. Between owners the coupling has a skew part, or in a zero-sum game nothing else.
 */
export function drawMonotoneField(
  dice: Dice,
  owners: number[],
  options: { degenerate: boolean; zeroSum: boolean },
): Field {
  const n = owners.length;
  const curvature = drawCurvature(dice, n, options.degenerate);
  const twist = dice.matrix(n, n, dice.magnitude(-1, 0.7) / Math.sqrt(n));
  const matrix = matrixOf(n, (i, j) =>
    owners[i] === owners[j] ? curvature[i][j] : (options.zeroSum ? 0 : curvature[i][j]) + twist[i][j] - twist[j][i],
  );
  const name = dice.pick([null, null, "cubic", "exponential", "saturating", "kinked"] as const);
  const weights = vectorOf(n, () => (dice.chance(0.3) ? 0 : dice.uniform(0, 2)));
  return { matrix, shift: vectorOf(n, () => 0), curve: name && { name, weights }, waves: null };
}

export const DISTURBANCES = ["weighted rows", "triangular", "indefinite", "waves"] as const;

/** Disturbs the coupling between owners, more and more, until the field is not monotone near the point. */
export function breakMonotonicity(
  dice: Dice,
  field: Field,
  owners: number[],
  point: Vector,
  kind: (typeof DISTURBANCES)[number],
): Field {
  const n = owners.length;
  const exponents = dice.vector(n, 0.5);
  for (let strength = dice.uniform(0.5, 1.5); ; strength *= 1.2) {
    const noise = matrixOf(n, (i, j) =>
      owners[i] === owners[j] || (kind === "triangular" && j > i) ? 0 : (strength * dice.normal()) / Math.sqrt(n),
    );
    const matrix = field.matrix.map((row, i) =>
      kind === "weighted rows"
        ? plus(scaled(row, 10 ** exponents[owners[i]]), noise[i], 0.1)
        : plus(row, noise[i], kind === "waves" ? 0 : 1),
    );
    const disturbed = { ...field, matrix, waves: kind === "waves" ? noise : null };
    if (leastCurvature(disturbed, point) < -0.05) return disturbed;
  }
}

/** The least eigenvalue of the Jacobian's symmetric part, by forward differences. */
export function leastCurvature(field: Field, point: Vector): number {
  const step = 1e-6;
  const value = evaluate(field, point);
  const columns = point.map((entry, j) =>
    scaled(plus(evaluate(field, point.with(j, entry + step)), value, -1), 1 / step),
  );
  const symmetric = transposed(columns).map((row, i) => scaled(plus(row, columns[i]), 0.5));
  return Math.min(
    ...new EigenvalueDecomposition(new DenseMatrix(symmetric), { assumeSymmetric: true }).realEigenvalues,
  );
}

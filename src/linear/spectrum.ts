/** The least eigenvalue of a symmetric n by n matrix, n >= 1, and a unit eigenvector. NaN if an entry is not finite. */
export function smallestEigenpair(symmetric: Float64Array, n: number): { value: number; vector: Float64Array } {
  const entries = symmetric.subarray(0, n * n);
  if (!entries.every(Number.isFinite)) return { value: Number.NaN, vector: new Float64Array(n).fill(Number.NaN) };
  // Required here, not imported above, so that the many solves that need no eigenvalue do not wait for it to load.
  const { EigenvalueDecomposition, Matrix } = require("ml-matrix") as typeof import("ml-matrix");
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(Matrix.from1DArray(n, n, entries), {
    assumeSymmetric: true,
  });
  const least = realEigenvalues.indexOf(Math.min(...realEigenvalues));
  return { value: realEigenvalues[least], vector: Float64Array.from(eigenvectorMatrix.getColumn(least)) };
}

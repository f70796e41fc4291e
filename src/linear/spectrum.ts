/** The least eigenvalue of a symmetric n by n matrix, n >= 1, and a unit eigenvector. NaN if an entry is not finite. */
export function smallestEigenpair(symmetric: Float64Array, n: number): { value: number; vector: Float64Array } {
  const entries = symmetric.subarray(0, n * n);
  // The decomposition squares entries, and throws if that overflows.
  const scale = entries.reduce((largest, entry) => Math.max(largest, Math.abs(entry)), Number.MIN_VALUE);
  if (!Number.isFinite(scale)) return { value: Number.NaN, vector: new Float64Array(n).fill(Number.NaN) };
  // Required here, not imported above, so that the many solves that need no eigenvalue do not wait for it to load.
  const { EigenvalueDecomposition, Matrix } = require("ml-matrix") as typeof import("ml-matrix");
  const matrix = Matrix.from1DArray(n, n, entries).div(scale);
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
  const least = realEigenvalues.indexOf(Math.min(...realEigenvalues));
  return { value: scale * realEigenvalues[least], vector: Float64Array.from(eigenvectorMatrix.getColumn(least)) };
}

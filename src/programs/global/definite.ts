import { checkDeadline } from "../../linear/deadline";
import { type SparseMatrix, transposed } from "../../linear/sparse";
import { integers, zeros } from "../../linear/vector";

/** The largest block that is factored when diagonal dominance does not settle the matter. */
const LARGEST_DENSE = 700;
/** The part of a diagonal entry, or of the two entries that cancel, that is put down to rounding. */
const ROUNDING = 16 * Number.EPSILON;

/** Visits the entries of the symmetric part that do not cancel, row by row. */
function symmetricPart(matrix: SparseMatrix): (visit: (row: number, column: number, entry: number) => void) => void {
  const halves = [matrix, transposed(matrix)];
  const sums = zeros(matrix.rowCount);
  return (visit) => {
    for (let row = 0; row < matrix.rowCount; row++) {
      for (const { starts, columns, values } of halves) {
        for (let k = starts[row]; k < starts[row + 1]; k++) {
          const sum = sums[columns[k]] + values[k] / 2;
          sums[columns[k]] = Math.abs(sum) <= (ROUNDING / 8) * Math.abs(values[k]) ? 0 : sum;
        }
      }
      for (const { starts, columns } of halves) {
        for (let k = starts[row]; k < starts[row + 1]; k++) {
          if (sums[columns[k]] !== 0) visit(row, columns[k], sums[columns[k]]);
          sums[columns[k]] = 0;
        }
      }
    }
  };
}

/** Gershgorin's test on rows and columns together, which needs no symmetric part to be formed. */
export function isDominant({ rowCount, starts, columns, values }: SparseMatrix): boolean {
  const surplus = zeros(rowCount);
  for (let row = 0; row < rowCount; row++) {
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      if (columns[k] === row) {
        surplus[row] += values[k] * (1 + ROUNDING);
      } else {
        surplus[row] -= Math.abs(values[k]) / 2;
        surplus[columns[k]] -= Math.abs(values[k]) / 2;
      }
    }
  }
  return surplus.every((entry) => entry >= 0);
}

/** Whether vᵀAv >= 0 for all v is proven, up to rounding. */
export function isPositiveSemidefinite(matrix: SparseMatrix): boolean {
  if (isDominant(matrix)) return true;
  const forEachEntry = symmetricPart(matrix);
  const [diagonal, sums] = [zeros(matrix.rowCount), zeros(matrix.rowCount)];
  forEachEntry((row, column, entry) => {
    sums[row] += Math.abs(entry);
    if (column === row) diagonal[row] = entry;
  });
  const involved = Array.from(sums.keys()).filter((i) => sums[i] !== 0);
  if (!involved.every((i) => diagonal[i] > 0)) return false;
  if (involved.every((i) => sums[i] <= 2 * diagonal[i] * (1 + ROUNDING))) return true;
  const n = involved.length;
  if (n > LARGEST_DENSE) return false;
  const place = integers(matrix.rowCount);
  for (let k = 0; k < n; k++) place[involved[k]] = k;
  const block = zeros(n * n);
  forEachEntry((row, column, entry) => {
    block[place[row] * n + place[column]] = row === column ? entry * (1 + n * ROUNDING) : entry;
  });
  return hasCholeskyFactor(block, n);
}

/** Overwrites the lower triangle. */
function hasCholeskyFactor(block: Float64Array, n: number): boolean {
  for (let i = 0; i < n; i++) {
    checkDeadline();
    for (let j = 0; j <= i; j++) {
      let entry = block[i * n + j];
      for (let k = 0; k < j; k++) entry -= block[i * n + k] * block[j * n + k];
      if (i === j && !(entry > 0)) return false;
      block[i * n + j] = i === j ? Math.sqrt(entry) : entry / block[j * n + j];
    }
  }
  return true;
}

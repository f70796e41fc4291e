export type Vector = number[];
export type Matrix = number[][];

export const dot = (a: Vector, b: Vector): number => a.reduce((sum, entry, i) => sum + entry * b[i], 0);
export const length = (a: Vector): number => Math.sqrt(dot(a, a));
export const largest = (a: Vector): number => Math.max(...a.map(Math.abs));
export const scaled = (a: Vector, factor: number): Vector => a.map((entry) => factor * entry);
/** a + factor · b. */
export const plus = (a: Vector, b: Vector, factor = 1): Vector => a.map((entry, i) => entry + factor * b[i]);
export const times = (matrix: Matrix, x: Vector): Vector => matrix.map((row) => dot(row, x));
export const transposed = (matrix: Matrix): Matrix => matrix[0].map((_, j) => matrix.map((row) => row[j]));
/** R·R', which is positive semidefinite. */
export const gram = (rows: Matrix): Matrix => rows.map((row) => times(rows, row));
export const vectorOf = <T>(n: number, entry: (i: number) => T): T[] => Array.from({ length: n }, (_, i) => entry(i));
export const matrixOf = (n: number, entry: (i: number, j: number) => number): Matrix =>
  vectorOf(n, (i) => vectorOf(n, (j) => entry(i, j)));
export const axis = (n: number, i: number, sign: number): Vector => vectorOf(n, (j) => (j === i ? sign : 0));

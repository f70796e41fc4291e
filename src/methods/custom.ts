/** What a user's method is handed. Points are flat arrays: the variables in the order declared, matrices by rows. */
export interface MethodContext {
  readonly problem: {
    readonly name: string;
    readonly dimension: number;
    readonly lower: readonly number[];
    readonly upper: readonly number[];
  };
  /** The first iterate, in K. */
  readonly start: number[];
  /** The run's parameters as written. */
  readonly parameters: Readonly<Record<string, number | string>>;
  /** The value at iteration k of a parameter that is a number or a formula in k; `fallback` if the run has none. */
  parameter(name: string, k: number, fallback?: number): number;
  f(x: readonly number[], y: readonly number[]): number;
  /** F(x); for a general f, a subgradient of f(x, ·) at x. */
  subgradient(x: readonly number[]): number[];
  /** The projection onto K. */
  project(point: readonly number[]): number[];
  /** argmax f(y, x) over y in K, or in its part within `radius` of the origin. */
  mostViolated(x: readonly number[], options?: { readonly radius?: number }): number[];
  /** argmin max(f(y, z), 0) + ‖z − x‖²/(2·alpha) over z in K. */
  proximalStep(x: readonly number[], y: readonly number[], alpha: number): number[];
  /** The projection of x onto {z in K: f(y, z) <= 0}. */
  ontoLevelSet(x: readonly number[], y: readonly number[]): number[];
  /** argmin step·f(first, z) + ½‖z − centre‖² over z in K. */
  resolvent(first: readonly number[], centre: readonly number[], step: number): number[];
}

/** A generator that yields x^k, or x^k with its y^k, from k = 0. It need not stop: the driver does that. */
export type CustomMethod = (
  context: MethodContext,
) => Iterable<readonly number[] | { readonly x: readonly number[]; readonly y?: readonly number[] }>;

/** The figures of a trace row that can be charted, in the order in which they are offered. */
export const QUANTITIES = ["error", "residual", "violation", "gap", "step"] as const;
export type Quantity = (typeof QUANTITIES)[number];

export const AXES = ["iteration", "time"] as const;
export type Axis = (typeof AXES)[number];

export const FORMATS = ["text", "json", "csv", "latex", "pgfplots"] as const;
export type Format = (typeof FORMATS)[number];

/** Significant digits: five as in the paper's tables, and at most what a double holds. */
export const DIGITS = { default: 5, least: 2, most: 17 } as const;

/** What tables and figures show. JSON and CSV ignore these: they hold every figure in full. */
export interface ReportOptions {
  readonly digits?: number;
  /** `chooseQuantity` gives the default. */
  readonly quantity?: Quantity;
  readonly axis?: Axis;
}

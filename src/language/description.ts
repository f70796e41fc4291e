import type { Declaration, Description, Outline } from "../problem/outline";
import type { Paragraph } from "./answers";

/** A hover shows this corner of a larger value. */
const MOST_ROWS = 6;
const MOST_COLUMNS = 8;
const SIGNIFICANT_DIGITS = 6;

export function describeDeclaration(outline: Outline, { kind, name, nameSpan }: Declaration): Description | null {
  return kind === "function" ? null : outline.describe({ kind: "name", name, span: nameSpan });
}

export function signatureOf({ kind, name, argumentNames }: Declaration): string {
  return kind === "function" ? `${name}(${argumentNames.join(", ")})` : name;
}

export function curvatureInWords({ curvature }: Description): string {
  return curvature === "unknown" ? "not proven convex or concave" : curvature;
}

export function valueParagraphs({ shape, values, curvature }: Description): Paragraph[] {
  if (values.length === 0) return [];
  const caption = curvature === "constant" ? "Value:" : "Value at the start:";
  if (shape.length === 0) return [{ kind: "text", text: `${caption} ${numberInText(values[0])}` }];
  return [
    { kind: "text", text: caption },
    { kind: "numbers", text: grid(values, shape.length === 1 ? 1 : shape[0], shape[shape.length - 1]) },
  ];
}

function numberInText(value: number): string {
  if (Math.abs(value) === Infinity) return value > 0 ? "inf" : "-inf";
  if (Number.isNaN(value)) return "undefined";
  return String(Number.isSafeInteger(value) ? value : Number(value.toPrecision(SIGNIFICANT_DIGITS)));
}

/** Aligned rows. `values` may stop anywhere, and an ellipsis marks whatever is left out. */
function grid(values: readonly number[], rowCount: number, columnCount: number): string {
  const shownColumns = Math.min(columnCount, MOST_COLUMNS, values.length);
  const rows: string[][] = [];
  for (let start = 0; rows.length < MOST_ROWS && start + shownColumns <= values.length; start += columnCount) {
    rows.push(values.slice(start, start + shownColumns).map(numberInText));
  }
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const ending = shownColumns < columnCount ? "  …" : "";
  const lines = rows.map((row) => row.map((cell, column) => cell.padStart(widths[column])).join("  ") + ending);
  return [...lines, ...(rows.length < rowCount ? ["⋮"] : [])].join("\n");
}

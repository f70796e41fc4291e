import type { Table } from "../document";
import { cellFault, type DecimalMark, type Row, readNumber } from "./cells";
import { type Block, findBlock, notANumber } from "./layout";
import { splitSheet } from "./rows";

/** The numbers of a CSV file. Throws `UnreadableFile` at the first cell that is no number or can be read in two ways. */
export function parseTable(text: string): Table {
  const { rows, separator } = splitSheet(text);
  const block = findBlock(rows);
  const { columns } = block;
  if (separator === " " && columns[0] > 0) {
    throw cellFault(
      block.rows[0],
      0,
      "is ambiguous: with only spaces between cells, where does a label end? Put commas.",
    );
  }
  if (columns.at(-1) === 0) refuseDoubtfulColumn(text, block.rows);
  return { kind: "table", rows: block.rows.length, columns: columns.length, values: readValues(block, separator) };
}

/** With one column there is no separator to show where a cell is. */
function refuseDoubtfulColumn(text: string, rows: readonly Row[]): void {
  const spaced = rows.find(({ cells }) => /^[-+]?\d+( \d{3})+$/.test(cells[0]));
  if (spaced) throw cellFault(spaced, 0, "is ambiguous: one number or several? Remove the spaces, or put commas.");
  // An empty line is an empty row, but pandas and Python write a missing value as a pair of quotes.
  const lines = text.includes('""') ? text.split(/\r\n?|\n/) : [];
  const missing = lines.indexOf('""', rows[0].number);
  if (missing >= 0) throw notANumber({ number: missing + 1, cells: [], room: 1 }, 0);
}

function readValues({ rows, columns }: Block, separator: string): number[] {
  const values: number[] = [];
  const doubtful: { row: Row; column: number; at: number }[] = [];
  /** The first cell that can be read only with each mark as the decimal one. */
  const witnesses: Partial<Record<DecimalMark, string>> = {};
  let showsGrouping = false;

  for (const row of rows) {
    for (const column of columns) {
      const cell = row.cells[column] ?? "";
      const withPoint = readNumber(cell, ".");
      // Most files show at once that the point is decimal, and a second reading of each cell would only cost time.
      const isSettled = witnesses["."] !== undefined && !Number.isNaN(withPoint) && !/[,，]/.test(cell);
      const withComma = isSettled || !/[.,．，]/.test(cell) ? null : readNumber(cell, ",");
      const value = Number.isNaN(withPoint) ? (withComma ?? NaN) : withPoint;
      if (Number.isNaN(value)) throw notANumber(row, column);
      values.push(value);
      if (withComma === null) continue;
      if (!Number.isNaN(withPoint + withComma)) {
        doubtful.push({ row, column, at: values.length - 1 });
        continue;
      }
      const [mark, other] = Number.isNaN(withComma) ? ([".", ","] as const) : ([",", "."] as const);
      if (witnesses[other]) {
        throw cellFault(row, column, `has another decimal mark than "${witnesses[other]}". Use one throughout.`);
      }
      witnesses[mark] ??= cell;
      showsGrouping ||= cell.includes(other);
    }
  }

  // Semicolons are the custom where the point groups thousands; elsewhere a point is decimal unless shown otherwise.
  const mark = witnesses[","] ? "," : witnesses["."] || separator !== ";" ? "." : null;
  for (const { row, column, at } of doubtful) {
    const cell = row.cells[column];
    if (mark === null || !(cell.includes(mark) || showsGrouping)) throw ambiguousMark(row, column);
    values[at] = readNumber(cell, mark);
  }
  return values;
}

function ambiguousMark(row: Row, column: number): Error {
  const cell = row.cells[column];
  const [decimal, thousands] = [cell.replace(",", "."), cell.replace(/[.,]/, "")];
  return cellFault(
    row,
    column,
    `is ambiguous: it could be ${decimal} or ${thousands}. Write ${cell}0 or ${thousands}.`,
  );
}

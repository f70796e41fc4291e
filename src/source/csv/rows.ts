import { UnreadableFile } from "../file";
import { grouped, MAX_CELLS, MAX_ROWS } from "../limits";
import { cellFault, isNumber, type Row } from "./cells";

/** In the order of preference when they fit equally well. Failing these, a space stands for any run of spaces. */
const SEPARATORS = [",", ";", "\t", "|"];

/** Of the end of the file, which no title can mislead, to try each separator on. */
const SAMPLE_LINES = 50;
const SAMPLE_CHARACTERS = 100_000;

/** A character that no text holds, for a file of one column. */
const NO_SEPARATOR = "\0";

export interface Sheet {
  readonly rows: readonly Row[];
  /** Empty for a workbook. */
  readonly separator: string;
}

/** Without Excel's `sep=` line, though with its line end, so that the rows keep their numbers. */
function withoutDeclaration(saved: string): { body: string; declared: string | undefined } {
  const text = saved.replace(/\r\n?/g, "\n");
  const line = /^"?sep=([,;\t|])"?[,;\t]*(?=\n)/i.exec(text);
  return { body: text.slice(line?.[0].length), declared: line?.[1] };
}

/** A table of numbers, whose separator is known by the numbers that it leaves. */
export function splitSheet(saved: string): Sheet {
  const { body, declared } = withoutDeclaration(saved);
  const sheet = splitWhole(body, declared ?? chooseSeparator(body));
  return !declared && sheet.separator === "," && commasAreInNumbers(sheet.rows) ? splitWhole(body, ";") : sheet;
}

/**
 * The ways to split a table that may hold any text, the likeliest first: the separator that gives most rows one
 * width. Each is worked out when first called.
 */
export function possibleSheets(saved: string): (() => Sheet)[] {
  const { body, declared } = withoutDeclaration(saved);
  const head = body.slice(0, SAMPLE_CHARACTERS);
  // A cell holds a comma more often than any of the others, so the comma loses a tie.
  const fits = [...SEPARATORS.slice(1), ","]
    .filter((separator) => head.includes(separator))
    .map((separator) => ({ separator, ...evenness(split(head, separator).rows) }))
    .sort((a, b) => b.even - a.even);
  const likely = fits.filter(({ even, single }) => even > single).map(({ separator }) => separator);
  const separators = declared
    ? [declared]
    : new Set([...likely, NO_SEPARATOR, ...fits.map((fit) => fit.separator), " "]);
  return Array.from(separators, (separator) => {
    let sheet: Sheet | undefined;
    return () => (sheet ??= splitWhole(body, separator));
  });
}

/** How many rows have the commonest width above 1, and how many are not split at all. */
function evenness(rows: readonly Row[]): { even: number; single: number } {
  const counts = new Map<number, number>();
  for (const { room } of rows) counts.set(room, (counts.get(room) ?? 0) + 1);
  const single = counts.get(1) ?? 0;
  counts.delete(1);
  return { even: Math.max(0, ...counts.values()), single };
}

function splitWhole(body: string, separator: string): Sheet {
  refuseManyCells(body, separator);
  const { rows, openQuote } = split(body, separator);
  if (openQuote !== null) {
    const message = `at row ${openQuote}: a quote is not closed at the end of its cell. Close or remove it.`;
    throw new UnreadableFile(message, "schema", { row: openQuote, column: 0 });
  }
  return { rows, separator };
}

function split(text: string, separator: string): { rows: Row[]; openQuote: number | null } {
  const spaced = separator === " " ? text.replace(/[ \t]+/g, " ").replace(/^ | $/gm, "") : text;
  // Loaded here, since most problems have no table.
  const papa: typeof import("papaparse") = require("papaparse");
  const { data, errors } = papa.parse<string[]>(spaced, { delimiter: separator, newline: "\n" });
  const rows: Row[] = [];
  data.forEach((cells, index) => {
    for (let i = 0; i < cells.length; i++) cells[i] = unquoted(cells[i].trim());
    const room = cells.length;
    while (cells.at(-1) === "") cells.pop();
    if (cells.length > 0) rows.push({ number: index + 1, cells, room });
  });
  return { rows, openQuote: errors.length > 0 ? (errors[0].row ?? 0) + 1 : null };
}

/** The parser leaves the quotes on a cell that begins with a space. */
function unquoted(cell: string): string {
  return cell.length > 1 && cell[0] === '"' && cell.endsWith('"') ? cell.slice(1, -1).trim() : cell;
}

function refuseManyCells(text: string, separator: string): void {
  const code = separator.charCodeAt(0);
  let [rows, separators] = [0, 0];
  for (let i = 0; i < text.length; i++) {
    const here = text.charCodeAt(i);
    if (here === 10) rows++;
    else if (here === code && (separator !== " " || text[i - 1] !== " ")) separators++;
  }
  if (rows <= MAX_ROWS && rows + separators <= MAX_CELLS) return;
  const limit = rows > MAX_ROWS ? `${grouped(MAX_ROWS)} rows` : `${grouped(MAX_CELLS)} cells`;
  throw new UnreadableFile(`has more than ${limit}. Give a large matrix as sparse.`, "limit-exceeded");
}

/** The separator that leaves most rows as labels followed by numbers, and then most digits in numbers. */
function chooseSeparator(text: string): string {
  const lines = text.slice(-SAMPLE_CHARACTERS).split("\n");
  const sample = lines.filter((line) => /\d/.test(line)).slice(-SAMPLE_LINES);
  const present = SEPARATORS.filter(
    (separator) => separator === "," || sample.some((line) => line.includes(separator)),
  );
  const [best] = present
    .map((separator) => fitOf(separator, sample))
    .sort((a, b) => b.rows - a.rows || b.digits - a.digits);
  // Labels and titles hold spaces too, so these separate only where nothing else does.
  return present.length === 1 && best.rows < fitOf(" ", sample).rows ? " " : best.separator;
}

function fitOf(separator: string, sample: readonly string[]): { separator: string; rows: number; digits: number } {
  const fit = { separator, rows: 0, digits: 0 };
  for (const { cells } of sample.flatMap((line) => split(line, separator).rows)) {
    const numbers = cells.filter(isNumber);
    const labels = cells.slice(0, cells.length - numbers.length);
    const hidesNumbers = labels.some((label) => isNumber(label) || /\d[,;\t|]|[,;\t|][-+]?\d/.test(label));
    if (numbers.length > (separator === " " ? 1 : 0) && !hidesNumbers) fit.rows++;
    fit.digits += numbers.join("").replace(/\D/g, "").length;
  }
  return fit;
}

/**
 * One column with decimal commas has no separator to tell it from two columns of integers. Without a sign of that
 * the comma separates, as the standard says; where the signs fall short of proof, the reader must be told.
 */
function commasAreInNumbers(rows: readonly Row[]): boolean {
  const first = rows.findIndex(({ cells }) => cells.some(isNumber));
  if (first < 0) return false;
  const body = rows.slice(first);
  const pairs = body.filter(({ cells }) => cells.length > 1);
  const couldBeOne = ({ cells }: Row) =>
    cells.length <= 2 && /^[-+−]?(0|[1-9]\d*)(,\d+(e[-+]?\d+)?)?$/i.test(cells.join());
  const heading = rows[first - 1]?.cells;
  if (pairs.length === 0 || heading?.length > 1 || !body.every(couldBeOne)) return false;

  const hasOneHeading = heading?.length === 1 && !heading[0].startsWith("#");
  const isRagged = pairs.length < body.length;
  // Nobody writes -0 or 05 as an integer.
  const isProven = pairs.some(({ cells }) => /^[-−]0$/.test(cells[0]) || /^0\d/.test(cells[1]));
  if (isProven || (hasOneHeading && isRagged)) return true;

  const all = (pattern: RegExp) => pairs.every(({ cells }) => pattern.test(cells.join()));
  if (!(hasOneHeading || isRagged || all(/^-?\d{1,3},\d{3}$/) || (pairs.length > 1 && all(/^0,\d*[1-9]$/))))
    return false;
  const remedy =
    "For one column, write decimal points and no thousands separators; for two, fill every cell and head both.";
  throw cellFault({ ...pairs[0], cells: [pairs[0].cells.join()] }, 0, `is ambiguous: one number or two? ${remedy}`);
}

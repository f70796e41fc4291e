/**
 * The iterates of a run, in memory that the worker and the host share. The host reads them at its own pace, and
 * still has every one when the worker hangs, crashes or is ended.
 */
import type { LiveRow } from "../run/request";
import type { TraceRow } from "../run/result";

export interface BestPoint {
  readonly point: Float64Array;
  readonly residual: number | null;
}

/** A buffer that the worker hands over once and goes on writing to, or what a reader in another process has read. */
export type JournalPart =
  | { readonly kind: "page"; readonly buffer: SharedArrayBuffer; readonly best?: SharedArrayBuffer }
  | { readonly kind: "copy"; readonly rows: TraceRow[]; readonly best: BestPoint | null };

/** Pages double from the first size to the last, so that a short run allocates little and a long one seldom. */
const FIRST_PAGE_NUMBERS = 2 ** 11;
const LAST_PAGE_NUMBERS = 2 ** 19;

/** k, two times, projected, five figures, the lengths of x and y, and the count of measures. */
const ROW_NUMBERS = 12;
const ABSENT = -1;

/** Numbers after one integer, which the writer sets last, so that the reader never sees half a write. */
class Page {
  readonly numbers: Float64Array;
  private readonly header: Int32Array;

  constructor(readonly buffer: SharedArrayBuffer) {
    this.header = new Int32Array(buffer, 0, 1);
    this.numbers = new Float64Array(buffer, 8);
  }

  static holding(count: number): Page {
    return new Page(new SharedArrayBuffer(8 * (count + 1)));
  }

  get mark(): number {
    return Atomics.load(this.header, 0);
  }

  set mark(value: number) {
    Atomics.store(this.header, 0, value);
  }
}

/** Writes the runs of one worker, one after another. */
export class JournalWriter {
  private page: Page | null = null;
  /** Each run begins on it again, since shared memory is slow to be freed. */
  private readonly firstPage = Page.holding(FIRST_PAGE_NUMBERS);
  /** Two slots of a residual and a point, written in turn; the mark counts the writes. */
  private best = Page.holding(0);
  /** A measure's name is spelt out in the row that first has it. Later rows give its place in that order. */
  private readonly names = new Map<string, number>();

  constructor(private readonly share: (part: JournalPart) => void) {}

  /** The reader of the run before has read all that it will. */
  begin(dimension: number): void {
    if (this.best.numbers.length !== 2 * (dimension + 1)) this.best = Page.holding(2 * (dimension + 1));
    this.page = this.firstPage;
    this.page.mark = this.best.mark = 0;
    this.share({ kind: "page", buffer: this.page.buffer, best: this.best.buffer });
    this.names.clear();
  }

  write(row: LiveRow): void {
    const { names } = this;
    const { x, y, measures } = row;
    let count = 0;
    let spelling = 0;
    for (const name in measures) {
      count++;
      if (!names.has(name)) spelling += name.length + 1;
    }
    const page = this.pageWithRoom(ROW_NUMBERS + (x?.length ?? 0) + (y?.length ?? 0) + 2 * count + spelling);
    const { numbers } = page;
    let at = page.mark;
    numbers[at++] = row.k;
    numbers[at++] = row.seconds;
    numbers[at++] = row.methodSeconds;
    numbers[at++] = row.projected === null ? ABSENT : Number(row.projected);
    numbers[at++] = row.violation ?? NaN;
    numbers[at++] = row.step ?? NaN;
    numbers[at++] = row.gap ?? NaN;
    numbers[at++] = row.residual ?? NaN;
    numbers[at++] = row.error ?? NaN;
    at = writeVector(numbers, writeVector(numbers, at, x), y);
    numbers[at++] = count;
    for (const name in measures) {
      const known = names.get(name);
      numbers[at++] = known ?? names.size;
      if (known === undefined) {
        names.set(name, names.size);
        at = writeVector(
          numbers,
          at,
          Float64Array.from(name.split(""), (unit) => unit.charCodeAt(0)),
        );
      }
      numbers[at++] = measures[name] ?? NaN;
    }
    page.mark = at;
  }

  keepBest(point: Float64Array, residual: number | null): void {
    const writes = this.best.mark + 1;
    const slot = (writes % 2) * (point.length + 1);
    this.best.numbers[slot] = residual ?? Infinity;
    this.best.numbers.set(point, slot + 1);
    // The count starts over before it could overflow.
    this.best.mark = writes < 2 ** 30 ? writes : 2;
  }

  private pageWithRoom(needed: number): Page {
    if (this.page && this.page.mark + needed <= this.page.numbers.length) return this.page;
    const usual = this.page ? Math.min(2 * this.page.numbers.length, LAST_PAGE_NUMBERS) : FIRST_PAGE_NUMBERS;
    this.page = Page.holding(Math.max(usual, needed));
    this.share({ kind: "page", buffer: this.page.buffer });
    return this.page;
  }
}

/** Gives the place after it. */
function writeVector(numbers: Float64Array, at: number, vector: Float64Array | null): number {
  numbers[at] = vector?.length ?? ABSENT;
  if (vector) numbers.set(vector, at + 1);
  return at + 1 + (vector?.length ?? 0);
}

/** Reads one run. */
export class JournalReader {
  private readonly names: string[] = [];
  private readonly pages: Page[] = [];
  private best: Page | null = null;
  private at = 0;
  private readonly copiedRows: TraceRow[][] = [];
  private copiedBest: BestPoint | null = null;

  receive(part: JournalPart): void {
    if (part.kind === "copy") {
      this.copiedRows.push(part.rows);
      this.copiedBest = part.best;
    } else {
      this.pages.push(new Page(part.buffer));
      if (part.best) this.best = new Page(part.best);
    }
  }

  /** The rows written since the last call. */
  readNew(): TraceRow[] {
    const rows = this.copiedRows.splice(0).flat();
    while (this.pages.length > 0) {
      const { numbers, mark } = this.pages[0];
      while (this.at < mark) rows.push(this.readRow(numbers));
      if (this.pages.length === 1) break;
      this.pages.shift();
      this.at = 0;
    }
    return rows;
  }

  bestPoint(): BestPoint | null {
    if (!this.best) return this.copiedBest;
    const size = this.best.numbers.length / 2;
    for (let writes = this.best.mark; writes > 0; writes = this.best.mark) {
      const from = (writes % 2) * size;
      const slot = this.best.numbers.slice(from, from + size);
      // The writer turns to this slot again only after it has counted the other.
      if (this.best.mark === writes) return { point: slot.subarray(1), residual: slot[0] < Infinity ? slot[0] : null };
    }
    return null;
  }

  private readRow(numbers: Float64Array): TraceRow {
    const k = numbers[this.at++];
    const seconds = numbers[this.at++];
    const methodSeconds = numbers[this.at++];
    const projected = numbers[this.at++];
    const violation = this.readFigure(numbers);
    const step = this.readFigure(numbers);
    const gap = this.readFigure(numbers);
    const residual = this.readFigure(numbers);
    const error = this.readFigure(numbers);
    const x = this.readVector(numbers);
    const y = this.readVector(numbers);
    const measures: [string, number | null][] = [];
    for (let count = numbers[this.at++]; count > 0; count--) {
      const place = numbers[this.at++];
      this.names[place] ??= (this.readVector(numbers) ?? []).map((unit) => String.fromCharCode(unit)).join("");
      measures.push([this.names[place], this.readFigure(numbers)]);
    }
    const wasProjected = projected === ABSENT ? null : projected === 1;
    return {
      k,
      x,
      y,
      violation,
      step,
      gap,
      residual,
      error,
      seconds,
      methodSeconds,
      projected: wasProjected,
      measures: Object.fromEntries(measures),
    };
  }

  private readFigure(numbers: Float64Array): number | null {
    const value = numbers[this.at++];
    return Number.isFinite(value) ? value : null;
  }

  private readVector(numbers: Float64Array): number[] | null {
    const length = numbers[this.at++];
    if (length === ABSENT) return null;
    const entries = new Array<number>(length);
    for (let i = 0; i < length; i++) entries[i] = numbers[this.at++];
    return entries;
  }
}

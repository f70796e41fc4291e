/**
 * The iterates of a run, in memory that the worker and the host share. The host reads them at its own pace, and
 * still has every one when the worker hangs, crashes or is ended.
 */
import type { TraceRow } from "../run/result";

export interface BestPoint {
  readonly point: Float64Array;
  readonly residual: number | null;
}

/** A buffer that the worker hands over once and goes on writing to, or what a reader in another process has read. */
export type JournalPart =
  | { readonly kind: "page" | "best"; readonly buffer: SharedArrayBuffer }
  | { readonly kind: "copy"; readonly rows: TraceRow[]; readonly best: BestPoint | null };

/** Pages double from the first size to the last, so that a short run allocates little and a long one seldom. */
const FIRST_PAGE_NUMBERS = 2 ** 11;
const LAST_PAGE_NUMBERS = 2 ** 19;

const FIGURES = ["violation", "step", "gap", "residual", "error"] as const;
/** k, seconds, projected, the lengths of x and y, and the figures. */
const ROW_NUMBERS = 5 + FIGURES.length;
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

export class JournalWriter {
  private page: Page | null = null;
  /** Two slots of a residual and a point, written in turn; the mark counts the writes. */
  private best: Page | null = null;
  private bestResidual = Infinity;

  constructor(private readonly share: (part: JournalPart) => void) {}

  write(row: TraceRow, point: Float64Array): void {
    this.keepIfBest(row.residual, point);
    const page = this.pageWithRoom(ROW_NUMBERS + (row.x?.length ?? 0) + (row.y?.length ?? 0));
    const { numbers } = page;
    let at = page.mark;
    numbers[at++] = row.k;
    numbers[at++] = row.seconds;
    numbers[at++] = row.projected === null ? ABSENT : Number(row.projected);
    for (const figure of FIGURES) numbers[at++] = row[figure] ?? NaN;
    for (const vector of [row.x, row.y]) {
      numbers[at++] = vector?.length ?? ABSENT;
      if (vector) numbers.set(vector, at);
      at += vector?.length ?? 0;
    }
    page.mark = at;
  }

  /** The best point has the smallest residual; until one is known, it is the last. */
  private keepIfBest(residual: number | null, point: Float64Array): void {
    const measured = residual === null || Number.isNaN(residual) ? Infinity : residual;
    if (measured > this.bestResidual) return;
    this.bestResidual = measured;
    if (!this.best) {
      this.best = Page.holding(2 * (point.length + 1));
      this.share({ kind: "best", buffer: this.best.buffer });
    }
    const writes = this.best.mark + 1;
    const slot = (writes % 2) * (point.length + 1);
    this.best.numbers[slot] = measured;
    this.best.numbers.set(point, slot + 1);
    this.best.mark = writes;
  }

  private pageWithRoom(needed: number): Page {
    if (this.page && this.page.mark + needed <= this.page.numbers.length) return this.page;
    const usual = this.page ? Math.min(2 * this.page.numbers.length, LAST_PAGE_NUMBERS) : FIRST_PAGE_NUMBERS;
    this.page = Page.holding(Math.max(usual, needed));
    this.share({ kind: "page", buffer: this.page.buffer });
    return this.page;
  }
}

export class JournalReader {
  private readonly pages: Page[] = [];
  private best: Page | null = null;
  private at = 0;
  private readonly copiedRows: TraceRow[][] = [];
  private copiedBest: BestPoint | null = null;

  receive(part: JournalPart): void {
    if (part.kind === "copy") {
      this.copiedRows.push(part.rows);
      this.copiedBest = part.best;
    } else if (part.kind === "page") {
      this.pages.push(new Page(part.buffer));
    } else {
      this.best = new Page(part.buffer);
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
    const next = () => numbers[this.at++];
    const vector = () => {
      const length = next();
      return length === ABSENT ? null : Array.from({ length }, next);
    };
    const [k, seconds, projected] = [next(), next(), next()];
    const [violation, step, gap, residual, error] = FIGURES.map(next).map((v) => (Number.isNaN(v) ? null : v));
    const [x, y] = [vector(), vector()];
    const wasProjected = projected === ABSENT ? null : projected === 1;
    return { k, x, y, violation, step, gap, residual, error, seconds, projected: wasProjected };
  }
}

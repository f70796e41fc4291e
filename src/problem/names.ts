import { Label } from "../expression/compile/labels";
import { Local, type Scope, type Thunk } from "../expression/compile/scope";
import { isTerm, Sparse, type Value, withShape } from "../expression/compile/value";
import { AlreadyReported, InputError } from "../expression/parse/input-error";
import { parseFormula } from "../expression/parse/parser";
import type { Span } from "../expression/parse/span";
import { isName } from "../expression/parse/tokens";
import type { DocumentNode, Entry } from "../source/document";
import { isLabelled, readData, readLabelled } from "./data";
import type { Declaration } from "./outline";
import type { PointCode } from "./point-code";
import { type Context, definedNumber, type Path, type Reader } from "./reader";
import { compileIndexed, parseIndexedKey } from "./sets/indexed-keys";
import { readDimension } from "./sets/sets";

/** What a call costs beside its body, in steps of a loop. */
const CALL_PRICE = 20;

/** The name in a key such as "w[t in 1..T]". */
export function nameOfKey(key: string): string {
  return key.includes("[") ? key.slice(0, key.indexOf("[")).trim() : key;
}

/** A value written as in `parameters`. */
export function readParameter(reader: Reader, node: DocumentNode, path: Path): Value {
  if (node.kind !== "object") return reader.afterNeeds(() => reader.expression(node, { path }));
  if (!isLabelled(node)) return readData(reader, node, path);
  const { shape, sets, items, labelsOf } = readLabelled(reader, node, path, (item, at) =>
    readDimension(reader, item, at),
  );
  return withShape(shape, labelsOf ? items.map((place) => labelsOf.members[place]) : items, sets);
}

function checkConstant(value: Value, span: Span): void {
  if (value instanceof Sparse) {
    value.forEach((_row, _column, item) => void definedNumber(item, span));
    return;
  }
  const entries = isTerm(value) ? [value] : value.entries;
  for (let i = 0; i < entries.length; i++) if (!(entries[i] instanceof Label)) definedNumber(entries[i], span);
}

/** Declares a file's names. Each is worked out when first used, so their order does not matter. */
export class Names {
  readonly declarations: Declaration[] = [];
  /** By name, in the order declared: what works it out, or for a function the names that it needs. */
  private readonly pending = new Map<string, { order: number; kind: Declaration["kind"]; read: () => unknown }>();
  /** The names being worked out, outermost first. */
  private readonly open: string[] = [];
  /** Works out the sets that need no formula. They come first, so that any formula's messages know their labels. */
  private readonly listed: (() => unknown)[] = [];
  private readonly functionNeeds = new Map<string, ReadonlySet<string>>();

  constructor(private readonly reader: Reader) {
    reader.prepare = (needs) => this.prepare(needs);
  }

  /** `read` runs once at most. Null if the name cannot be declared. */
  value(kind: Declaration["kind"], entry: Entry, read: Thunk, loops?: Declaration["loops"]): Thunk | null {
    const { reader } = this;
    const { span } = entry.value;
    const name = loops ? nameOfKey(entry.key) : entry.key;
    const nameSpan = loops ? reader.locateKey(entry)(0, name.length) : entry.keySpan;
    if (!this.claim({ name, kind, nameSpan, argumentNames: [], ...(loops && { loops }) })) return null;
    let known: Value | null | undefined;
    const value = (): Value => {
      if (known === undefined) {
        this.refuseCycle(name, span);
        reader.algebra.budget.surprises++;
        known = reader.attempt(span, () => this.inside(name, read, kind === "parameter"));
      }
      if (known === null) throw new AlreadyReported();
      return known;
    };
    reader.globals.set(name, { kind: "value", value, isSet: kind === "set" });
    this.pending.set(name, { order: this.pending.size, kind, read: () => reader.attempt(span, value) });
    if (kind === "set" && (entry.value.kind === "array" || entry.value.kind === "object"))
      this.listed.push(() => reader.attempt(span, value));
    return value;
  }

  /** `replace` gives a value from outside the file, and may work out the file's own. */
  parameter(entry: Entry, replace?: (written: Thunk) => Value): void {
    const { reader } = this;
    const path = ["parameters", entry.key];
    const loops = this.loopsOf(entry);
    const written = (): Value =>
      loops
        ? reader.afterNeeds(() => compileIndexed(reader, loops, entry, { path }))
        : readParameter(reader, entry.value, path);
    const read = (): Value => {
      const value = replace ? replace(written) : written();
      checkConstant(value, entry.value.span);
      return value;
    };
    this.value("parameter", entry, read, loops);
  }

  definition(entry: Entry, points: PointCode): void {
    const { reader } = this;
    if (nameOfKey(entry.key).includes("(")) {
      reader.attempt(entry.keySpan, () => this.function(entry, points));
      return;
    }
    const loops = this.loopsOf(entry);
    const context: Context = {
      path: ["definitions", entry.key],
      code: (code, indices) => points.ofAnyShape(code, indices),
    };
    const read = (): Value =>
      (loops ? compileIndexed(reader, loops, entry, context) : reader.expression(entry.value, context))();
    this.value("definition", entry, read, loops);
  }

  /** Works out every name, so that errors in unused ones show too. Parameters come first, for their random numbers. */
  readAll(): void {
    for (const read of this.listed) read();
    for (const { kind, read } of this.pending.values()) if (kind === "parameter") read();
    for (const { kind, read } of this.pending.values()) if (kind !== "parameter") read();
  }

  /** Of a key with indices; none after an error, so that the name is still known. */
  private loopsOf(entry: Entry): Declaration["loops"] {
    if (!entry.key.includes("[")) return undefined;
    return this.reader.attempt(entry.keySpan, () => parseIndexedKey(this.reader, entry)) ?? [];
  }

  /** Works out these names, and those that the functions among them need, in the order declared. */
  private prepare(needs: ReadonlySet<string>): void {
    const all = new Set(needs);
    for (const name of all) {
      if (this.pending.get(name)?.kind !== "function") continue;
      this.pending.get(name)?.read();
      for (const inner of this.functionNeeds.get(name) ?? []) all.add(inner);
    }
    const waiting = [...all].flatMap((name) => (this.open.includes(name) ? [] : (this.pending.get(name) ?? [])));
    for (const { read } of waiting.sort((a, b) => a.order - b.order)) read();
  }

  private function({ key, keySpan, value: node }: Entry, points: PointCode): void {
    const { reader } = this;
    const head = parseFormula(key, () => keySpan);
    const argumentNames =
      head.kind === "call" ? head.operands.flatMap((operand) => (operand.kind === "name" ? [operand.name] : [])) : [];
    if (head.kind !== "call" || new Set(argumentNames).size !== head.operands.length) {
      throw new InputError("schema", 'A function\'s key is its name and distinct arguments, as in "g(a, b)".', keySpan);
    }
    if (!this.claim({ name: head.name, kind: "function", nameSpan: keySpan, argumentNames })) return;
    let scope: Scope = null;
    const locals = argumentNames.map((name) => {
      scope = new Local(name, scope);
      return scope;
    });
    let body: Thunk | undefined;
    let price = 0;
    const compiled = (): Thunk => {
      if (body) return body;
      const before = reader.compiler.size;
      const [thunk, needs] = reader.needing(() =>
        reader.expression(node, {
          path: ["definitions", key],
          scope,
          localSpans: locals.map(() => keySpan),
          code: (code) =>
            points.ofValues(
              code,
              locals.map((local) => local.value),
            ),
        }),
      );
      body = thunk;
      this.functionNeeds.set(head.name, needs);
      price = reader.compiler.size - before + CALL_PRICE;
      return body;
    };
    let last: { operands: readonly Value[]; result: Value } | null = null;
    const call = (operands: readonly Value[]): Value => {
      if (last && areSame(last.operands, operands)) return last.result;
      this.refuseCycle(head.name, node.span);
      const thunk = compiled();
      reader.algebra.budget.spend(price);
      for (let i = 0; i < locals.length; i++) locals[i].assign(operands[i]);
      last = { operands, result: this.inside(head.name, thunk, false) };
      return last.result;
    };
    reader.globals.set(head.name, { kind: "function", arity: locals.length, call });
    this.pending.set(head.name, { order: this.pending.size, kind: "function", read: compiled });
  }

  private inside(name: string, read: Thunk, mayDraw: boolean): Value {
    this.open.push(name);
    try {
      return this.reader.random.allowing(mayDraw, read);
    } finally {
      this.open.pop();
    }
  }

  private refuseCycle(name: string, span: Span): void {
    const first = this.open.indexOf(name);
    if (first < 0) return;
    const cycle = [...this.open.slice(first), name].join(" → ");
    if (this.reader.globals.get(name)?.kind === "function") {
      throw new InputError(
        "limit-exceeded",
        `The function ${name} calls itself (${cycle}), which is not allowed. Use a loop instead.`,
        span,
      );
    }
    throw new InputError(
      "schema",
      `"${name}" is defined through itself: ${cycle}. Give one of them a value of its own.`,
      span,
    );
  }

  private claim(declaration: Declaration): boolean {
    const { name, nameSpan } = declaration;
    if (isName(name) && !this.reader.globals.has(name)) {
      this.declarations.push(declaration);
      return true;
    }
    const holder = this.declarations.find((other) => other.name === name);
    const taken = holder ? `is already the name of a ${holder.kind}` : "names the bifunction's second argument";
    const message = isName(name)
      ? `"${name}" ${taken}. Choose another name.`
      : `"${name}" cannot be used in formulas. Begin a name with a letter, and go on with letters, digits and _.`;
    this.reader.report(new InputError("schema", message, nameSpan));
    return false;
  }
}

function areSame(some: readonly Value[], others: readonly Value[]): boolean {
  for (let i = 0; i < some.length; i++) if (some[i] !== others[i]) return false;
  return true;
}

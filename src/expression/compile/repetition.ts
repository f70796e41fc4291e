import { InputError } from "../parse/input-error";
import { type Domain, type Loop, partsOfDomain, type Syntax, type SyntaxOf } from "../parse/syntax";
import { BUILTINS } from "./builtins";
import type { Compiler } from "./compiler";
import { courseOf, rangeOf } from "./conditions";
import { Lookups, type Operand } from "./lookups";
import { type Course, type Level, Loops } from "./loops";
import { binary, stacked } from "./matrices";
import { Local, type Scope, type Thunk } from "./scope";
import { asTerm, isTerm, Symbolic, Tensor, type Value } from "./value";

const ALLOCATION_STEP = 100_000;

export function compileDomain(compiler: Compiler, domain: Domain, scope: Scope): () => Course {
  if (!("set" in domain)) {
    const from = compiler.integer(domain.from, scope, "The first index of a range");
    const to = compiler.integer(domain.to, scope, "The last index of a range");
    return () => rangeOf(from(), to());
  }
  let last: { value: Value; course: Course } | undefined;
  return compiler.converted(domain.set, scope, (value) => {
    if (last?.value !== value) last = { value, course: courseOf(compiler.algebra, value) };
    return last.course;
  });
}

/**
 * `body` compiles what the loops repeat, in their scope. With `shapeless`, only the visits matter and not the counts of
 * trips, so a loop may leave out the places at which the filter of a later one cannot hold, or `guard`, a
 * condition in the body without which a visit counts for nothing.
 */
export function compileLoops<T>(
  compiler: Compiler,
  loops: readonly Loop[],
  outer: Scope,
  body: (scope: Scope) => T,
  shapeless = false,
  guard: Syntax | null = null,
): [Loops, T] {
  const { budget } = compiler.algebra;
  const operands = new Map<Syntax, Operand>();
  let scope = outer;
  const levels = loops.map((loop): Level => {
    const course = compiler.recording(operands, () => compileDomain(compiler, loop, scope));
    const local = new Local(loop.name, scope, "set" in loop && loop.set.kind === "name" ? loop.set.name : undefined);
    scope = local;
    const { filter } = loop;
    const before = compiler.size;
    const holds = filter && compiler.recording(operands, () => compiler.condition(filter, local));
    const enter = compiler.site({ start: loop.nameSpan.start, end: partsOfDomain(loop).at(-1)?.span.end ?? 0 });
    return { local, course, enter, filter: holds && { holds, price: compiler.size - before } };
  });
  const before = compiler.size;
  const compiled = guard ? compiler.recording(operands, () => body(scope)) : body(scope);
  levels.forEach((level, depth) => {
    const filters = loops.slice(depth, shapeless ? undefined : depth + 1).flatMap(({ filter }) => filter ?? []);
    const domainReads = partsOfDomain(loops[depth]).flatMap((part) => operands.get(part)?.reads ?? []);
    level.candidates = new Lookups(level.local, domainReads, operands, budget).all(
      guard ? [...filters, guard] : filters,
    );
  });
  return [new Loops(levels, scope, compiler.size - before + 1, budget), compiled];
}

function valuesOf({ algebra }: Compiler, loops: Loops, body: Thunk): { values: Value[]; counts: number[] | null } {
  const values: Value[] = [];
  const counts = loops.run(() => {
    // Counted as it grows, so that the limit is met before the memory is gone.
    if (values.push(body()) % ALLOCATION_STEP === 0) algebra.budget.grow(values.length, ALLOCATION_STEP);
  });
  return { values, counts };
}

function isOneEntry(value: Value): boolean {
  return isTerm(value) || (value instanceof Tensor && value.count === 1 && !value.sets.some(Boolean));
}

/** The array of what `body` compiles, with a dimension for each loop. `enter` gives its errors their place. */
export function compileArray(
  compiler: Compiler,
  written: readonly Loop[],
  outer: Scope,
  body: (scope: Scope) => Thunk,
  enter: () => void,
): Thunk {
  const [loops, entry] = compileLoops(compiler, written, outer, body);
  return () => {
    const { values, counts } = valuesOf(compiler, loops, entry);
    enter();
    // Under two loops an array of one entry is that entry, as format version 1 has always had it.
    if (counts?.length === 2 && values.every(isOneEntry))
      return stacked(
        compiler.algebra,
        values.map((value) => asTerm(value, "An entry")),
        counts,
        loops.sets,
      );
    if (counts) return stacked(compiler.algebra, values, counts, loops.sets);
    if (written.some(({ filter }) => filter)) return stacked(compiler.algebra, values);
    throw new InputError("shape", "The rows of an array must be of one length. Use if(…) to leave entries 0.");
  };
}

/** The condition c of `sum(i in …, if(c, e, 0))`, which is a filter in all but name. */
function guardOf({ globals }: Compiler, { name, body }: SyntaxOf<"reduction">): Syntax | null {
  if (name !== "sum" || body.kind !== "call" || body.name !== "if" || globals.get("if")) return null;
  const [condition, , otherwise] = body.operands;
  return otherwise?.kind === "number" && otherwise.value === 0 ? condition : null;
}

export function compileReduction(compiler: Compiler, syntax: SyntaxOf<"reduction">, outer: Scope): Thunk {
  const { algebra } = compiler;
  const [loops, { body, weights }] = compileLoops(
    compiler,
    syntax.loops,
    outer,
    (scope) => compileTerm(compiler, syntax, scope),
    true,
    guardOf(compiler, syntax),
  );
  const reduce = BUILTINS.get(syntax.name)?.reduce;
  if (!reduce) {
    const message = `"${syntax.name}" takes no loop. Use sum, prod, max or min.`;
    return compiler.failing(new InputError("unknown-name", message, syntax.nameSpan));
  }
  const enter = compiler.site(syntax.span);
  return () => {
    if (weights) weights.length = 0;
    const { values } = valuesOf(compiler, loops, body);
    enter();
    return algebra.broadcast(values, (terms) => (weights ? algebra.total(terms, weights) : reduce(algebra, terms)));
  };
}

/**
 * What a reduction repeats. In a sum of products, such as c[i]*x[i], a constant factor goes to `weights`, which gets one
 * entry for each value. The product then needs no node of its own.
 */
function compileTerm(
  compiler: Compiler,
  { name, body }: SyntaxOf<"reduction">,
  scope: Scope,
): { body: Thunk; weights: number[] | null } {
  if (name !== "sum" || body.kind !== "product" || body.operators.at(-1) !== "*")
    return { body: compiler.compile(body, scope), weights: null };
  const count = body.operators.length - 1;
  const operands = body.operands.slice(0, -1);
  const span = { start: body.span.start, end: operands[count].span.end };
  const head = compiler.compile(
    count === 0 ? operands[0] : { ...body, operands, operators: body.operators.slice(0, count), span },
    scope,
  );
  const last = compiler.compile(body.operands[count + 1], scope);
  const enter = compiler.site(body.span);
  const weights: number[] = [];
  const term = (): Value => {
    const left = head();
    const right = last();
    const factor = typeof left === "number" ? left : right;
    const other = typeof left === "number" ? right : left;
    const isWeighted = typeof factor === "number" && other instanceof Symbolic;
    weights.push(isWeighted ? factor : 1);
    if (isWeighted) return other;
    enter();
    return binary(compiler.algebra, "*", left, right, body.operatorSpans[count]);
  };
  return { body: term, weights };
}

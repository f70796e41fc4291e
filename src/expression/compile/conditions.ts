import { InputError } from "../parse/input-error";
import type { Comparison, Syntax, SyntaxOf } from "../parse/syntax";
import type { Algebra } from "./algebra";
import type { Compiler } from "./compiler";
import { keyOf, Label, quoted } from "./labels";
import type { Course } from "./loops";
import type { Scope, Thunk } from "./scope";
import { asNumber, asTerm, inWords, isTerm, labelOf, Members, Symbolic, shapeOf, type Value } from "./value";

/** A side of a comparison. */
export function comparable(value: Value): number | Label {
  if (typeof value === "number") return value;
  const term = asTerm(value, "A condition");
  if (!(term instanceof Symbolic)) return term;
  const remedy = "State a kink with max, min or abs: if(x > 2, x - 2, 0) is max(x - 2, 0).";
  throw new InputError(
    "shape",
    `A condition may use parameters and loop indices only, but this depends on a variable. ${remedy}`,
  );
}

export function isTrue(value: Value): boolean {
  return (typeof value === "number" ? value : asNumber(comparable(value), "A condition")) !== 0;
}

function compare(operator: Comparison, a: number | Label, b: number | Label): boolean {
  if (operator === "==") return a === b || keyOf(a) === keyOf(b);
  if (operator === "!=") return a !== b && keyOf(a) !== keyOf(b);
  if (typeof a !== "number" || typeof b !== "number") {
    const label = quoted(labelOf(a instanceof Label ? a : b));
    const remedy = `For their order in a set, write position(i) ${operator} position(j).`;
    throw new InputError("shape", `Labels such as ${label} compare with == and != only. ${remedy}`);
  }
  return operator === "<" ? a < b : operator === "<=" ? a <= b : operator === ">" ? a > b : a >= b;
}

export function compileComparison(compiler: Compiler, syntax: SyntaxOf<"relation">, scope: Scope): Thunk {
  const { operands, operators } = syntax;
  const sides = operands.map((operand) => compiler.converted(operand, scope, comparable));
  const enter = compiler.site(syntax.span);
  let isFirst = true;
  return () => {
    let left = sides[0]();
    for (let i = 0; i < operators.length; i++) {
      const right = sides[i + 1]();
      enter();
      const holds = compare(operators[i], left, right);
      if (isFirst) {
        isFirst = false;
        checkWritten(compiler, operands[0], right);
        checkWritten(compiler, operands[1], left);
      }
      if (!holds) return 0;
      left = right;
    }
    return 1;
  };
}

function checkWritten({ adviser }: Compiler, side: Syntax, other: number | Label): void {
  const written = side.kind === "label" ? side.text : side.kind === "number" ? side.value : null;
  const set = other instanceof Label ? other.set : null;
  if (written !== null && set && set.find(written) < 0) adviser?.neverEqual(written, set, side.span);
}

export function compileLogic(
  compiler: Compiler,
  syntax: SyntaxOf<"negate" | "not" | "transpose" | "and" | "or">,
  scope: Scope,
): Thunk {
  const [first, ...others] = "operand" in syntax ? [syntax.operand] : syntax.operands;
  const conditions = [
    compiler.condition(first, scope),
    ...others.map((operand) => compiler.perhaps(() => compiler.condition(operand, scope))),
  ];
  if (syntax.kind === "not") return () => (conditions[0]() ? 0 : 1);
  const decisive = syntax.kind === "or";
  return () => {
    for (let i = 0; i < conditions.length; i++) if (conditions[i]() === decisive) return decisive ? 1 : 0;
    return decisive ? 0 : 1;
  };
}

export function rangeOf(first: number, last: number): Course {
  return {
    length: Math.max(0, last - first + 1),
    set: null,
    at: (place) => first + place,
    has: (element) => {
      const key = keyOf(element);
      return typeof key === "number" && Number.isInteger(key) && key >= first && key <= last;
    },
  };
}

/** A set, or any other vector. */
export function courseOf(algebra: Algebra, value: Value): Course {
  if (isTerm(value) || shapeOf(value).length !== 1) {
    const rule = `After "in" stands a set, a range or a vector, but this is ${inWords(value)}`;
    throw new InputError("shape", `${rule}. A range is written 1..n.`);
  }
  const set = value instanceof Members ? value.set : null;
  const { entries } = algebra.dense(value);
  let keys: Set<string | number> | undefined;
  return {
    length: entries.length,
    set,
    at: (place) => entries[place],
    has: (element) => {
      if (set) return set.find(element) >= 0;
      keys ??= new Set(algebra.itemsOf(value).map((item) => keyOf(comparable(item))));
      return keys.has(keyOf(element));
    },
  };
}

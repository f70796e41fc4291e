import { AlreadyReported, InputError } from "../parse/input-error";
import type { Span } from "../parse/span";
import type { Loop, Subscript, Syntax, SyntaxOf } from "../parse/syntax";
import { unknownName } from "../parse/unknown-words";
import type { Algebra } from "./algebra";
import { BUILTIN_DOCS, CONSTANTS } from "./builtins";
import { compileCall } from "./calls";
import { comparable, compileComparison, compileLogic, isTrue } from "./conditions";
import { Draws } from "./draws";
import { asIndex, entriesOf, entryAt, type Indexed, partOf, type Selection } from "./indexing";
import { Label, type LabelSet } from "./labels";
import type { Operand } from "./lookups";
import type { Loops } from "./loops";
import { binary, scalarOperation, stacked, transposed } from "./matrices";
import { compileArray, compileDomain, compileLoops, compileReduction } from "./repetition";
import { type Globals, type Local, localsOf, type Scope, type Thunk, withoutRepeats } from "./scope";
import { asInteger, isTerm, Related, type Term, type Value, vectorOf } from "./value";

/** Is told of what may be a mistake, and knows the file's sets. */
export interface Adviser {
  /** `norm` has met a constant matrix. */
  matrixNorm(span: Span): void;
  /** The error for an unknown name that is a label without its quotes. */
  bareLabel(name: string, span: Span): InputError | null;
  /** What is written at `span` is compared with the labels of a set that lacks it. */
  neverEqual(written: string | number, set: LabelSet, span: Span): void;
}

/** Turns syntax into closures that build its value. Unknown names are reported at once, even in a branch not taken. */
export class Compiler {
  /** The places that the graph's `sites` stand for. The one in use is where an error without a place belongs. */
  readonly sites: (Span | null)[] = [null];
  /** The syntax nodes compiled so far, by which a loop's body is priced. */
  size = 0;
  readonly draws = new Draws();
  /** If set, it collects the declared names that what is compiled needs on every path. */
  needs: Set<string> | null = null;
  private operands: Map<Syntax, Operand> | null = null;
  /** The locals read by what is being compiled, latest last. */
  private readonly reads: Local[] = [];

  constructor(
    readonly algebra: Algebra,
    readonly globals: Globals,
    private readonly report: (error: InputError) => void,
    readonly adviser?: Adviser,
  ) {}

  /** With `differences`, as in an operator, `a >= b` and `a == b` mean a − b, and `a <= b` means b − a. */
  compile(syntax: Syntax, scope: Scope, differences = false): Thunk {
    this.size++;
    const mark = this.reads.length;
    const thunk = this.translate(syntax, scope, differences);
    const inner = this.reads.length > mark ? [...new Set(this.reads.splice(mark))] : [];
    const read = inner.filter((local) => scope && local.depth <= scope.depth);
    this.reads.push(...read);
    const isPlain = !scope || syntax.kind === "number" || syntax.kind === "name" || syntax.kind === "group";
    const compiled = isPlain ? thunk : withoutRepeats(thunk, scope, read);
    this.operands?.set(syntax, { thunk: compiled, reads: read });
    return compiled;
  }

  /** `body` compiles what the loops repeat, in their scope. */
  loops<T>(loops: readonly Loop[], outer: Scope, body: (scope: Scope) => T): [Loops, T] {
    return compileLoops(this, loops, outer, body);
  }

  /** Keeps each part of what `compile` compiles in `operands`. */
  recording<T>(operands: Map<Syntax, Operand>, compile: () => T): T {
    const outer = this.operands;
    this.operands = operands;
    try {
      return compile();
    } finally {
      this.operands = outer;
    }
  }

  /** For a branch that may not be taken. */
  perhaps<T>(compile: () => T): T {
    const { needs } = this;
    this.needs = null;
    try {
      return compile();
    } finally {
      this.needs = needs;
    }
  }

  /** Says that what is being compiled has a new value on each trip of every loop round it. */
  varies(scope: Scope): void {
    this.reads.push(...localsOf(scope));
  }

  /** A function that makes `span` the place of the nodes and errors that follow. */
  site(span: Span): () => void {
    const { graph } = this.algebra;
    const site = this.sites.push(span) - 1;
    return () => {
      graph.site = site;
    };
  }

  private translate(syntax: Syntax, scope: Scope, differences: boolean): Thunk {
    const { algebra } = this;
    switch (syntax.kind) {
      case "number":
        return () => syntax.value;
      case "name":
        return this.name(syntax, scope);
      case "label": {
        const label = new Label(syntax.text);
        return () => label;
      }
      case "member": {
        const element = this.converted(syntax.element, scope, comparable);
        const course = compileDomain(this, syntax.domain, scope);
        return () => Number(course().has(element()));
      }
      case "group":
        return this.compile(syntax.inner, scope, differences);
      case "negate":
        return this.applied(syntax, [syntax.operand], scope, (values) => algebra.scaled(values[0], -1));
      case "transpose":
        return this.applied(syntax, [syntax.operand], scope, (values) => transposed(algebra, values[0]));
      case "sum":
        return this.sum(syntax, scope);
      case "list":
        return this.applied(syntax, syntax.items, scope, (values) => stacked(algebra, values), differences);
      case "product":
        return this.product(syntax, scope);
      case "relation":
        return differences ? this.difference(syntax, scope) : compileComparison(this, syntax, scope);
      case "not":
      case "and":
      case "or":
        return compileLogic(this, syntax, scope);
      case "index":
        return this.index(syntax, scope);
      case "call":
        if (this.globals.get(syntax.name)?.kind === "function") this.needs?.add(syntax.name);
        return compileCall(this, syntax, scope, differences);
      case "reduction":
        return compileReduction(this, syntax, scope);
      case "comprehension": {
        const body = (inner: Scope): Thunk => this.compile(syntax.body, inner, differences);
        return compileArray(this, syntax.loops, scope, body, this.site(syntax.span));
      }
    }
  }

  applied(
    at: Syntax,
    operands: readonly Syntax[],
    scope: Scope,
    apply: (values: Value[]) => Value,
    differences = false,
  ): Thunk {
    const thunks = operands.map((operand) => this.compile(operand, scope, differences));
    const enter = this.site(at.span);
    return () => {
      const values = new Array<Value>(thunks.length);
      for (let i = 0; i < thunks.length; i++) values[i] = thunks[i]();
      enter();
      return apply(values);
    };
  }

  /** The value of `syntax` through `convert`, whose errors are placed there. */
  converted<T>(syntax: Syntax, scope: Scope, convert: (value: Value) => T): () => T {
    const thunk = this.compile(syntax, scope);
    const enter = this.site(syntax.span);
    return () => {
      const value = thunk();
      enter();
      return convert(value);
    };
  }

  integer(syntax: Syntax, scope: Scope, role: string): () => number {
    return this.converted(syntax, scope, (value) => asInteger(value, role));
  }

  condition(syntax: Syntax, scope: Scope): () => boolean {
    return this.converted(syntax, scope, isTrue);
  }

  failing(error: InputError): Thunk {
    this.report(error);
    return () => {
      throw new AlreadyReported();
    };
  }

  private name({ name, span }: SyntaxOf<"name">, scope: Scope): Thunk {
    const locals = localsOf(scope);
    const local = locals.find((candidate) => candidate.name === name);
    if (local) {
      this.reads.push(local);
      return () => local.value;
    }
    const global = this.globals.get(name);
    if (global?.kind === "value") {
      this.needs?.add(name);
      return global.value;
    }
    const constant = CONSTANTS.get(name);
    if (!global && constant !== undefined) return () => constant;
    if (global || BUILTIN_DOCS.has(name)) {
      return this.failing(
        new InputError("unknown-name", `"${name}" is a function. Give its arguments, as in ${name}(x).`, span),
      );
    }
    return this.failing(
      this.adviser?.bareLabel(name, span) ??
        unknownName("name", name, span, [...locals.map((other) => other.name), ...this.globals.keys(), "pi", "inf"]),
    );
  }

  private sum({ terms, signs, span }: SyntaxOf<"sum">, scope: Scope): Thunk {
    const { algebra } = this;
    const thunks = terms.map((term) => this.compile(term, scope));
    const enter = this.site(span);
    return () => {
      const values = new Array<Value>(thunks.length);
      let areTerms = true;
      for (let i = 0; i < thunks.length; i++) {
        const value = thunks[i]();
        areTerms &&= typeof value === "number" || isTerm(value);
        values[i] = value;
      }
      enter();
      return areTerms ? algebra.total(values as Term[], signs) : algebra.combine(values, signs);
    };
  }

  private product({ operands, operators, operatorSpans }: SyntaxOf<"product">, scope: Scope): Thunk {
    const { algebra } = this;
    const thunks = operands.map((operand) => this.compile(operand, scope));
    const enters = operators.map((_, i) => this.site({ start: operands[0].span.start, end: operands[i + 1].span.end }));
    const scalars = operators.map((operator) => scalarOperation(algebra, operator));
    return () => {
      let left = thunks[0]();
      for (let i = 0; i < operators.length; i++) {
        const right = thunks[i + 1]();
        enters[i]();
        left =
          isTerm(left) && isTerm(right)
            ? scalars[i](left, right)
            : binary(algebra, operators[i], left, right, operatorSpans[i]);
      }
      return left;
    };
  }

  private difference(syntax: SyntaxOf<"relation">, scope: Scope): Thunk {
    const [operator] = syntax.operators;
    if (syntax.operators.length > 1 || (operator !== "<=" && operator !== ">=" && operator !== "==")) {
      const message = "An entry of an operator takes one of >=, <= and ==. State a range as the variable's bounds.";
      return this.failing(new InputError("syntax", message, syntax.span));
    }
    const signs = operator === "<=" ? [-1, 1] : [1, -1];
    const { algebra } = this;
    const written = { operator, span: syntax.span };
    return this.applied(syntax, syntax.operands, scope, (values) =>
      algebra.broadcast(
        values,
        (sides) => new Related(algebra.nodeOf(algebra.total(sides, signs)), written, [...sides]),
      ),
    );
  }

  private selection(subscript: Subscript, scope: Scope): () => Selection {
    const { algebra } = this;
    if (subscript.kind === "all") return () => "all";
    if (subscript.kind === "one") {
      const thunk = this.compile(subscript.at, scope);
      const enter = this.site(subscript.at.span);
      return () => {
        const value = thunk();
        if (typeof value === "number" && (value | 0) === value) return value;
        enter();
        return isTerm(value) ? asIndex(value) : algebra.dense(value);
      };
    }
    const course = compileDomain(this, subscript, scope);
    return () => {
      const { length, at } = course();
      return vectorOf(algebra.filled(length, at));
    };
  }

  /** The subscripts of `x[…]`, and what messages say of x. */
  subscripts(syntax: SyntaxOf<"index">, scope: Scope): [() => Selection[], Indexed] {
    const selections = syntax.subscripts.map((subscript) => this.selection(subscript, scope));
    const enter = this.site(syntax.span);
    const name = syntax.target.kind === "name" ? syntax.target.name : "this array";
    const parts = syntax.subscripts.map((part) => (part.kind === "one" ? part.at : null));
    const labelSpans = parts.map((part) => (part?.kind === "label" ? part.span : null));
    const indexNames = parts.map((part) =>
      part?.kind === "name" && localsOf(scope).find(({ name }) => name === part.name)?.setName ? part.name : null,
    );
    const choose = (): Selection[] => {
      const chosen = new Array<Selection>(selections.length);
      for (let axis = 0; axis < chosen.length; axis++) chosen[axis] = selections[axis]();
      enter();
      return chosen;
    };
    return [choose, { name, labelSpans, indexNames }];
  }

  private index(syntax: SyntaxOf<"index">, scope: Scope): Thunk {
    const { algebra } = this;
    const target = this.compile(syntax.target, scope);
    const [choose, indexed] = this.subscripts(syntax, scope);
    return () => {
      const array = target();
      const chosen = choose();
      return entryAt(array, chosen) ?? entriesOf(algebra, array, partOf(algebra, array, chosen, indexed));
    };
  }
}

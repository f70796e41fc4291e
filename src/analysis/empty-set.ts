import { Intervals } from "../expression/interval";
import type { Node } from "../expression/nodes";
import type { Span } from "../expression/span";
import { reachable } from "../expression/traversal";
import { clampInto, filled, joined, unitOf } from "../linear/vector";
import { listInWords, subscriptInWords } from "../problem/notation";
import type { Constraint, Problem, Variable } from "../problem/problem";
import { guessedStart } from "../problem/start";
import { GlobalProgram } from "../programs/global";
import type { Finding } from "../source/diagnostic";
import { evaluationOf } from "../subproblems/evaluation";
import { CONSTANT_ROUNDING, feasibleSetOf } from "../subproblems/feasible-set";
import { DILIGENCE } from "../subproblems/searches";

/** What the user can drop: a constraint, or one side of a variable's bounds. */
type Member =
  | { readonly kind: "constraint"; readonly constraint: Constraint; readonly span: Span }
  | { readonly kind: "lower" | "upper"; readonly variable: Variable; readonly span: Span };

/** For members that have no common point: the rows or entries of each that the proof uses. */
type Conflict = Map<Member, number[]>;

/** The least violation, relative to the rows' sizes, that proves a conflict. */
const CLEAR_VIOLATION = 1e-9;

/** A set of constraints and bounds that conflict, and from which none can be dropped. Null where none is proven. */
export function checkEmptiness(problem: Problem): Finding | null {
  const members: Member[] = [
    ...problem.constraints.map((constraint) => ({ kind: "constraint" as const, constraint, span: constraint.span })),
    ...problem.variables.flatMap((variable) =>
      (["lower", "upper"] as const).flatMap((kind) =>
        variable.spans[kind] ? [{ kind, variable, span: variable.spans[kind] }] : [],
      ),
    ),
  ];
  let conflict = conflictAmong(problem, members);
  if (!conflict) return null;
  const used = [...conflict.keys()];
  let kept = used.length < members.length && conflictAmong(problem, used) ? used : members;
  for (const member of [...kept].reverse()) {
    const others = kept.filter((other) => other !== member);
    const smaller = conflictAmong(problem, others);
    if (smaller) [kept, conflict] = [others, smaller];
  }
  const names = kept.map((member) => nameOf(member, conflict.get(member) ?? []));
  const message =
    kept.length === 1
      ? `K is empty: ${names[0]} cannot hold. Correct it or remove it.`
      : `K is empty: ${listInWords(names, "and", Infinity)} cannot ${kept.length === 2 ? "both" : "all"} hold. Relax or remove one of them.`;
  const related = kept.slice(1).map(({ span }, i) => ({ span, message: `Part of the conflict: ${names[i + 1]}.` }));
  return { code: "set-empty", severity: "error", message, span: kept[0].span, related };
}

function nameOf(member: Member, indices: readonly number[]): string {
  const { name, shape } = member.kind === "constraint" ? member.constraint : member.variable;
  const count = shape.reduce((product, size) => product * size, 1);
  const subscripts = indices.length < count ? indices.map((index) => subscriptInWords(shape, index)) : [];
  if (member.kind === "constraint") return `"${name}"${subscripts.length > 0 ? ` at ${listInWords(subscripts)}` : ""}`;
  return `the ${member.kind} bound of ${subscripts.length > 0 ? listInWords(subscripts.map((subscript) => name + subscript)) : name}`;
}

/** Minimises the largest violation of the members' rows within their bounds, and trusts only a proven minimum. */
function conflictAmong(problem: Problem, members: readonly Member[]): Conflict | null {
  const { dimension, x } = problem;
  const box = { lower: filled(dimension, -Infinity), upper: filled(dimension, Infinity) };
  const conflict: Conflict = new Map();
  const blame = (member: Member, index: number): Conflict =>
    conflict.set(member, [...new Set([...(conflict.get(member) ?? []), index])]);
  const blameBound = (kind: "lower" | "upper", position: number): void => {
    for (const member of members) {
      const index = member.kind === kind ? position - member.variable.offset : -1;
      if (member.kind === kind && index >= 0 && index < member.variable.count) blame(member, index);
    }
  };
  for (const member of members) {
    if (member.kind === "constraint") continue;
    const { offset, count } = member.variable;
    box[member.kind].set(problem[member.kind].subarray(offset, offset + count), offset);
  }
  const crossed = box.lower.findIndex(
    (bound, i) => bound > box.upper[i] || bound === Infinity || box.upper[i] === -Infinity,
  );
  if (crossed >= 0) {
    blameBound("lower", crossed);
    blameBound("upper", crossed);
    return conflict;
  }

  const set = feasibleSetOf(problem);
  const graph = set.newGraph();
  const smooth = new Map(set.rows.map(({ node, constraint, index }) => [constraint.rows[index], node]));
  const rows = members.flatMap((member) =>
    (member.kind === "constraint" ? member.constraint.rows : []).flatMap((row, index) =>
      (row.equality ? [1, -1] : [1]).map((sign) => ({
        member,
        index,
        written: row.node,
        node: graph.scale(smooth.get(row) ?? row.node, sign),
      })),
    ),
  );
  const start = clampInto(guessedStart(problem.start.values, box), box);
  const sizeOf = rowSizes(problem, start);
  const { low } = new Intervals(
    graph,
    reachable(
      graph,
      rows.map(({ node }) => node),
    ),
  )
    .load(x, box.lower, box.upper)
    .run();
  const floor = (row: (typeof rows)[number]): number =>
    graph.isConstant(row.node) ? CONSTANT_ROUNDING : CLEAR_VIOLATION * sizeOf(row.written);
  const impossible = rows.find((row) => low[row.node] > floor(row));

  const violation = graph.input();
  const varying = rows.filter(({ node }) => !graph.isConstant(node));
  const prove = (chosen: typeof rows): Conflict | null => {
    const program = new GlobalProgram({
      graph,
      unknowns: Int32Array.from(joined(x, [violation])),
      lower: joined(box.lower, [0]),
      upper: joined(box.upper, [Infinity]),
      parameters: new Int32Array(0),
      parameterBounds: { lower: new Float64Array(0), upper: new Float64Array(0) },
      objective: violation,
      rows: chosen.map(({ node, written }) => ({
        node: graph.linear([node, violation], [1 / sizeOf(written), -1]),
        equality: false,
      })),
    });
    const { status, value, multipliers, reduced } = program.local.solve(new Float64Array(0), joined(start, [1]));
    if (status !== "optimal" || !(value > CLEAR_VIOLATION)) return null;
    const support = chosen.filter((_, row) => multipliers[row] > 1e-9);
    if (
      !hasNoCommonPoint(
        problem,
        graph,
        box,
        support.map(({ node, written }) => graph.scale(node, 1 / sizeOf(written))),
        start,
      )
    )
      return null;
    for (const { member, index } of support) blame(member, index);
    for (let i = 0; i < dimension; i++)
      if (Math.abs(reduced[i]) * unitOf(start[i]) > 1e-9) blameBound(reduced[i] > 0 ? "lower" : "upper", i);
    return conflict;
  };
  return (
    (varying.length > 0 ? prove(varying) : null) ?? (impossible ? blame(impossible.member, impossible.index) : null)
  );
}

/** A local minimum of the violation is global if the rows are convex; otherwise a global search has to prove it. */
function hasNoCommonPoint(
  problem: Problem,
  graph: Problem["graph"],
  box: { lower: Float64Array; upper: Float64Array },
  rows: readonly Node[],
  start: Float64Array,
): boolean {
  const none = new Float64Array(0);
  const objective = graph.maximum([graph.constant(0), ...rows]);
  const program = new GlobalProgram({
    graph,
    unknowns: problem.x,
    ...box,
    parameters: new Int32Array(0),
    parameterBounds: { lower: none, upper: none },
    objective,
    rows: [],
  });
  if (program.isConvex(none)) return true;
  const { proven, value } = program.minimize(none, {
    ...DILIGENCE.verdict,
    start,
    samples: () => [],
    region: () => box,
    gap: (found) => found / 2,
  });
  return proven && value > 2 * CLEAR_VIOLATION;
}

/** How much each written row changes when the point moves by its units. */
function rowSizes(problem: Problem, point: Float64Array): (row: Node) => number {
  const tape = evaluationOf(problem).rowsAt(point);
  const sizes = evaluationOf(problem).rowSizesAt(point);
  const byNode = new Map(Array.from(tape.roots, (node, row) => [node, sizes[row] + Math.abs(tape.values[node])]));
  return (row) => {
    const size = byNode.get(row) ?? 1;
    return size > 0 && size < Infinity ? size : 1;
  };
}

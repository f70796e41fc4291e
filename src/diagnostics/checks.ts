import { allFinite } from "../linear/vector";
import { methodCalled } from "../methods/table";
import type { Form } from "../problem/outline";
import type { Problem } from "../problem/problem";
import { DENSE_UNKNOWNS } from "../programs/program";
import type { Finding } from "../source/diagnostic";
import { evaluationOf } from "../subproblems/evaluation";
import { feasibleSetOf } from "../subproblems/feasible-set";
import { geometryOf } from "../subproblems/geometry";
import { isAffineOperator, isProvenMonotone } from "../subproblems/monotone";
import { checkConvexity, checkDefined, checkDiagonal } from "./bifunction-laws";
import { checkRelations } from "./broken-relation";
import { certificateInWords } from "./certificate-words";
import { checkConvexSet } from "./convex-set";
import { findCertificate } from "./empty-cfp";
import { checkEmptiness } from "./empty-set";
import { checkMonotone } from "./monotonicity";
import { checkMovingSet } from "./moving-set";
import { type Effort, SearchBudget } from "./search-budget";
import { checkSeveralSolutions } from "./several-solutions";
import { checkReference, checkStart } from "./written-points";

const MOST_PRECHECKED_UNKNOWNS = 1000;
/** The searches for advice copy the graph, which beyond this takes more memory than the solve. */
const MOST_EDGES_WHEN_BRIEF = 5e5;
/** Beside an answer, an empty CFP is only an aside, and with more unknowns its search takes longer than the solve. */
const MOST_UNKNOWNS_FOR_ASIDE = { likely: 4, otherwise: 2 };

type Check = (problem: Problem, budget: SearchBudget) => Finding | null;

/** Each check gets a budget of its own. */
function carryOut(check: Check, problem: Problem, effort: Effort, { isAside = false } = {}): Finding | null {
  const finding = new SearchBudget(problem, effort, isAside).spend((budget) => check(problem, budget));
  return finding && compact(problem, finding);
}

/** What must hold before solving makes sense: K is a nonempty convex set, and f(x, x) = 0. Also the starts. */
export function checkSoundness(problem: Problem, effort: Effort): Finding[] {
  if (effort !== "thorough" && isPostponed(problem)) return [];
  const error =
    carryOut(checkConvexSet, problem, effort) ??
    checkNonempty(problem) ??
    carryOut(checkMovingSet, problem, effort) ??
    carryOut(checkDiagonal, problem, effort);
  return error ? [error] : checkStarts(problem);
}

/** What `checkSoundness` left out. It is worth its time only where no run has found a point of K. */
export function checkPostponed(problem: Problem): Finding[] {
  const error = isPostponed(problem) ? checkNonempty(problem) : null;
  return error ? [error] : [];
}

/** On a large polyhedron, finding a point of K takes as long as solving, and there is nothing else to refuse. */
function isPostponed(problem: Problem): boolean {
  const set = feasibleSetOf(problem);
  if (problem.dimension <= MOST_PRECHECKED_UNKNOWNS || problem.form === "bifunction") return false;
  return !set.isBox && !set.plainlyEmpty && set.curvedRows.length === 0;
}

function checkNonempty(problem: Problem): Finding | null {
  return geometryOf(problem).anchor ? null : checkEmptiness(problem);
}

function checkStarts(problem: Problem): Finding[] {
  const projected = problem.runs.filter(({ projectStart }) => projectStart);
  const sharesStart = problem.runs.length === 0 || projected.some(({ start }) => !start);
  const starts = [
    ...(sharesStart ? [problem.case?.start ?? null] : []),
    ...projected.flatMap(({ start }) => start ?? []),
  ];
  return starts.flatMap((start) => checkStart(problem, start));
}

/** Advice on a sound problem: where f is undefined, P2, monotonicity, the CFP, the reference and other solutions. */
export function checkTheory(problem: Problem, effort: Effort): Finding[] {
  const isHuge = effort === "brief" && problem.graph.starts[problem.graph.size] > MOST_EDGES_WHEN_BRIEF;
  if (isHuge || (effort !== "thorough" && isPostponed(problem))) return checkRelations(problem);
  if (!geometryOf(problem).anchor) return [];
  // The checks of f take their witnesses from all of K, most of which may be outside every K(x). Of plain equations
  // they say nothing: their unknowns can have no bounds, and their matching is arbitrary.
  const checksF = problem.moving.length === 0 && problem.equationNames.size === 0;
  const checks = [...(checksF ? [checkDefined, checkConvexity] : []), checkReference];
  const found = checks.map((check) => carryOut(check, problem, effort));
  const asksIfMonotone = effort !== "brief" || problem.dimension <= DENSE_UNKNOWNS || mattersForCfp(problem);
  // By the KKM lemma, finitely many level sets of a monotone f always have a common point.
  if (checksF && asksIfMonotone && !isProvenMonotone(problem)) {
    const notMonotone = carryOut(checkMonotone, problem, effort, { isAside: true });
    const matters = mattersForCfp(problem);
    const cfpEffort = effort === "brief" && matters ? "quick" : effort;
    // A brief search is kept to a few unknowns instead.
    const isAside = !matters && effort !== "brief";
    const seekCertificate: Check = (_, budget) => checkCfp(problem, budget, notMonotone !== null);
    found.push(carryOut(seekCertificate, problem, cfpEffort, { isAside }), notMonotone);
  }
  found.push(carryOut(checkSeveralSolutions, problem, effort, { isAside: true }));
  return [...found.filter((finding) => finding !== null), ...checkRelations(problem)];
}

/** A fault of a form that takes several lines, such as a game, is underlined at its key. */
function compact({ text, formSpan, formKeySpan }: Problem, finding: Finding): Finding {
  if (finding.span !== formSpan || !text.slice(formSpan.start, formSpan.end).includes("\n")) return finding;
  return { ...finding, span: formKeySpan, related: [{ span: formSpan, message: "f is made from this." }] };
}

/** An empty CFP alarms only those who follow the paper: in its notation, or with one of its methods. */
function mattersForCfp(problem: Problem): boolean {
  const needsCfp = (name: string): boolean => methodCalled(problem, name)?.kind === "cuts";
  return problem.form === "bifunction" || problem.runs.some(({ method }) => method && needsCfp(method.name));
}

function checkCfp(problem: Problem, budget: SearchBudget, suspected: boolean): Finding | null {
  const { upper, isBox } = feasibleSetOf(problem);
  // On an orthant the search has to grow a ball, which takes several times as long.
  const isLikelyAndQuick = suspected && (!isBox || allFinite(upper));
  const most = MOST_UNKNOWNS_FOR_ASIDE[isLikelyAndQuick ? "likely" : "otherwise"];
  if (budget.effort === "brief" && problem.dimension > most) return null;
  const certificate = findCertificate(problem, budget, suspected);
  if (!certificate) return null;
  return {
    code: "cfp-empty",
    severity: mattersForCfp(problem) ? "warning" : "information",
    message: certificateInWords(problem, certificate),
    span: problem.formSpan,
    certificate,
  };
}

const KINDS: Record<Form, string> = {
  bifunction: "bifunction",
  operator: "operator",
  players: "game",
  minimize: "minimisation",
  maximize: "maximisation",
  saddle: "saddle problem",
  fixedPoint: "fixed-point problem",
  objectives: "vector minimisation",
};

/** What is known without a search, as in "monotone affine operator, 5 unknowns, CFP = EP". */
export function describeStructure(problem: Problem): string {
  const { form, dimension, players } = problem;
  const monotone = isProvenMonotone(problem);
  const kind = form === "bifunction" && evaluationOf(problem).isAffineInY ? KINDS.operator : KINDS[form];
  const adjectives = [
    monotone && form !== "minimize" && form !== "maximize" && "monotone",
    kind === KINDS.operator && isAffineOperator(problem) && "affine",
  ];
  const parts = [
    [...adjectives, kind, form === "players" && `of ${players.length} player${players.length === 1 ? "" : "s"}`]
      .filter(Boolean)
      .join(" "),
    `${dimension} unknown${dimension === 1 ? "" : "s"}`,
    problem.moving.length > 0 ? "a set that moves" : monotone && "CFP = EP",
  ];
  return parts.filter(Boolean).join(", ");
}

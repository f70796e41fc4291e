import type { Problem } from "../problem/problem";
import { auto } from "./auto";
import { iusemSosa } from "./cuts/iusem-sosa";
import { proximalBall } from "./cuts/proximal-ball";
import { proximalBundle } from "./cuts/proximal-bundle";
import { proximalGlobal } from "./cuts/proximal-global";
import { type Control, successiveProjection } from "./cuts/successive-projection";
import { EXTRAGRADIENT } from "./first-order/extragradient";
import { goldenRatio } from "./first-order/golden-ratio";
import { popov } from "./first-order/popov";
import { PROJECTED_GRADIENT } from "./first-order/projected-gradient";
import { projectionContraction } from "./first-order/projection-contraction";
import { proximalPoint } from "./first-order/proximal-point";
import { reflectedGradient } from "./first-order/reflected-gradient";
import { relaxation } from "./first-order/relaxation";
import { iterateScheme } from "./first-order/scheme";
import { SUBGRADIENT_EXTRAGRADIENT } from "./first-order/subgradient-extragradient";
import { TSENG } from "./first-order/tseng";
import { given, type Method } from "./method";
import { newton } from "./newton";
import { needsCosts, needsFewUnknowns, needsFixedSet, needsOperator, needsOperatorForRule } from "./objections";
import {
  ALPHA,
  CONTROL,
  EPSILON,
  ETA,
  FIRST_STEP,
  GAMMA,
  PHI,
  RELAXATION,
  SCHEME_PARAMETERS,
  STEP,
  UNDER_RELAXATION,
} from "./parameters";
import { userMethod } from "./user-method";

const BY_ATTEMPTS = { kind: "attempts", startsAnywhere: true, parameters: [] } as const;
const BY_CUTS = { kind: "cuts", maxIterations: 1000, objection: needsFewUnknowns } as const;
const BY_STEPS = { kind: "steps", maxIterations: 10_000, objection: needsFixedSet, parameters: [STEP] } as const;
const BY_SCHEME = { ...BY_STEPS, parameters: SCHEME_PARAMETERS } as const;

export const METHODS: readonly Method[] = [
  {
    name: "auto",
    description: "Chooses from the problem's structure, and moves on when a method stalls.",
    ...BY_ATTEMPTS,
    maxIterations: 10_000,
    iterates: auto,
  },
  {
    name: "newton",
    description: "Semismooth and interior-point Newton steps on the KKT conditions.",
    ...BY_ATTEMPTS,
    maxIterations: 5000,
    iterates: newton,
  },
  {
    name: "proximal-ball",
    description: "Algorithm 1.2: proximal steps, with the most violated y in a growing ball.",
    parameters: [ALPHA, EPSILON],
    ...BY_CUTS,
    iterates: (toolkit, { schedule }) => proximalBall(toolkit, schedule("alpha"), schedule("epsilon")),
  },
  {
    name: "proximal-global",
    description: "Algorithm 1.3: proximal steps, with the most violated y in all of K.",
    parameters: [ALPHA, ETA],
    ...BY_CUTS,
    iterates: (toolkit, { schedule }) => proximalGlobal(toolkit, schedule("alpha"), schedule("eta")),
  },
  {
    name: "iusem-sosa",
    description: "Algorithm IS: relaxed projections onto level sets, with y in a growing ball.",
    parameters: [UNDER_RELAXATION, EPSILON],
    ...BY_CUTS,
    iterates: (toolkit, { schedule }) => iusemSosa(toolkit, schedule("lambda"), schedule("epsilon")),
  },
  {
    name: "successive-projection",
    description: "Relaxed projections onto level sets, under one of three controls.",
    parameters: [RELAXATION, CONTROL],
    ...BY_CUTS,
    iterates: (toolkit, { schedule, written }) =>
      successiveProjection(toolkit, schedule("lambda"), written.control as Control),
  },
  {
    name: "proximal-bundle",
    description: "Algorithm 1.3 that keeps its last ten cuts.",
    parameters: [ALPHA],
    ...BY_CUTS,
    iterates: (toolkit, { schedule }) => proximalBundle(toolkit, schedule("alpha")),
  },
  {
    name: "extragradient",
    description: "Two proximal steps an iteration, for any pseudomonotone bifunction.",
    ...BY_SCHEME,
    iterates: (toolkit, options) => iterateScheme(EXTRAGRADIENT, toolkit, options),
  },
  {
    name: "golden-ratio",
    description: "One proximal step an iteration, with a step length that adapts itself.",
    ...BY_STEPS,
    parameters: [PHI, FIRST_STEP],
    iterates: (toolkit, options) => goldenRatio(toolkit, given(options, "phi"), given(options, "step")),
  },
  {
    name: "projected-gradient",
    description: "One proximal step an iteration, for a strongly monotone problem.",
    ...BY_SCHEME,
    objection: needsOperatorForRule,
    iterates: (toolkit, options) => iterateScheme(PROJECTED_GRADIENT, toolkit, options),
  },
  {
    name: "subgradient-extragradient",
    description: "Extragradient, with its second step over a half-space in place of K.",
    ...BY_SCHEME,
    iterates: (toolkit, options) => iterateScheme(SUBGRADIENT_EXTRAGRADIENT, toolkit, options),
  },
  {
    name: "tseng",
    description: "Forward-backward-forward: one projection and a correction, for an operator.",
    ...BY_SCHEME,
    objection: needsOperator,
    iterates: (toolkit, options) => iterateScheme(TSENG, toolkit, options),
  },
  {
    name: "projection-contraction",
    description: "One projection, then the best step along a direction of contraction, for an operator.",
    ...BY_SCHEME,
    parameters: [...SCHEME_PARAMETERS, GAMMA],
    objection: needsOperator,
    iterates: (toolkit, options) => iterateScheme(projectionContraction(options.schedule("gamma")), toolkit, options),
  },
  {
    name: "popov",
    description: "Extragradient that reuses the last F, so one evaluation an iteration.",
    ...BY_STEPS,
    iterates: (toolkit, options) => popov(toolkit, given(options, "step")),
  },
  {
    name: "reflected-gradient",
    description: "One projection and one evaluation, at the reflection of the last iterate, for an operator.",
    ...BY_STEPS,
    objection: needsOperator,
    iterates: (toolkit, options) => reflectedGradient(toolkit, given(options, "step")),
  },
  {
    name: "proximal-point",
    description: "Solves a regularised equilibrium problem in each iteration.",
    ...BY_STEPS,
    maxIterations: 1000,
    iterates: (toolkit, options) => proximalPoint(toolkit, given(options, "step")),
  },
  {
    name: "relaxation",
    description: "Moves part of the way to the players' joint best response, in a game.",
    ...BY_STEPS,
    maxIterations: 1000,
    objection: needsCosts,
    iterates: (toolkit, options) => relaxation(toolkit, given(options, "step")),
  },
];

/** A chart of all the methods could not be read, so a comparison leaves these variants to a file's `runs`. */
const VARIANTS = new Set([
  "projected-gradient",
  "subgradient-extragradient",
  "tseng",
  "projection-contraction",
  "popov",
  "reflected-gradient",
  "proximal-point",
  "relaxation",
]);

/** What Compare Methods runs: the file's own methods, and those built in that fit the problem and are no variants. */
export function comparedMethods(problem: Problem): Method[] {
  const isVariant = (method: Method): boolean => METHODS.includes(method) && VARIANTS.has(method.name);
  return methodsOf(problem).filter((method) => !isVariant(method) && !method.objection?.(problem));
}

/** The file's own methods come first, so that one may take a built-in name. */
export function methodsOf(problem: Problem): readonly Method[] {
  if (problem.methods.size === 0) return METHODS;
  const own = [...problem.methods].map(([name, { generator, span }]) => userMethod(name, generator, span));
  return [...own, ...METHODS.filter(({ name }) => !problem.methods.has(name))];
}

export function methodCalled(problem: Problem, name: string): Method | undefined {
  return matching(name, methodsOf(problem), (method) => method.name);
}

/** Names match in any case, and with spaces or underscores for hyphens. */
export function matching<T>(word: string, items: readonly T[], nameOf: (item: T) => string): T | undefined {
  const plain = (text: string): string =>
    text
      .trim()
      .toLowerCase()
      .replace(/[\s_]+/g, "-");
  return items.find((item) => nameOf(item) === word) ?? items.find((item) => plain(nameOf(item)) === plain(word));
}

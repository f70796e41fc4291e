import type { Outline } from "../problem/outline";
import type { ProblemDocument } from "../source/document";
import { completeFormula } from "./completion";
import { definitionAt } from "./definition";
import { hoverAt } from "./hover";
import { completeJson, formatJson, headingsOf, hoverJson } from "./json-help";
import { formulaAt } from "./scope";

export interface Loaded {
  readonly document: ProblemDocument;
  readonly outline: Outline;
}

export interface Caret {
  readonly offset: number;
  /** Whether to answer outside formulas too, from the JSON Schema. */
  readonly withSchema: boolean;
}

/** What the editor may ask about a file. */
export const languageQueries = {
  async completion({ document: { source }, outline }: Loaded, { offset, withSchema }: Caret) {
    const formula = formulaAt(outline, offset);
    if (formula) return completeFormula(outline, formula, source.text, offset);
    return withSchema ? completeJson(source.text, offset) : [];
  },
  async hover({ document: { source }, outline }: Loaded, { offset, withSchema }: Caret) {
    const hover = hoverAt(outline, source.text, offset);
    if (hover || !withSchema || formulaAt(outline, offset)) return hover;
    return hoverJson(source.text, offset);
  },
  definition: ({ outline }: Loaded, offset: number) => definitionAt(outline, offset),
  headings: ({ document }: Loaded, _nothing: null) => headingsOf(document.source.text),
  format: ({ document }: Loaded, options: Parameters<typeof formatJson>[1]) =>
    formatJson(document.source.text, options),
};

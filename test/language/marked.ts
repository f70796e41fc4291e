import { loadProblem } from "../../src/problem/load";
import { readJsonDocument } from "../../src/source/json";

/** Loads a text, and finds the offset of the ‸ in `marked`, which is a piece of it. */
export function loadMarked(text, marked) {
  const start = text.indexOf(marked.replace("‸", ""));
  if (start < 0) throw new Error(`The text does not hold ${marked}`);
  const document = readJsonDocument({ text, language: "json", path: null });
  return { loaded: { document, ...loadProblem(document) }, offset: start + marked.indexOf("‸") };
}

import type { Outline } from "../problem/outline";
import type { Definition } from "./answers";
import { meaningOf, nameOf, placeAt, touches } from "./scope";

export function definitionAt(outline: Outline, offset: number): Definition | null {
  const place = placeAt(outline, offset);
  const use = place && nameOf(place.syntax);
  if (!place || !use || !touches(use.nameSpan, offset)) return null;
  const meaning = meaningOf(use.name, place.locals, outline);
  if (meaning.kind === "undeclared") return null;
  const { nameSpan } = meaning.kind === "local" ? meaning.local : meaning.declaration;
  return { origin: use.nameSpan, target: nameSpan };
}

import type { ProblemDocument, ProblemSource } from "./document";
import { readJsonDocument } from "./json";

/** Reads a problem file. A TypeScript file is run, so call this only where it can be ended: in a worker. */
export async function openDocument(source: ProblemSource): Promise<ProblemDocument> {
  if (source.language === "json") return readJsonDocument(source);
  const { readTypeScriptDocument } = await import("./typescript/read");
  return readTypeScriptDocument(source);
}

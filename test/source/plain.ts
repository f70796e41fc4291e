import type { DocumentNode, ProblemDocument } from "../../src/source/document";

export function plain(node: DocumentNode | null): unknown {
  if (node === null || node.kind === "null") return null;
  if (node.kind === "array") return node.items.map(plain);
  if (node.kind === "object") return Object.fromEntries(node.entries.map(({ key, value }) => [key, plain(value)]));
  return node.value;
}

export function nodeAt({ root }: ProblemDocument, ...path: (string | number)[]) {
  return path.reduce((node, step) => node.items?.[step] ?? node.entries.find(({ key }) => key === step).value, root);
}

export function textAt({ source }: ProblemDocument, { start, end }) {
  return source.text.slice(start, end);
}

/** Each finding as its code, the text that it underlines, and its message. */
export function findingsOf(document: ProblemDocument) {
  return document.findings.map(({ code, span, message }) => [code, textAt(document, span), message]);
}

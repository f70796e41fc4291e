import katex from "katex";

/** Strings become text nodes, never markup: that is what keeps users' names harmless. */
export type Child = Node | string | null | undefined | false;
type Attributes = Readonly<Record<string, string | number | boolean | null>>;

const present = (children: readonly Child[]) => children.filter((child) => !!child) as (Node | string)[];

function dress<T extends Element>(element: T, attributes: Attributes, children: readonly Child[]): T {
  for (const [name, value] of Object.entries(attributes)) if (value !== null) element.setAttribute(name, String(value));
  element.append(...present(children));
  return element;
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
) {
  return dress(document.createElement(tag), attributes, children);
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
) {
  return dress(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** Replaces the children. If one had the focus, it goes to the new one with the same `data-key`. */
export function fill(parent: Element, ...children: Child[]): void {
  const focused = parent.contains(document.activeElement) ? document.activeElement?.getAttribute("data-key") : null;
  parent.replaceChildren(...present(children));
  if (focused) parent.querySelector<HTMLElement>(`[data-key="${CSS.escape(focused)}"]`)?.focus({ preventScroll: true });
}

/** Leaves equal text alone, so that a screen reader does not announce it again. */
export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

export function math(latex: string): HTMLElement {
  const element = html("span", { class: "math" });
  katex.render(latex, element, { throwOnError: false, strict: "ignore", trust: false });
  return element;
}

export function section(id: string, title: string, tools: readonly Child[], ...body: Child[]): HTMLElement {
  const heading = html(
    "div",
    { class: "heading" },
    html("h2", { id: `${id}-title` }, title),
    html("div", { class: "tools" }, ...tools),
  );
  return html("section", { id, "aria-labelledby": `${id}-title` }, heading, ...body);
}

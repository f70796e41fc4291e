import type { VariableLayout } from "../problem/outline";
import { coordinateName, findCoordinate } from "../report/points";
import type { ProblemSummary } from "../run/result";
import { type Child, html, svg } from "./dom";
import { changeDetector } from "./store";

/** Strokes on a 16 by 16 grid, in the manner of the workbench's own icons. */
const ICONS = {
  solved: "M14.5 8a6.5 6.5 0 1 1-13 0 6.5 6.5 0 0 1 13 0M5 8.2l2.1 2.1L11 6",
  warning: "M8 2l6.5 11.5h-13zM8 6.2v3.6M8 11.6v.1",
  error: "M14.5 8a6.5 6.5 0 1 1-13 0 6.5 6.5 0 0 1 13 0M5.7 5.7l4.6 4.6m0-4.6l-4.6 4.6",
  information: "M14.5 8a6.5 6.5 0 1 1-13 0 6.5 6.5 0 0 1 13 0M8 7.5v3.7M8 5v.1",
  stopped: "M14.5 8a6.5 6.5 0 1 1-13 0 6.5 6.5 0 0 1 13 0M6 6h4v4H6z",
  running: "M14 8a6 6 0 1 1-6-6",
  zoomIn: "M11.5 7a4.5 4.5 0 1 1-9 0 4.5 4.5 0 0 1 9 0M10.3 10.3L14 14M5 7h4M7 5v4",
  zoomOut: "M11.5 7a4.5 4.5 0 1 1-9 0 4.5 4.5 0 0 1 9 0M10.3 10.3L14 14M5 7h4",
  reset: "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
  pin: "M5.5 2.5h5M6.5 2.5v4l-2.5 3h8l-2.5-3v-4M8 9.5V14",
  close: "M4.5 4.5l7 7m0-7l-7 7",
  chevron: "M4.5 6.5L8 10l3.5-3.5",
};

export type IconName = keyof typeof ICONS;

export function icon(name: IconName): SVGElement {
  return svg(
    "svg",
    { class: `icon ${name}`, viewBox: "0 0 16 16", "aria-hidden": true },
    svg("path", { d: ICONS[name] }),
  );
}

export function button(attributes: Record<string, string | boolean>, act: () => void, ...children: Child[]) {
  const element = html("button", { type: "button", ...attributes }, ...children);
  element.addEventListener("click", act);
  return element;
}

export function iconButton(name: IconName, label: string, act: () => void): HTMLButtonElement {
  return button({ class: "tool", "aria-label": label, title: label }, act, icon(name));
}

export function checkbox(label: Child, toggle: (checked: boolean) => void) {
  const input = html("input", { type: "checkbox" });
  input.addEventListener("change", () => toggle(input.checked));
  return { input, element: html("label", { class: "check" }, input, label) };
}

/** A drop-down list whose options are replaced only when they change, as that would close it under the pointer. */
export class Choice<Value extends string> {
  readonly element: HTMLSelectElement;
  private readonly changed = changeDetector();

  constructor(label: string, choose: (value: Value) => void) {
    this.element = html("select", { "aria-label": label, title: label });
    this.element.addEventListener("change", () => choose(this.element.value as Value));
  }

  show(options: readonly (readonly [Value, string])[], value: Value): void {
    if (this.changed(JSON.stringify(options))) {
      this.element.replaceChildren(...options.map(([option, text]) => html("option", { value: option }, text)));
    }
    if (this.element.value !== value) this.element.value = value;
  }
}

/** Past this many, a list of coordinates is slower to search than a name is to type. */
const LISTED_COORDINATES = 100;

export class CoordinateChoice {
  readonly element: HTMLElement;
  private readonly list: Choice<string>;
  private readonly field: HTMLInputElement;
  private variables: readonly VariableLayout[] = [];

  constructor(label: string, choose: (coordinate: number) => void) {
    this.list = new Choice(label, (value) => choose(Number(value)));
    this.field = html("input", { type: "text", size: 10, spellcheck: false, "aria-label": label, title: label });
    this.field.addEventListener("input", () => this.field.setCustomValidity(""));
    this.field.addEventListener("change", () => {
      const coordinate = findCoordinate(this.variables, this.field.value);
      if (coordinate !== null) return choose(coordinate);
      this.field.setCustomValidity(`Name an entry of a variable, such as ${coordinateName(this.variables, 0)}.`);
      this.field.reportValidity();
    });
    this.element = html("span", { class: "coordinate" }, this.list.element, this.field);
  }

  show({ variables, dimension }: ProblemSummary, coordinate: number): void {
    this.variables = variables;
    const listed = dimension <= LISTED_COORDINATES;
    this.list.element.hidden = !listed;
    this.field.hidden = listed;
    const options = Array.from(
      { length: listed ? dimension : 0 },
      (_, i) => [String(i), coordinateName(variables, i)] as const,
    );
    this.list.show(options, String(coordinate));
    if (document.activeElement !== this.field) this.field.value = coordinateName(variables, coordinate);
  }
}

import { persist } from "./workbench";

// Monaco draws squiggles on a layer of their own, so text and marks are matched by where they are on screen.

/** Every character that an editor shows, in reading order, with the middle of its box. */
function characters(editor) {
  return editor.evaluate((root) => {
    const top = (element) => element.getBoundingClientRect().top;
    const lines = [...root.querySelectorAll(".view-lines > .view-line")].sort((a, b) => top(a) - top(b));
    const range = document.createRange();
    return lines.flatMap((line) => {
      const shown = [];
      const walker = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
      for (let node = walker.nextNode(); node; node = walker.nextNode()) {
        for (let i = 0; i < node.length; i++) {
          range.setStart(node, i);
          range.setEnd(node, i + 1);
          const { x, y, width, height } = range.getBoundingClientRect();
          const { color } = getComputedStyle(node.parentElement);
          shown.push({ text: node.data[i].replace("\u00a0", " "), x: x + width / 2, y: y + height / 2, width, color });
        }
      }
      return [...shown, { text: "\n" }];
    });
  });
}

/** The texts that an editor underlines, for a severity of "error", "warning" or "info". */
export async function underlined(editor, severity) {
  const boxes = await editor
    .locator(`.squiggly-${severity}`)
    .evaluateAll((marks) => marks.map((mark) => mark.getBoundingClientRect().toJSON()));
  const shown = await characters(editor);
  return boxes
    .sort((a, b) => a.top - b.top || a.left - b.left)
    .map(({ left, right, top, bottom }) => shown.filter(({ x, y }) => left < x && x < right && top < y && y < bottom))
    .map((covered) => covered.map(({ text }) => text).join(""));
}

/** The character after the ‸ in `marked`, such as "sum(‸x)". */
export function characterAt(editor, marked) {
  return persist(async () => {
    const shown = await characters(editor);
    const start = shown
      .map(({ text }) => text)
      .join("")
      .indexOf(marked.replace("‸", ""));
    if (start < 0) throw new Error(`The editor does not show ${marked}`);
    return shown[start + marked.indexOf("‸")];
  });
}

/** Puts the cursor at the ‸. */
export function clickAt(editor, marked) {
  // A CodeLens that appears moves the lines below it, so the place is looked up again afterwards.
  return persist(async () => {
    const { x, y, width } = await characterAt(editor, marked);
    await editor.page().mouse.click(x - width / 4, y);
    const [cursor, after] = [await editor.locator(".cursor").first().boundingBox(), await characterAt(editor, marked)];
    const isThere =
      Math.abs(cursor.x - (after.x - width / 2)) < width / 2 &&
      cursor.y < after.y &&
      after.y < cursor.y + cursor.height;
    if (!isThere) throw new Error(`The cursor is not at ${marked}`);
  });
}

/** Opens the hover at the ‸, and gives it once it holds `expected`. */
export async function hoverAt(editor, marked, expected) {
  const hover = editor.page().locator(".monaco-hover:visible", { hasText: expected });
  await persist(async () => {
    await editor.page().keyboard.press("Escape");
    await clickAt(editor, marked);
    await editor.page().keyboard.press("ControlOrMeta+k");
    await editor.page().keyboard.press("ControlOrMeta+i");
    await hover.waitFor({ timeout: 3000 });
  });
  return hover;
}

/** Types over the first occurrence of `old`. */
export async function retype(editor, old, text) {
  const { keyboard } = editor.page();
  await clickAt(editor, `‸${old}`);
  for (const _ of old) await keyboard.press("Delete");
  await keyboard.type(text);
  await keyboard.press("Escape");
}

/** Applies the quick fix at the ‸ whose title matches. */
export async function quickFix(editor, marked, title) {
  const page = editor.page();
  const action = page.locator(".action-widget .monaco-list-row.action.focused", { hasText: title });
  await persist(async () => {
    await page.keyboard.press("Escape");
    await clickAt(editor, marked);
    await page.keyboard.press("ControlOrMeta+.");
    await action.waitFor({ timeout: 3000 });
  });
  await page.keyboard.press("Enter");
}

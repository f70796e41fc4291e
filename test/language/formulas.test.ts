import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { languageQueries } from "../../src/language/queries";
import { loadMarked } from "./marked";

const GAME = `{
  "parameters": {
    "n": 3, "cost": [1, 2, 3], "half": "n/2", "long": "[i for i in 1..500]",
    "A": [[2, -1.5], [10, 0.25]], "B": "eye(40)", "i": 7
  },
  "variables": { "q": { "size": "n", "lower": 0, "start": [1, 2, 2] } },
  "definitions": { "price": "10 - sum(q)", "charge(z, n)": "n*z^2", "spread": "-norm(q) + sin(q[1])" },
  "constraints": { "capacity": "norm(q) <= 20 + i", "total": "sum(i in 1..n, cost[i]*q[i]) <= 90" },
  "players": { "firm": { "for": "j in 1..n", "controls": "q[j]", "maximize": "price*q[j] - charge(q[j], cost[j])" } },
  "runs": [{ "method": "proximal-global", "alpha": "1 + half" }]
}`;

async function hover(marked, text = GAME) {
  const { loaded, offset } = loadMarked(text, marked);
  const answer = await languageQueries.hover(loaded, { offset, withSchema: true });
  return answer?.paragraphs.map((paragraph) => paragraph.text) ?? null;
}

function definition(marked) {
  const { loaded, offset } = loadMarked(GAME, marked);
  const target = languageQueries.definition(loaded, offset)?.target;
  return target && GAME.slice(target.start).replace(/^"/, "");
}

async function offers(marked, text = GAME) {
  const { loaded, offset } = loadMarked(text, marked);
  const completions = await languageQueries.completion(loaded, { offset, withSchema: true });
  return Object.fromEntries(completions.map((completion) => [completion.label, completion]));
}

describe("hover", () => {
  test("gives a name's kind, shape and value, where it is used and where it is declared", async () => {
    expect(await hover("1 + ‸half")).toEqual(["half = n/2", "Parameter, a scalar.", "Value: 1.5"]);
    expect(await hover("sum(‸q)")).toEqual(["q", "Variable, a vector of 3 entries.", "Value at the start:", "1  2  2"]);
    expect(await hover('"‸price":')).toEqual([
      "price = 10 - sum(q)",
      "Definition, a scalar, affine.",
      "Value at the start: 5",
    ]);
  });

  test("on an operator or a call, gives the subexpression and its curvature", async () => {
    expect((await hover('"‸norm(q) <='))?.slice(0, 3)).toEqual([
      "norm(q)",
      "A scalar, convex.",
      "Value at the start: 3",
    ]);
    expect(await hover('"‸-norm(q)')).toEqual(["-norm(q)", "A scalar, concave.", "Value at the start: -3"]);
    expect(await hover("norm(q) ‸+ sin")).toContain("A scalar, not proven convex or concave.");
  });

  test("aligns a matrix, and shows only a corner of a large value", async () => {
    expect((await hover('"‸A"')).at(-1)).toBe(" 2  -1.5\n10  0.25");
    expect((await hover('"‸long"')).at(-1)).toBe("1  2  3  4  5  6  7  8  …");
    expect((await hover('"‸B"')).at(-1)).toMatch(/^1( {2}0){7} {2}…\n(.*\n){0,5}⋮$/);
  });

  test("never gives a loop index the value of a parameter that it hides", async () => {
    expect(await hover("20 + ‸i")).toContain("Value: 7");
    expect(await hover("cost[i]‸*q[i]")).toEqual(["cost[i]*q[i]", "Its value depends on i."]);
    expect(await hover("‸sum(i in")).toContain("Value at the start: 11");
  });

  test("explains y in a bifunction", async () => {
    const text = '{ "variables": { "x": { "size": 2 } }, "bifunction": "dot(x, y - x)" }';
    expect(await hover("‸y - x", text)).toEqual(["y", "The second argument of f(x, y), a vector of 2 entries."]);
  });
});

describe("go to definition", () => {
  test.each([
    ["‸price*q", 'price":'],
    ["- char‸ge(", "charge(z, n)"],
    ['"size": "‸n"', 'n": 3'],
    ["‸n*z^2", "charge(z, n)"],
    ["*q[‸i]", "i in 1..n, cost"],
    ["20 + ‸i", 'i": 7'],
    ["cost[‸j]", "j in 1..n"],
  ])("from %s", (marked, target) => {
    expect(definition(marked)?.slice(0, target.length)).toBe(target);
  });

  test("leads nowhere from a built-in function or an operator", () => {
    expect([definition("‸sin("), definition("10 ‸- sum")]).toEqual([undefined, undefined]);
  });
});

describe("completion", () => {
  test("offers the names in scope, then functions", async () => {
    const found = await offers("pri‸ce*q");
    expect(Object.keys(found)[0]).toBe("j");
    expect(found.cost.detail).toBe("parameter, a vector of 3 entries");
    expect([found.charge.snippet, found.sqrt.snippet, found.pi.snippet]).toEqual(["charge($0)", "sqrt($0)", "pi"]);
    expect(GAME.slice(found.q.span.start, found.q.span.end)).toBe("price");
    expect(Object.keys(found).filter((label) => ["z", "k", "y"].includes(label))).toEqual([]);
  });

  test("works in a formula that is empty or does not parse yet", async () => {
    expect(await offers('"price": "‸"', GAME.replace("10 - sum(q)", ""))).toHaveProperty("q");
    expect(await offers("1..n, α + ‸", GAME.replace("10 - sum(q)", "sum(α in 1..n, α + "))).toHaveProperty("α");
  });

  test("offers no variable where there is no point yet, and k in a schedule", async () => {
    expect(await offers("‸n/2")).not.toHaveProperty("q");
    expect(await offers("1 + ‸half")).toHaveProperty("k");
  });

  test("offers nothing inside a number, and no second bracket", async () => {
    expect(await offers("<= 9‸0")).toEqual({});
    expect((await offers("s‸in(")).cos.snippet).toBe("cos");
  });
});

test("every question about a damaged file gets an answer that lies inside the file", async () => {
  const place = fc.nat(GAME.length);
  const damage = fc.record({
    at: place,
    cut: fc.nat(12),
    put: fc.constantFrom("", '"', "(", "[", ",", "\\", "}", " x"),
  });
  const property = fc.asyncProperty(damage, fc.integer({ min: -15, max: 15 }), async ({ at, cut, put }, shift) => {
    const text = GAME.slice(0, at) + put + GAME.slice(at + cut);
    const { loaded } = loadMarked(text, "‸");
    const caret = { offset: Math.min(Math.max(at + shift, 0), text.length), withSchema: true };
    const completions = await languageQueries.completion(loaded, caret);
    const hovered = await languageQueries.hover(loaded, caret);
    for (const { span } of [...completions, ...(hovered ? [hovered] : []), ...languageQueries.headings(loaded, null)]) {
      expect(0 <= span.start && span.start <= span.end && span.end <= text.length).toBe(true);
    }
    for (const { span } of completions) expect(span.start <= caret.offset && caret.offset <= span.end).toBe(true);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

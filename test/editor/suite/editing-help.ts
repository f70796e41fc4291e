import assert from "node:assert/strict";
import * as vscode from "vscode";
import { MARKET } from "../problems";
import { closeAll, eventually, execute, lensesOn, open, positionOf } from "./files";

const ask = (what, document, marked) =>
  execute(`vscode.execute${what}Provider`, document.uri, positionOf(document, marked));

async function offersAt(document, marked) {
  const { items } = await ask("CompletionItem", document, marked);
  return items.map(({ label }) => label.label ?? label);
}

describe("editing help", () => {
  let document: vscode.TextDocument;
  beforeEach(async () => {
    document = await open("market.ep.json", MARKET);
  });
  afterEach(closeAll);

  it("puts Solve and what is known above the form", async () => {
    await eventually(async () => (await lensesOn(document)).length, 2);
    const [solve, known] = await execute("vscode.executeCodeLensProvider", document.uri);
    assert.equal(solve.command.command, "equilibrium.solve");
    assert.match(document.lineAt(solve.range.start.line).text, /"operator"/);
    assert.match(known.command.title, /monotone affine operator, 3 unknowns/);
  });

  it("goes to a definition", async () => {
    const [{ targetRange }] = await ask("Definition", document, "- ‸price");
    assert.ok(targetRange.contains(positionOf(document, '"‸price":')));
  });

  it("describes a key once, from the schema", async () => {
    const hovers = await ask("Hover", document, '"‸lower"');
    assert.equal(hovers.length, 1);
    assert.match(hovers[0].contents[0].value, /bound/);
  });

  it("offers each key once, whichever language the file has", async () => {
    const upper = async (file) => (await offersAt(file, '{ ‸"size"')).filter((label) => label === "upper");
    assert.deepEqual(await upper(document), ["upper"]);
    const asJson = await vscode.languages.setTextDocumentLanguage(await open("keys.ep.json", MARKET), "jsonc");
    await eventually(() => upper(asJson), ["upper"]);
    assert.ok((await offersAt(asJson, "- ‸price")).includes("price"));
  });

  it("lists the sections in the outline", async () => {
    const symbols = await execute("vscode.executeDocumentSymbolProvider", document.uri);
    assert.deepEqual(
      symbols.map(({ name }) => name),
      Object.keys(JSON.parse(MARKET)),
    );
  });

  it("formats a file and keeps its lines", async () => {
    const untidy = await open("untidy.ep.json", MARKET.replaceAll("\n  ", "\n ").replace('"n": 3', '"n":3'));
    const edit = new vscode.WorkspaceEdit();
    const options = { tabSize: 2, insertSpaces: true };
    edit.set(untidy.uri, await execute("vscode.executeFormatDocumentProvider", untidy.uri, options));
    await vscode.workspace.applyEdit(edit);
    assert.equal(untidy.getText(), MARKET);
  });
});

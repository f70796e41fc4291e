import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { hoverAt } from "./harness/text";
import { useWorkbench } from "./harness/workbench";
import { leavingTrace, MARKET } from "./problems";

const workbench = useWorkbench({ trusted: false });

test("in Restricted Mode a TypeScript file is refused, and is not run by a save either", async () => {
  const log = join(workbench.folder, "runs.log");
  await workbench.open("code.ep.ts", leavingTrace(log));
  await workbench.page.keyboard.type(" ");
  await workbench.page.keyboard.press("ControlOrMeta+s");
  await expect.poll(() => workbench.read("code.ep.ts")).toMatch(/^ /);
  await workbench.command("Equilibrium: Solve");
  await workbench.notification("not run in Restricted Mode").waitFor();

  // By the end of another solve, a run that had been started would have left its trace.
  await workbench.open("inside.ep.json", MARKET);
  await workbench.command("Equilibrium: Solve");
  await workbench.panel.locator("#verdicts .run[data-status=solved]").waitFor();
  expect(existsSync(log)).toBe(false);
});

test("in Restricted Mode a problem reads no file outside the workspace", async () => {
  workbench.write("../cost.csv", "1,2,3\n");
  await workbench.open("outside.ep.json", MARKET.replace("[1, 2, 3]", '{ "csv": "../cost.csv" }'));
  const hover = await hoverAt(workbench.editor("outside.ep.json"), "../‸cost.csv", "equilibrium");
  expect(await hover.innerText()).toContain("outside this untrusted workspace");
});

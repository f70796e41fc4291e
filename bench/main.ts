import { readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, totalmem, type } from "node:os";
import { Argument, InvalidArgumentError, program } from "commander";
import { against } from "./against";
import { checking } from "./checking";
import { command } from "./command";
import { equilibria } from "./equilibria";
import { iteration } from "./iteration";
import { loading } from "./loading";
import { applied, networks, planted } from "./planted";
import { reach } from "./reach";
import { inProject, type Options, type Section } from "./section";
import { speed, start } from "./speed";

const hardware: Section = () =>
  `${cpus()[0].model}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GB, ${type()}, Node ${process.versions.node}.`;

// The planted problems come last: they fill this process's heap, which would slow the start of the others' children.
const SECTIONS: Record<string, Section> = {
  hardware,
  start,
  command,
  speed,
  against,
  iteration,
  loading,
  equilibria,
  networks,
  checking,
  reach,
  applied,
  planted,
};

const RELEASE = "3ecdc13";

const PAGE = inProject("docs", "performance.md");

function replaceInPage(name: string, markdown: string): void {
  const page = readFileSync(PAGE, "utf8");
  const figures = new RegExp(`(?<=<!-- bench: ${name} -->\n).*?(?=<!-- end -->)`, "s");
  if (!figures.test(page)) throw new Error(`${PAGE} has no place marked "bench: ${name}".`);
  writeFileSync(
    PAGE,
    page.replace(figures, () => `\n${markdown}\n\n`),
  );
}

function count(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Give a whole number from 1.");
  return Number(text);
}

program
  .name("npm run bench --")
  .addArgument(new Argument("[sections...]", "all when none is named").choices(Object.keys(SECTIONS)))
  .option("--baselines <folder>", "also time paper_baseline.py and scale_baseline.py from this folder")
  .option("--cases <folder>", "the small problems of the sections command and against", inProject("examples"))
  .option("--against <commit>", "the build to compare with", RELEASE)
  .option("--repeats <count>", "times to run each timed case", count, 3)
  .option("--problems <count>", "planted problems to solve", count, 1000)
  .option("--write", "put the tables into docs/performance.md")
  .action(async (names: string[], options: Options & { write?: boolean }) => {
    for (const [name, section] of Object.entries(SECTIONS)) {
      if (names.length > 0 && !names.includes(name) && section !== hardware) continue;
      console.log(`## ${name}\n`);
      const markdown = await section(options);
      console.log(`${markdown}\n`);
      if (options.write) replaceInPage(name, markdown);
    }
  })
  .parseAsync();

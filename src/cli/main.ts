import { languageOf } from "../source/file";
import { Engine } from "../worker/engine";

const words = process.argv.slice(2);

// The worker takes longer to start than all the rest, so it starts before the rest is loaded.
const engine = new Engine();
engine.warmUp(words.map(languageOf).find((language) => language !== "json"));

// A reader such as `head` may close the pipe early; that is its right.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") return;
  process.stderr.write(`epsolve: cannot write the output: ${error.message}\n`);
  process.exit(2);
});

void import("./program").then(async ({ runProgram }) => {
  process.exitCode = await runProgram(words, engine);
  engine.dispose();
});

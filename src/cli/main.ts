import { Engine } from "../worker/engine";

// The worker takes longer to start than all the rest, so it starts before the rest is loaded.
const engine = new Engine();
engine.warmUp();

// A reader such as `head` may close the pipe early; that is its right.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") return;
  process.stderr.write(`epsolve: cannot write the output: ${error.message}\n`);
  process.exit(2);
});

void import("./program").then(async ({ runProgram }) => {
  process.exitCode = await runProgram(process.argv.slice(2), engine);
  engine.dispose();
});

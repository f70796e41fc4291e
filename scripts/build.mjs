import { bundleAll } from "./build/bundles.mjs";
import { compileCore } from "./build/bytecode.mjs";
import { bundleDeclarations } from "./build/declarations.mjs";
import { writeDist } from "./build/dist.mjs";
import { noticesFor } from "./build/notices.mjs";

const [{ files, inputs, failed }, declarations] = await Promise.all([bundleAll(), bundleDeclarations()]);
for (const [name, contents] of files) {
  if (name === "core.js") {
    const { source, bytecode } = await compileCore(Buffer.from(contents).toString());
    writeDist(name, source);
    writeDist("core.bytecode", bytecode);
  } else {
    writeDist(name, contents);
  }
}
writeDist("library.d.ts", declarations);
// ES modules and CommonJS get the same instance, and so share one pool of workers.
writeDist(
  "library.mjs",
  'import library from "./library.js";\n\nexport const { check, defineProblem, solve } = library;\n',
);
writeDist("library.d.mts", 'export * from "./library.js";\n');
writeDist("THIRD-PARTY-NOTICES.txt", noticesFor(inputs));
if (failed) process.exit(1);

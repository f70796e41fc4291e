/** Writes schemas/problem.schema.json again, after a change to the keys or the methods. */
import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { build } from "esbuild";
import { PROJECT, run } from "./commands.mjs";

const entryPoints = [join(PROJECT, "src", "language", "schema.ts")];
const outfile = join(PROJECT, ".cache", "schema.cjs");
await build({ entryPoints, outfile, bundle: true, platform: "node", packages: "external" });
const { problemSchema } = createRequire(import.meta.url)(outfile);

const path = join(PROJECT, "schemas", "problem.schema.json");
writeFileSync(path, JSON.stringify(problemSchema(), null, 2));
run("npx", ["biome", "format", "--write", path]);

import { readdir, readFile } from "node:fs/promises";
import { join, relative } from "node:path";

export interface Example {
  readonly file: string;
  readonly text: string;
  readonly name: string;
  readonly description: string | null;
  /** The files in the folder that it names, such as its CSV data, relative to it. */
  readonly companions: readonly string[];
}

const PROBLEM_NAME = /\.ep\.(json|ts)$/;

/** Lists the problems in `folder` by what their text says. None is run. */
export async function listExamples(folder: string): Promise<Example[]> {
  const entries = await readdir(folder, { recursive: true, withFileTypes: true });
  const files = entries
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)).replaceAll("\\", "/"))
    .sort();
  const others = files.filter((file) => !PROBLEM_NAME.test(file));
  const problems = files.filter((file) => PROBLEM_NAME.test(file) && !file.includes("/"));
  return Promise.all(
    problems.map(async (file) => {
      const text = await readFile(join(folder, file), "utf8");
      // An import may leave the ending out.
      const isNamed = (other: string) => text.includes(`${other}"`) || text.includes(`/${other.replace(/\.ts$/, "")}"`);
      const name = stringProperty(text, "name") ?? file;
      return { file, text, name, description: stringProperty(text, "description"), companions: others.filter(isNamed) };
    }),
  );
}

function stringProperty(text: string, key: string): string | null {
  const literal = new RegExp(`^\\s*"?${key}"?:\\s*("(?:[^"\\\\]|\\\\.)*")`, "m").exec(text)?.[1];
  return literal === undefined ? null : JSON.parse(literal);
}

import { existsSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, relative, resolve, sep } from "node:path";
import { parseTable } from "./csv/table";
import type { ProblemSource, Table } from "./document";
import { explainingFailure, readText, UnreadableFile } from "./file";
import { MAX_DATA_BYTES } from "./limits";

/** Reads the CSV files that a problem names, and adds each to `dependencies`. */
export function tableReader(source: ProblemSource, dependencies: Set<string>): (written: string) => Table {
  return (written) => {
    try {
      const path = pathOf(written, source);
      if (source.confinedTo) confine(path, source.confinedTo);
      dependencies.add(path);
      if (source.confinedTo) confineTarget(path, source.confinedTo);
      return parseTable(readText(path, MAX_DATA_BYTES));
    } catch (error) {
      if (!(error instanceof UnreadableFile)) throw error;
      return { kind: "unreadable", code: error.code, message: `"${written}" ${error.message}` };
    }
  };
}

function pathOf(written: string, source: ProblemSource): string {
  // A file written on Windows should work everywhere.
  const portable = written.replaceAll("\\", "/");
  if (isAbsolute(portable)) return resolve(portable);
  if (source.path === null) {
    throw new UnreadableFile("is relative to the problem file, which is not saved. Save it, or give an absolute path.");
  }
  return resolve(dirname(source.path), portable);
}

/** Judged by name alone first, so that the message does not tell whether a file outside exists. */
function confine(path: string, folders: readonly string[]): void {
  const holds = (folder: string) => {
    const way = relative(folder, path);
    return way.split(sep)[0] !== ".." && !isAbsolute(way);
  };
  if (folders.some(holds)) return;
  throw new UnreadableFile("lies outside this untrusted workspace. Copy it in, or trust the workspace.");
}

function confineTarget(path: string, folders: readonly string[]): void {
  const target = (link: string) => explainingFailure(() => realpathSync.native(link));
  confine(target(path), folders.filter((folder) => existsSync(folder)).map(target));
}

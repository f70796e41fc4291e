import { randomUUID } from "node:crypto";
import { realpath, rename, rm, writeFile } from "node:fs/promises";

/** Writes beside the target and renames, so that the target is always either the old file or the whole new one. */
export async function writeAtomically(path: string, content: string | Uint8Array): Promise<void> {
  // A link is written through, not replaced.
  const target = await realpath(path).catch(() => path);
  const draft = `${target}.${randomUUID().slice(0, 8)}.tmp`;
  try {
    await writeFile(draft, content, { flush: true });
    await rename(draft, target);
  } finally {
    await rm(draft, { force: true });
  }
}

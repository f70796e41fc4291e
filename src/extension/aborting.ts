/** Null for work that was aborted. Any other failure stays one. */
export function unlessAborted<T>(signal: AbortSignal, work: Promise<T>): Promise<T | null> {
  return work.catch((error) => {
    if (signal.aborted) return null;
    throw error;
  });
}

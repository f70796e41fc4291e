import * as vscode from "vscode";

/** Work that ends sooner shows no notification, which would only flash over the results. */
const QUIET_MS = 600;

/** Runs `work` under a notification whose Cancel button calls `cancel`. */
export async function withProgress<T>(
  title: string,
  cancel: () => void,
  work: (report: (message: string) => void) => Promise<T>,
): Promise<T> {
  let shown: vscode.Progress<{ message?: string }> | undefined;
  let latest: string | undefined;
  const done = work((message) => {
    latest = message;
    shown?.report({ message });
  });
  const timer = setTimeout(() => {
    const options = { title, location: vscode.ProgressLocation.Notification, cancellable: true };
    void vscode.window.withProgress(options, (progress, token) => {
      shown = progress;
      progress.report({ message: latest });
      token.onCancellationRequested(cancel);
      return Promise.allSettled([done]);
    });
  }, QUIET_MS);
  try {
    return await done;
  } finally {
    clearTimeout(timer);
  }
}

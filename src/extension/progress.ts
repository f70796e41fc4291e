import * as vscode from "vscode";

/** Between updates of the notification. Work that ends before the first shows none, which would only flash. */
const UPDATE_MS = 600;

/** Runs `work` under a notification whose Cancel button calls `cancel`. */
export async function withProgress<T>(
  title: string,
  cancel: () => void,
  work: (report: (message: string) => void) => Promise<T>,
): Promise<T> {
  let message: string | undefined;
  const done = work((latest) => {
    message = latest;
  });
  let shown: vscode.Progress<{ message?: string }> | undefined;
  const timer = setInterval(() => {
    if (!shown) {
      const options = { title, location: vscode.ProgressLocation.Notification, cancellable: true };
      void vscode.window.withProgress(options, (progress, token) => {
        shown = progress;
        token.onCancellationRequested(cancel);
        return Promise.allSettled([done]);
      });
    }
    shown?.report({ message });
  }, UPDATE_MS);
  try {
    return await done;
  } finally {
    clearInterval(timer);
  }
}

import { Worker } from 'node:worker_threads';
import type * as vscode from 'vscode';

/** Runs a script off the editor's thread. Cancelling ends the thread at once, wherever it is. */
export function runOnThread<Message>(
  script: string,
  workerData: unknown,
  token: vscode.CancellationToken,
  onMessage: (message: Message) => void,
): Promise<void> {
  return new Promise((resolve, reject) => {
    if (token.isCancellationRequested) return resolve();
    const worker = new Worker(script, { workerData });
    const cancellation = token.onCancellationRequested(() => void worker.terminate());
    worker.on('message', (message: Message) => token.isCancellationRequested || onMessage(message));
    worker.on('error', reject);
    worker.on('exit', (code) => {
      cancellation.dispose();
      if (code === 0 || token.isCancellationRequested) resolve();
      else reject(new Error(`its thread ended with status ${code}`));
    });
  });
}

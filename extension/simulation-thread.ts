import { Worker } from 'node:worker_threads';
import type * as vscode from 'vscode';
import type { Job } from '../simulator/run/experiments.js';
import type { WorkerMessage } from '../simulator/run/worker.js';

/** Runs the jobs off the editor's thread. Cancelling ends the thread at once, wherever it is. */
export function runOnThread(
  script: string,
  jobs: Job[],
  token: vscode.CancellationToken,
  onMessage: (message: WorkerMessage) => void,
): Promise<void> {
  return new Promise((resolve, reject) => {
    const worker = new Worker(script, { workerData: jobs });
    const cancellation = token.onCancellationRequested(() => void worker.terminate());
    worker.on('message', (message: WorkerMessage) => token.isCancellationRequested || onMessage(message));
    worker.on('error', reject);
    worker.on('exit', () => {
      cancellation.dispose();
      resolve();
    });
  });
}

import { parentPort, workerData } from 'node:worker_threads';
import { runExperiments, type Job, type PartialResult, type Progress } from './experiments.js';
import type { ExperimentResult } from './results.js';

/** What a simulation thread tells the thread that started it, with its jobs as `workerData`. It exits when done. */
export type WorkerMessage = { progress: Progress } | { partial: PartialResult } | { result: ExperimentResult };

const post = (message: WorkerMessage): void => parentPort!.postMessage(message);

const results = runExperiments(
  workerData as Job[],
  (progress) => post({ progress }),
  (partial) => post({ partial }),
);
for (const result of results) post({ result });

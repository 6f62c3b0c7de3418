import { parentPort, workerData } from 'node:worker_threads';
import { runExperiments, type Job, type Progress } from './experiments.js';
import type { ExperimentResult } from './results.js';

/** What a simulation thread tells the thread that started it, with its jobs as `workerData`. It exits when done. */
export type WorkerMessage = { progress: Progress } | { result: ExperimentResult };

const post = (message: WorkerMessage): void => parentPort!.postMessage(message);

for (const result of runExperiments(workerData as Job[], (progress) => post({ progress }))) post({ result });

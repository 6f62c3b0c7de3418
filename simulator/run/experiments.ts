import type { Experiment } from '../description/design.js';
import { experimentResult } from './experiment-result.js';
import { runPoint } from './point.js';
import type { ExperimentResult, History, PointResult } from './results.js';

/** An experiment, and the file that it is reported under. */
export interface Job {
  path: string;
  experiment: Experiment;
}

export interface Progress {
  experiment: string;
  /** Counts from 1, within the experiment. */
  point: number;
  points: number;
  /** The share of all jobs' points that is done. */
  done: number;
}

/** What is known of one point before its experiment is done. `job` and `point` are indexes. Plain JSON. */
export type PartialResult = { job: number; point: number } & ({ history: History } | { finished: PointResult });

export function describeProgress({ experiment, point, points }: Progress): string {
  return points > 1 ? `${experiment}, point ${point} of ${points}` : experiment;
}

const PROGRESS_INTERVAL_MS = 100;

/** Runs the jobs in order on this thread, and yields each result as it is ready. */
export function* runExperiments(
  jobs: readonly Job[],
  onProgress: (progress: Progress) => void = () => {},
  onPartial?: (partial: PartialResult) => void,
): Generator<ExperimentResult> {
  const total = jobs.reduce((count, job) => count + job.experiment.points.length, 0);
  let finished = 0;
  let reported = -Infinity;
  for (const [job, { experiment }] of jobs.entries()) {
    const { name } = experiment;
    const points = experiment.points.map((point, index, all) => {
      const result = runPoint(point, (done, history) => {
        if (performance.now() - reported < PROGRESS_INTERVAL_MS) return;
        reported = performance.now();
        onProgress({ experiment: name, point: index + 1, points: all.length, done: (finished + done) / total });
        if (history) onPartial?.({ job, point: index, history: history() });
      });
      onPartial?.({ job, point: index, finished: result });
      finished++;
      return result;
    });
    yield experimentResult(jobs[job], points);
  }
}

import type { Recording } from '../run/recording.js';
import type { ExperimentResult, History, PointResult } from '../run/results.js';

export type PlannedPoint = Pick<PointResult, 'settings' | 'labels'>;

/** What a page shows of one experiment. Plain JSON. */
export interface ExperimentView {
  /** With the points that are finished. */
  result: ExperimentResult;
  /** Absent once all points are finished. */
  unfinished?: 'running' | 'cancelled' | 'failed';
  /** All its points, while some are not finished. */
  planned?: PlannedPoint[];
  /** The point that is being run. */
  live?: { point: number; history: History };
  /** An earlier run to compare with. */
  pinned?: ExperimentResult;
  timeline?: { point: number; recording: Recording };
}

import { experimentResult } from '../run/experiment-result.js';
import type { Job, PartialResult } from '../run/experiments.js';
import type { PointResult } from '../run/results.js';
import type { ExperimentView } from './view.js';

/** Makes what is known of a running experiment into a view. Its points may come in any order. */
export class Gathering {
  private readonly points: (PointResult | undefined)[] = [];
  private live?: ExperimentView['live'];

  constructor(private readonly job: Job) {}

  add(partial: PartialResult): void {
    const { point } = partial;
    if ('finished' in partial) this.points[point] = partial.finished;
    // Of several points that run at once, one is followed to its end.
    if (this.live && this.live.point !== point) return;
    this.live = 'history' in partial && !this.points[point] ? { point, history: partial.history } : undefined;
  }

  view(unfinished: ExperimentView['unfinished']): ExperimentView {
    const planned = this.job.experiment.points.map(({ settings }) => ({
      settings: Object.fromEntries(settings.map(({ path, value }) => [path, value])),
      labels: Object.fromEntries(settings.map(({ path, text }) => [path, text])),
    }));
    const finished = this.points.filter((point) => point !== undefined);
    return { result: experimentResult(this.job, finished), unfinished, planned, live: this.live };
  }
}

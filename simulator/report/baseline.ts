import { formatList, plural } from '../description/format.js';
import type { ExperimentResult, MetricResult, PointResult } from '../run/results.js';
import { overlap } from './comparison.js';
import { describePoint } from './summary.js';

/** What a comparison reads of saved results. */
export interface SavedPoint extends Pick<PointResult, 'settings' | 'labels' | 'metrics'> {
  run?: { seeds: number[] };
}

export interface SavedExperiment extends Pick<ExperimentResult, 'path' | 'name' | 'sweeps'> {
  points: SavedPoint[];
}

export interface Baseline {
  path: string;
  experiments: SavedExperiment[];
}

export interface Movement {
  metric: string;
  /** An index into the experiment's points, and the values of the sweeps there. */
  point: number;
  at: string;
  before: MetricResult;
  after: MetricResult;
}

export interface ExperimentComparison extends Pick<ExperimentResult, 'path' | 'name' | 'line'> {
  /** How many values both runs have. */
  compared: number;
  /** Those whose intervals are apart. */
  moved: Movement[];
  /** Those that differ, but have no interval to tell chance from change. */
  unjudged: Movement[];
  /** What only one of the runs has, and what else bears on the comparison. */
  notes: string[];
}

export interface BaselineComparison {
  path: string;
  holds: boolean;
  experiments: ExperimentComparison[];
  /** The baseline's experiments that were not run. */
  notRun: Named[];
}

type Named = Pick<ExperimentResult, 'path' | 'name'>;

/** How many names two paths share at their ends, whichever system wrote them. */
function kinship(left: string, right: string): number {
  const [ours, theirs] = [left, right].map((path) => path.split(/[/\\]/).reverse());
  const shared = ours.findIndex((name, index) => name !== theirs[index]);
  return shared >= 0 ? shared : ours.length === theirs.length ? Infinity : ours.length;
}

function soleNearest<T extends Named>({ path, name }: Named, others: Iterable<T>): T | undefined {
  const [first, second] = [...others]
    .filter((other) => other.name === name)
    .map((other) => ({ other, shared: kinship(path, other.path) }))
    .sort((left, right) => right.shared - left.shared);
  return first && first.shared !== second?.shared ? first.other : undefined;
}

/** Pairs experiments of one name, each with its nearest by path, so that a baseline may come from another folder. */
export function pairExperiments<T extends Named>(
  experiments: readonly T[],
  saved: readonly SavedExperiment[],
): Map<T, SavedExperiment> {
  return new Map(
    experiments.flatMap((experiment): [T, SavedExperiment][] => {
      const twin = soleNearest(experiment, saved);
      return twin && soleNearest(twin, experiments) === experiment ? [[experiment, twin]] : [];
    }),
  );
}

/** By value, so that neither the order of the sweeps nor the way a value is written matters. */
function placeOf({ sweeps }: SavedExperiment, { settings }: SavedPoint): string {
  const plain = (value: unknown): string =>
    typeof value === 'number' ? value.toPrecision(12) : String(value).replace(/[\s;]/g, '');
  return JSON.stringify(sweeps.map(({ path }) => `${path}=${plain(settings[path])}`).sort());
}

function verdict(before: MetricResult, after: MetricResult): 'moved' | 'unjudged' | undefined {
  if (before.unit !== after.unit) return 'moved';
  if (before.value === after.value || overlap(before, after)) return undefined;
  const observedOnce = before.interval === false || after.interval === false;
  // A backlog that grows in both runs makes its delay a matter of their lengths.
  return observedOnce || (before.settled === false && after.settled === false) ? 'unjudged' : 'moved';
}

function listed(what: string, items: Iterable<string>): string[] {
  const all = [...items];
  return all.length > 0 ? [`${what}: ${formatList(all)}`] : [];
}

function compareExperiment(experiment: ExperimentResult, saved?: SavedExperiment): ExperimentComparison {
  const { path, name, line } = experiment;
  const comparison: ExperimentComparison = { path, name, line, compared: 0, moved: [], unjudged: [], notes: [] };
  if (!saved) return { ...comparison, notes: ['this experiment is not in the baseline'] };

  const waiting = new Map<string, SavedPoint[]>();
  for (const point of saved.points) {
    const place = placeOf(saved, point);
    waiting.set(place, [...(waiting.get(place) ?? []), point]);
  }
  const placeText = (of: SavedExperiment, point: SavedPoint): string => `(${describePoint(of, point) || 'no sweep'})`;
  const [newPoints, newMetrics, lostMetrics] = [new Set<string>(), new Set<string>(), new Set<string>()];
  let reseeded = false;
  for (const [index, point] of experiment.points.entries()) {
    const twin = waiting.get(placeOf(experiment, point))?.shift();
    if (!twin) {
      newPoints.add(placeText(experiment, point));
      continue;
    }
    reseeded ||= Boolean(twin.run && point.run && String(twin.run.seeds) !== String(point.run.seeds));
    for (const metric in twin.metrics) if (!(metric in point.metrics)) lostMetrics.add(metric);
    for (const [metric, after] of Object.entries(point.metrics)) {
      const before = twin.metrics[metric];
      if (!before) {
        newMetrics.add(metric);
        continue;
      }
      comparison.compared++;
      const list = verdict(before, after);
      if (list) comparison[list].push({ metric, point: index, at: describePoint(experiment, point), before, after });
    }
  }
  const lostPoints = [...waiting.values()].flat().map((point) => placeText(saved, point));
  comparison.notes = [
    ...(kinship(path, saved.path) === 0 ? [`compared with ${name} of ${saved.path}`] : []),
    ...listed('points that the baseline lacks', newPoints),
    ...listed('points that only the baseline has', lostPoints),
    ...listed('metrics that the baseline lacks', newMetrics),
    ...listed('metrics that only the baseline has', lostMetrics),
    ...(reseeded && comparison.moved.length > 0
      ? [`the seeds differ, so among ${plural(comparison.compared, 'value')} chance alone may move a few`]
      : []),
  ];
  return comparison;
}

/** It holds if no metric has moved. A comparison of nothing proves nothing, and does not hold. */
export function compareWithBaseline(experiments: readonly ExperimentResult[], baseline: Baseline): BaselineComparison {
  const pairs = pairExperiments(experiments, baseline.experiments);
  const compared = experiments.map((experiment) => compareExperiment(experiment, pairs.get(experiment)));
  const used = new Set(pairs.values());
  return {
    path: baseline.path,
    holds: compared.some((each) => each.compared > 0) && compared.every(({ moved }) => moved.length === 0),
    experiments: compared,
    notRun: baseline.experiments.filter((each) => !used.has(each)).map(({ path, name }) => ({ path, name })),
  };
}

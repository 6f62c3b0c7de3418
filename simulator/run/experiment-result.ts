import { KINDS } from '../catalogue.js';
import type { Experiment } from '../description/design.js';
import { DIMENSIONS } from '../description/units.js';
import type { Job } from './experiments.js';
import type { ExperimentResult, PointResult } from './results.js';

function sweepsOf({ points }: Experiment): ExperimentResult['sweeps'] {
  return points[0].settings.flatMap(({ path, swept, dimension }, index) => {
    const numeric = dimension && points.every(({ settings }) => settings[index].dimension === dimension);
    return swept ? [numeric ? { path, unit: DIMENSIONS[dimension].unit } : { path }] : [];
  });
}

function definitionsFor(points: PointResult[]): Record<string, string> {
  const present = new Set(points.flatMap(({ parts }) => Object.values(parts)));
  return Object.fromEntries(
    KINDS.filter(({ name }) => present.has(name)).flatMap(({ name, metrics, curves }) =>
      Object.entries({ ...metrics, ...curves }).map(([metric, { doc }]) => [`${name}.${metric}`, doc]),
    ),
  );
}

/** The result of a job, or of as many of its points as are given. */
export function experimentResult({ path, experiment }: Job, points: PointResult[]): ExperimentResult {
  const { name, line, subject } = experiment;
  return { path, name, line, subject, sweeps: sweepsOf(experiment), points, definitions: definitionsFor(points) };
}

import { figuresOf } from '../check/figures.js';
import { findingsOf } from '../check/findings.js';
import { labelsOf } from '../check/labels.js';
import { around, combineSeeds, type Estimate } from '../core/statistics.js';
import { sum } from '../description/compare.js';
import type { Point } from '../description/design.js';
import { formatNumber } from '../description/format.js';
import type { Instance } from '../description/instance.js';
import type { Metric } from '../description/kind.js';
import type { Account, Estimates } from '../description/testbed.js';
import { DIMENSIONS } from '../description/units.js';
import { experimentRole, type Schedule } from '../parts/experiment/experiment.js';
import { bottleneckOf } from './bottleneck.js';
import { judge, unexpectedDeadlock } from './expectations.js';
import type { History, MetricResult, PointResult, RunSummary } from './results.js';
import { instantiatePoint } from './files.js';
import { runOnce, type SingleRun } from './single-run.js';

function metricResult(estimate: Estimate, metric: Metric, settled: boolean): MetricResult {
  const { value, low, high, events, trials, interval } = estimate;
  const known = (number: number): number | null => (Number.isNaN(value) ? null : number);
  return {
    value: known(value),
    low: known(low),
    high: known(high),
    unit: DIMENSIONS[metric.dimension].unit,
    ...(trials === undefined ? {} : { events, trials }),
    ...(interval === undefined ? {} : { interval }),
    ...(metric.followsBacklog && !settled ? { settled: false } : {}),
  };
}

function combine(runs: SingleRun[]): Estimates {
  const keys = [...(runs.at(0)?.estimates.keys() ?? [])];
  return new Map(keys.map((key) => [key, combineSeeds(runs.map((run) => run.estimates.get(key)!))]));
}

function solve({ testbed }: Schedule, traffic: Instance[]): Estimates {
  const solution = testbed.exact!(traffic) as () => Map<string, number>;
  return new Map([...solution()].map(([key, value]) => [key, around(value, 0)]));
}

function summarize({ testbed, seeds, warmup }: Schedule, runs: SingleRun[]): RunSummary {
  const total = (field: keyof Account): number => sum(runs.map((run) => run.account[field]));
  const ran = Math.max(...runs.map((run) => run.ran));
  return {
    seeds,
    length: ran * testbed.tick,
    warmup: Math.min(warmup, ran) * testbed.tick,
    slot: testbed.slotted && testbed.item === 'cells' ? testbed.tick : undefined,
    item: testbed.item,
    account: {
      offered: total('offered'),
      delivered: total('delivered'),
      dropped: total('dropped'),
      inFlight: total('inFlight'),
    },
  };
}

function trendNote({ trend, growth }: SingleRun, item: string): string {
  const grew = `the backlog in ${growth.place} grew from ${formatNumber(growth.from)} to ${formatNumber(growth.to)} ${item}`;
  return trend === 'growing'
    ? `Unstable: ${grew} and was still growing, so delays depend on the length of the run.`
    : `Not settled: ${grew} after the warm-up. Lengthen the warm-up before reading delays.`;
}

function sentence(message: string): string {
  return `${message[0].toUpperCase()}${message.slice(1)}.`;
}

/** Gets the share of a point that is done and, during its first seed, a way to read the history so far. */
export type PointListener = (done: number, history?: () => History) => void;

/** Runs every seed of a well-formed point and judges it. */
export function runPoint(point: Point, onProgress: PointListener = () => {}): PointResult {
  const { subject, experiment } = instantiatePoint(point);
  const { schedule } = experiment.enclosing(experimentRole)!;
  const labels = labelsOf(subject.tree());
  const taken = new Set(labels.values());
  for (const source of experiment.members.filter(({ kind }) => kind.metrics))
    labels.set(source, taken.has(source.title) ? source.path : source.title);
  const parts = new Map([...labels.keys()].map((instance) => [instance.path, instance]));
  const labelOf = (path: string): string => labels.get(parts.get(path)!) ?? path;
  const labelled = <T>(byPath: Iterable<[string, T]>): Record<string, T> =>
    Object.fromEntries([...byPath].map(([path, value]) => [labelOf(path), value]));
  const named = (history: History): History => ({ ...history, rates: labelled(Object.entries(history.rates)) });

  const runs = (schedule && !schedule.exact ? schedule.seeds : []).map((seed, index, all) =>
    runOnce(schedule!, experiment.members, seed, (done, history) =>
      onProgress((index + done) / all.length, index === 0 ? () => named(history()) : undefined),
    ),
  );
  const run = runs.length > 0 ? summarize(schedule!, runs) : undefined;
  const estimates = schedule?.exact ? solve(schedule, experiment.members) : combine(runs);
  const verdicts = (run && schedule!.testbed.judge?.(estimates, run.length - run.warmup, experiment.members)) ?? [];
  const drifting = runs.find(({ trend }) => trend === 'growing') ?? runs.find(({ trend }) => trend === 'filled');
  const deadlock = runs.find((each) => each.deadlock)?.deadlock;
  const bottleneck = schedule && bottleneckOf(subject, schedule.testbed, experiment.members, estimates, drifting);

  const metrics: PointResult['metrics'] = {};
  const curves: PointResult['curves'] = {};
  for (const [instance, label] of labels) {
    for (const name in instance.kind.curves) {
      const curve = runs.at(0)?.curves.get(`${instance.path}.${name}`);
      if (curve) curves[`${label}.${name}`] = curve;
    }
    for (const [name, metric] of Object.entries(instance.kind.metrics ?? {})) {
      const estimate = estimates.get(`${instance.path}.${name}`);
      if (estimate) metrics[`${label}.${name}`] = metricResult(estimate, metric, !drifting);
    }
  }
  const figures = figuresOf([subject]);
  const measured = (path: string, name: string): [string, MetricResult | undefined] => {
    const key = `${labels.get(parts.get(path)!)}.${name}`;
    const figure = figures[key];
    return [key, metrics[key] ?? (figure && { ...figure, low: figure.value, high: figure.value })];
  };
  return {
    settings: Object.fromEntries(point.settings.map(({ path, value }) => [path, value])),
    labels: Object.fromEntries(point.settings.map(({ path, text }) => [path, text])),
    parts: Object.fromEntries(
      [...labels].filter(([{ kind }]) => kind.metrics ?? kind.curves).map(([{ kind }, label]) => [label, kind.name]),
    ),
    metrics,
    figures,
    curves,
    distributions: labelled([...(runs.at(0)?.delayTails ?? [])].filter(([, tail]) => tail.length > 0)),
    history: run && named(runs[0].history),
    bottleneck: bottleneck && { ...bottleneck, part: labelOf(bottleneck.part) },
    expectations: [
      ...point.expectations.map((expectation) =>
        judge(
          expectation,
          expectation.parts.map((path) => measured(path, expectation.name)),
        ),
      ),
      ...unexpectedDeadlock(point, `${labels.get(subject)}.deadlocks`, deadlock),
    ],
    slas: verdicts.map(({ part, ...verdict }) => ({
      group: labels.get(parts.get(part)!)!,
      lines: [...new Set([part, `${part}.sla`].flatMap((path) => parts.get(path)?.part.line ?? []))],
      ...verdict,
    })),
    unstable: drifting?.trend === 'growing' || runs.some(({ endedAt }) => endedAt !== undefined),
    deadlock,
    notes: [
      ...findingsOf(experiment)
        .filter(({ severity }) => severity === 'note')
        .map(({ message }) => sentence(message)),
      ...(drifting ? [trendNote(drifting, run!.item)] : []),
      ...(runs.find(({ remarks }) => remarks.length > 0)?.remarks ?? []),
    ],
    run,
  };
}

import { exceeds } from '../description/compare.js';
import { formatNumber } from '../description/format.js';
import type { ExperimentResult, MetricResult, PointResult } from '../run/results.js';
import { formatMargin, formatValue } from './metric-text.js';
import { describePoint, MARKS } from './summary.js';
import { definitionOf, isRedundant, leadingMetrics, type Table, type TableCell } from './tables.js';

export interface Comparison {
  /** What differs, the differences beyond the intervals first. */
  table: Table;
  summary: string;
}

/** The point of the pinned run that has the same values of the sweeps. */
export function twinOf(
  experiment: ExperimentResult,
  point: PointResult,
  pinned?: ExperimentResult,
): PointResult | undefined {
  const place = describePoint(experiment, point);
  return pinned?.points.find((each) => describePoint(pinned, each) === place);
}

function cell(metric?: MetricResult): TableCell {
  return metric ? { text: formatValue(metric), aside: formatMargin(metric) } : { text: '–' };
}

/** Whether the intervals share a value, rounding aside. */
export function overlap(before?: MetricResult, after?: MetricResult): boolean {
  if (before?.value == null || after?.value == null) return false;
  return !exceeds(before.low!, after.high!) && !exceeds(after.low!, before.high!);
}

export function change(before?: MetricResult, after?: MetricResult): TableCell {
  if (before?.value == null || after?.value == null) return { text: '' };
  const arrow = after.value > before.value ? '▲' : '▼';
  const text =
    before.value === 0 ? arrow : `${arrow} ${formatNumber(Math.abs(after.value / before.value - 1) * 100, 3)}%`;
  return overlap(before, after) ? { text: '', aside: `${text}, intervals overlap` } : { text };
}

function compare(
  experiment: ExperimentResult,
  pairs: { place?: string; before: PointResult; after: PointResult; keys: string[] }[],
): Comparison {
  const valueOf = ({ metrics, figures }: PointResult, key: string): MetricResult | undefined =>
    metrics[key] ?? (figures[key] && { ...figures[key], low: figures[key].value, high: figures[key].value });
  const all = pairs.flatMap(({ place, before, after, keys }) =>
    keys.map((key) => ({ place, key, before: valueOf(before, key), after: valueOf(after, key) })),
  );
  const differing = all.filter(({ before, after }) => before?.value !== after?.value);
  const [unclear, clear] = [true, false].map((wanted) =>
    differing.filter(({ before, after }) => overlap(before, after) === wanted),
  );
  const lead = (place?: string): TableCell[] => (place === undefined ? [] : [{ text: place }]);
  const verdicts = pairs.flatMap(({ place, before, after }) =>
    after.expectations.flatMap(({ text, metric, holds }) => {
      const sameLines = before.expectations.filter((each) => each.text === text);
      const earlier = sameLines.find((each) => each.metric === metric) ?? sameLines.at(0);
      if (!earlier || earlier.holds === holds) return [];
      const marks = [earlier.holds, holds].map((held): TableCell => {
        const outcome = held ? 'kept' : 'missed';
        return { text: `${MARKS[outcome]} ${held ? 'holds' : 'fails'}`, outcome };
      });
      return [[...lead(place), { text: `expect ${text}` }, ...marks, { text: '' }]];
    }),
  );
  const rows = [...clear, ...unclear].map(({ place, key, before, after }) => [
    ...lead(place),
    { text: key, hint: definitionOf(experiment, key) },
    cell(before),
    cell(after),
    change(before, after),
  ]);
  const head = [...lead(pairs.at(0)?.place && 'point'), ...['', 'pinned', 'now', 'change'].map((text) => ({ text }))];
  const counts = [
    `${formatNumber(clear.length)} changed`,
    `${formatNumber(unclear.length)} moved within their 95% intervals`,
    `${formatNumber(all.length - differing.length)} are the same`,
  ];
  return {
    table: { head, rows: [...verdicts, ...rows] },
    summary: `Against the pinned run, of ${formatNumber(all.length)} numbers: ${counts.join(', ')}.`,
  };
}

/** Every metric and figure of one point, first those that something is expected of. */
export function comparePoint(experiment: ExperimentResult, before: PointResult, after: PointResult): Comparison {
  const keys = [after, before].flatMap((point) => [
    ...Object.keys(point.metrics).filter((key) => !isRedundant(point, key)),
    ...Object.keys(point.figures),
  ]);
  return compare(experiment, [
    { before, after, keys: [...new Set([...after.expectations.map(({ metric }) => metric), ...keys])] },
  ]);
}

/** The leading metrics, at every point that both runs have. */
export function compareSweep(experiment: ExperimentResult, pinned: ExperimentResult): Comparison {
  const keys = leadingMetrics(experiment);
  const earlier = new Map(pinned.points.map((point) => [describePoint(pinned, point), point]));
  const pairs = experiment.points.flatMap((after) => {
    const before = earlier.get(describePoint(experiment, after));
    const place = experiment.sweeps.map(({ path }) => after.labels[path]).join(', ');
    return before ? [{ place, before, after, keys }] : [];
  });
  const comparison = compare(experiment, pairs);
  return pairs.length > 0 ? comparison : { ...comparison, summary: 'The pinned run has none of these points.' };
}

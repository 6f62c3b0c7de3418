import * as Plot from '@observablehq/plot';
import { displayUnit } from '../description/format.js';
import { dimensionOfUnit } from '../description/units.js';
import type { ExperimentResult, PointResult } from '../run/results.js';
import { formatMetric } from './metric-text.js';
import { colourOf } from './palette.js';

export interface PlotOptions {
  document: Document;
  metric: string;
  logarithmic: boolean;
  width: number;
}

export interface SweepPlot {
  svg: Element;
  /** Empty if there is one curve. */
  legend: { label: string; colour: string }[];
  /** Some points are drawn hollow, because their value had not settled. */
  hasUnsettled: boolean;
}

interface Sample {
  x: number | string;
  y: number;
  low: number;
  high: number;
  curve: string;
  settled: boolean;
  title: string;
}

/** The divisor that brings values into a readable unit, and the axis label that names it. */
function axis(name: string, unit: string, values: number[]): { scale: number; label: string } {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const shown = displayUnit(largest, dimensionOfUnit(unit));
  return { scale: shown.scale, label: shown.name ? `${name} (${shown.name})` : name };
}

/** The innermost numeric sweep runs along x, and the other sweeps make the curves. */
export function sweepPlot(
  experiment: ExperimentResult,
  { document, metric, logarithmic, width }: PlotOptions,
): SweepPlot {
  const along = experiment.sweeps.findLast(({ unit }) => unit !== undefined) ?? experiment.sweeps.at(-1)!;
  const others = experiment.sweeps.filter((sweep) => sweep !== along);
  const curveOf = ({ labels }: PointResult): string =>
    others.map(({ path, unit }) => (unit ? `${path} = ${labels[path]}` : labels[path])).join(', ');
  const measured = experiment.points.flatMap((point) => {
    const figure = point.figures[metric];
    const result = point.metrics[metric] ?? (figure && { ...figure, low: figure.value, high: figure.value });
    return result?.value == null || (logarithmic && result.value <= 0) ? [] : [{ point, result }];
  });
  const y = axis(
    metric,
    measured.at(0)?.result.unit ?? '',
    measured.map(({ result }) => result.value!),
  );
  const x =
    along.unit === undefined
      ? undefined
      : axis(
          along.path,
          along.unit,
          experiment.points.map(({ settings }) => settings[along.path] as number),
        );
  const samples = measured.map(({ point, result }): Sample => {
    const settled = result.settled !== false;
    const [low, high] = settled ? [result.low!, result.high!] : [result.value!, result.value!];
    return {
      x: x ? (point.settings[along.path] as number) / x.scale : point.labels[along.path],
      y: result.value! / y.scale,
      low: (logarithmic && low <= 0 ? result.value! : low) / y.scale,
      high: high / y.scale,
      curve: curveOf(point),
      settled,
      title: [curveOf(point), `${along.path} = ${point.labels[along.path]}`, formatMetric(result)]
        .filter(Boolean)
        .join('\n'),
    };
  });
  const curves = [...new Set(experiment.points.map(curveOf))];
  const dots = { x: 'x', y: 'y', stroke: 'curve', r: 3.5, title: 'title' };
  const svg = Plot.plot({
    document,
    width,
    height: Math.round(Math.min(340, width * 0.62)),
    marginLeft: 56,
    marginTop: 30,
    marginBottom: 44,
    className: 'plot',
    x: x
      ? { label: x.label, labelAnchor: 'center', labelArrow: 'none', inset: 12, ticks: Math.max(3, width / 80) }
      : { label: along.path, type: 'point', domain: [...new Set(samples.map((sample) => sample.x))] },
    y: {
      label: y.label,
      labelArrow: 'none',
      grid: true,
      nice: true,
      ...(logarithmic ? { type: 'log', tickFormat: '~g' } : { zero: true }),
    },
    color: { domain: curves, range: curves.map((_, index) => colourOf(index)) },
    marks: [
      Plot.ruleX(samples, { x: 'x', y1: 'low', y2: 'high', stroke: 'curve' }),
      x ? Plot.line(samples, { x: 'x', y: 'y', z: 'curve', stroke: 'curve', sort: 'x' }) : null,
      Plot.dot(
        samples.filter(({ settled }) => settled),
        { ...dots, fill: 'curve' },
      ),
      Plot.dot(
        samples.filter(({ settled }) => !settled),
        { ...dots, r: 5 },
      ),
    ],
  });
  // The page's style sheet styles the plot: a strict content security policy forbids inline ones.
  svg.querySelector('style')?.remove();
  return {
    svg,
    legend: curves.length > 1 ? curves.map((label, index) => ({ label, colour: colourOf(index) })) : [],
    hasUnsettled: samples.some(({ settled }) => !settled),
  };
}

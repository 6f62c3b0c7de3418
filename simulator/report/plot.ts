import * as Plot from '@observablehq/plot';
import type { Curve } from '../core/meter.js';
import { displayUnit } from '../description/format.js';
import { dimensionOfUnit } from '../description/units.js';
import type { ExperimentResult, PointResult } from '../run/results.js';
import { formatMetric, inCount } from './metric-text.js';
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
  legend: { label: string; colour: string; glyph: string }[];
  /** Some points are drawn hollow, because their value had not settled. */
  hasUnsettled: boolean;
}

/** Curves differ in symbol and dash as well as colour, so that many can be told apart and one shows through another. */
const SYMBOLS = [
  ['circle', '●'],
  ['square', '■'],
  ['triangle', '▲'],
  ['diamond', '◆'],
  ['star', '★'],
] as const;
const DASHES = ['none', '6 4', '2 3'];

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

function plot(options: Plot.PlotOptions & { width: number }): Element {
  const height = Math.round(Math.min(340, options.width * 0.62));
  const svg = Plot.plot({ height, marginLeft: 56, marginTop: 30, marginBottom: 44, className: 'plot', ...options });
  // The page's style sheet styles the plot: a strict content security policy forbids inline ones.
  svg.querySelector('style')?.remove();
  return svg;
}

/** Ticks read 0.001 and 1e-7, where the default has prefixes such as "100µ". */
const LOG_SCALE = { type: 'log', tickFormat: '~g' } as const;

/** On a log scale if its values span more than three decades. */
export function curvePlot({ x, y, points }: Curve, options: Pick<PlotOptions, 'document' | 'width'>): Element {
  const positive = points.filter(([, value]) => value > 0);
  const values = positive.map(([, value]) => value).sort((left, right) => left - right);
  const logarithmic = values.length > 1 && values.at(-1)! > 1000 * values[0];
  const shown = logarithmic ? positive : points;
  return plot({
    ...options,
    x: { label: x, labelAnchor: 'center', labelArrow: 'none', inset: 12 },
    y: { label: y, labelArrow: 'none', grid: true, nice: true, ...(logarithmic ? LOG_SCALE : { zero: true }) },
    marks: [
      Plot.line(shown, { stroke: colourOf(0) }),
      shown.length <= 100 ? Plot.dot(shown, { fill: colourOf(0), r: 2.5 }) : null,
    ],
  });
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
    if (result?.value == null || (logarithmic && result.value <= 0)) return [];
    const inSlots = point.expectations.some((each) => each.metric === metric && each.shown?.unit === 'slots');
    return [{ point, result: inSlots ? inCount(result, { value: point.run?.slot ?? 1, dimension: 'slots' }) : result }];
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
  const dots = { x: 'x', y: 'y', stroke: 'curve', symbol: 'curve', r: 3.5, title: 'title' };
  const svg = plot({
    document,
    width,
    x: x
      ? { label: x.label, labelAnchor: 'center', labelArrow: 'none', inset: 12, ticks: Math.max(3, width / 80) }
      : { label: along.path, type: 'point', domain: [...new Set(samples.map((sample) => sample.x))] },
    y: {
      label: y.label,
      labelArrow: 'none',
      grid: true,
      nice: true,
      ...(logarithmic ? LOG_SCALE : { zero: true }),
    },
    color: { domain: curves, range: curves.map((_, index) => colourOf(index)) },
    symbol: { domain: curves, range: curves.map((_, index) => SYMBOLS[index % SYMBOLS.length][0]) },
    marks: [
      Plot.ruleX(samples, { x: 'x', y1: 'low', y2: 'high', stroke: 'curve' }),
      ...(x ? curves : []).map((curve, index) =>
        Plot.line(
          samples.filter((sample) => sample.curve === curve),
          { x: 'x', y: 'y', stroke: 'curve', strokeDasharray: DASHES[index % DASHES.length], sort: 'x' },
        ),
      ),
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
  return {
    svg,
    legend:
      curves.length > 1
        ? curves.map((label, index) => ({ label, colour: colourOf(index), glyph: SYMBOLS[index % SYMBOLS.length][1] }))
        : [],
    hasUnsettled: samples.some(({ settled }) => !settled),
  };
}

import * as Plot from '@observablehq/plot';
import type { ExperimentResult, MetricResult, PointResult } from '../run/results.js';
import { across, axis, PINNED, PINNED_KEY, plot, upwards, type Canvas } from './axes.js';
import { present, type Chart } from './elements.js';
import { formatMetric, inCount } from './metric-text.js';
import { colourOf } from './palette.js';
import { definitionOf } from './tables.js';
import type { ExperimentView, PlannedPoint } from './view.js';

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

type Measured = { point: PointResult; result: MetricResult }[];

function measuredIn({ points }: ExperimentResult, metric: string, inSlots: boolean, logarithmic: boolean): Measured {
  return points.flatMap((point) => {
    const figure = point.figures[metric];
    const result = point.metrics[metric] ?? (figure && { ...figure, low: figure.value, high: figure.value });
    if (result?.value == null || (logarithmic && result.value <= 0)) return [];
    return [{ point, result: inSlots ? inCount(result, { value: point.run?.slot ?? 1, dimension: 'slots' }) : result }];
  });
}

/** The innermost numeric sweep runs along x, and the other sweeps make the curves. */
export function sweepPlot(view: ExperimentView, metric: string, logarithmic: boolean, canvas: Canvas): Chart {
  const { result: experiment, planned = experiment.points } = view;
  const along = experiment.sweeps.findLast(({ unit }) => unit !== undefined) ?? experiment.sweeps.at(-1)!;
  const others = experiment.sweeps.filter((sweep) => sweep !== along);
  const curveOf = ({ labels }: PlannedPoint): string =>
    others.map(({ path, unit }) => (unit ? `${path} = ${labels[path]}` : labels[path])).join(', ');
  const inSlots = experiment.points.some(({ expectations }) =>
    expectations.some((each) => each.metric === metric && each.shown?.unit === 'slots'),
  );
  const comparable = JSON.stringify(view.pinned?.sweeps) === JSON.stringify(experiment.sweeps);
  const [latest, earlier] = [experiment, comparable ? view.pinned : undefined].map((each) =>
    each ? measuredIn(each, metric, inSlots, logarithmic) : [],
  );
  const values = [...latest, ...earlier].map(({ result }) => result.value!);
  const y = axis(metric, latest.at(0)?.result.unit ?? '', values);
  const settings = planned.map((point) => point.settings[along.path] as number);
  const x = along.unit === undefined ? undefined : axis(along.path, along.unit, settings);
  const xOf = (point: PlannedPoint): number | string =>
    x ? (point.settings[along.path] as number) / x.scale : point.labels[along.path];
  const sample = ({ point, result }: Measured[number]): Sample => {
    const settled = result.settled !== false;
    const [low, high] = settled ? [result.low!, result.high!] : [result.value!, result.value!];
    return {
      x: xOf(point),
      y: result.value! / y.scale,
      low: (logarithmic && low <= 0 ? result.value! : low) / y.scale,
      high: high / y.scale,
      curve: curveOf(point),
      settled,
      title: [curveOf(point), `${along.path} = ${point.labels[along.path]}`, formatMetric(result)]
        .filter(Boolean)
        .join('\n'),
    };
  };
  const [samples, pinned] = [latest.map(sample), earlier.map(sample)];
  const curves = [...new Set(planned.map(curveOf))];
  const dots = { x: 'x', y: 'y', stroke: 'curve', symbol: 'curve', r: 3.5, title: 'title' };
  const [settled, unsettled] = [true, false].map((wanted) => samples.filter((each) => each.settled === wanted));
  const svg = plot(canvas, {
    x: x
      ? { ...across(x.label, canvas), inset: 12 }
      : { label: along.path, type: 'point', domain: [...new Set(planned.map(xOf))] },
    y: upwards(y.label, logarithmic),
    color: { domain: curves, range: curves.map((_, index) => colourOf(index)) },
    symbol: { domain: curves, range: curves.map((_, index) => SYMBOLS[index % SYMBOLS.length][0]) },
    marks: [
      // Spans the points that are still to come, so that the axis stands still.
      Plot.ruleX(planned.map(xOf), { strokeOpacity: 0 }),
      x && Plot.line(pinned, { x: 'x', y: 'y', z: 'curve', sort: 'x', ...PINNED }),
      Plot.dot(pinned, { x: 'x', y: 'y', r: 2.5, fill: 'currentColor', fillOpacity: 0.45, title: 'title' }),
      x &&
        Plot.areaY(settled, { x: 'x', y1: 'low', y2: 'high', z: 'curve', fill: 'curve', fillOpacity: 0.2, sort: 'x' }),
      Plot.ruleX(samples, { x: 'x', y1: 'low', y2: 'high', stroke: 'curve' }),
      ...(x ? curves : []).map((curve, index) =>
        Plot.line(
          samples.filter((each) => each.curve === curve),
          { x: 'x', y: 'y', stroke: 'curve', strokeDasharray: DASHES[index % DASHES.length], sort: 'x' },
        ),
      ),
      Plot.dot(settled, { ...dots, fill: 'curve' }),
      Plot.dot(unsettled, { ...dots, r: 5 }),
    ],
  });
  const keys = curves.map((label, index) => ({
    label,
    colour: colourOf(index),
    glyph: SYMBOLS[index % SYMBOLS.length][1],
  }));
  return {
    svg,
    legend: [...(curves.length > 1 ? keys : []), ...(pinned.length > 0 ? [PINNED_KEY] : [])],
    caption: present([
      definitionOf(experiment, metric),
      `${x ? 'Bands and bars' : 'Bars'} are 95% intervals.`,
      unsettled.length > 0 && 'Hollow points had not settled.',
    ]).join(' '),
  };
}

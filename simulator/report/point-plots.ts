import * as Plot from '@observablehq/plot';
import type { Curve } from '../core/meter.js';
import type { PointResult } from '../run/results.js';
import { across, axis, PINNED, PINNED_KEY, plot, upwards, type Canvas } from './axes.js';
import { present, type Chart } from './elements.js';
import { formatMetric } from './metric-text.js';
import { colourOf } from './palette.js';
import { MARKS } from './summary.js';
import { groupsOf } from './tables.js';

const MOST_GROUPS = 24;
const MOST_DISTRIBUTIONS = 8;

/** On a log scale if its values span more than three decades. */
export function curvePlot({ x, y, points }: Curve, caption: string, canvas: Canvas): Chart {
  const positive = points.filter(([, value]) => value > 0);
  const values = positive.map(([, value]) => value).sort((left, right) => left - right);
  const logarithmic = values.length > 1 && values.at(-1)! > 1000 * values[0];
  const shown = logarithmic ? positive : points;
  const svg = plot(canvas, {
    x: { ...across(x, canvas), inset: 12 },
    y: upwards(y, logarithmic),
    marks: [
      Plot.line(shown, { stroke: colourOf(0) }),
      shown.length <= 100 ? Plot.dot(shown, { fill: colourOf(0), r: 2.5 }) : null,
    ],
  });
  return { svg, caption };
}

/** Each group's rate against what it offered and was promised. Those that miss their SLA are never left out first. */
export function groupPlot(point: PointResult, pinned: PointResult | undefined, canvas: Canvas): Chart | undefined {
  const verdicts = new Map(point.slas.map((sla) => [sla.group, sla]));
  const all = groupsOf(point).map((group, index) => {
    const sla = verdicts.get(group);
    const promised = (name: string): number | undefined => sla?.clauses.find(({ clause }) => clause === name)?.rate;
    const rate = point.metrics[`${group}.rate`];
    return {
      name: sla ? `${group} ${MARKS[sla.outcome]}` : group,
      missed: sla?.outcome === 'missed',
      colour: colourOf(index),
      title: `${group}: ${formatMetric(rate)}`,
      rate: rate.value,
      low: rate.low,
      high: rate.high,
      offered: point.metrics[`${group}.offered`]?.value,
      guarantee: promised('guarantee'),
      ceiling: promised('ceiling'),
      pinned: pinned?.metrics[`${group}.rate`]?.value,
    };
  });
  if (all.every(({ rate }) => rate === null)) return undefined;
  const chosen = new Set(
    all.toSorted((left, right) => Number(right.missed) - Number(left.missed)).slice(0, MOST_GROUPS),
  );
  const groups = all.filter((group) => chosen.has(group));
  const x = axis(
    'rate',
    'bit/s',
    groups.flatMap(({ rate, offered, guarantee }) => [rate ?? 0, offered ?? 0, guarantee ?? 0]),
  );
  const has = (field: 'guarantee' | 'ceiling' | 'pinned'): boolean => groups.some((group) => group[field] != null);
  const svg = plot(canvas, {
    height: 56 + Math.max(96, 20 * groups.length),
    marginTop: 12,
    marginLeft: Math.min(canvas.width / 2, 16 + 6.5 * Math.max(...groups.map(({ name }) => name.length))),
    x: {
      ...across(x.label, canvas),
      transform: (value: number) => value / x.scale,
      zero: true,
      nice: true,
      grid: true,
    },
    y: { label: null, type: 'band', domain: groups.map(({ name }) => name), padding: 0.3, tickSize: 0 },
    color: { type: 'identity' },
    marks: [
      Plot.barX(groups, { x: 'offered', y: 'name', fill: 'colour', fillOpacity: 0.25 }),
      Plot.barX(groups, { x: 'rate', y: 'name', fill: 'colour', title: 'title' }),
      Plot.ruleY(groups, { x1: 'low', x2: 'high', y: 'name' }),
      Plot.tickX(groups, { x: 'guarantee', y: 'name', strokeWidth: 2.5, inset: -3 }),
      Plot.tickX(groups, { x: 'ceiling', y: 'name', strokeDasharray: '2 2', inset: -3 }),
      Plot.dot(groups, { x: 'pinned', y: 'name', r: 3.5 }),
    ],
  });
  const cut = all.length > groups.length ? ` ${groups.length} of ${all.length} groups, those that miss first.` : '';
  return {
    svg,
    legend: present([
      has('guarantee') && { label: 'guarantee', glyph: '┃' },
      has('ceiling') && { label: 'ceiling', glyph: '┊' },
      has('pinned') && { ...PINNED_KEY, glyph: '○' },
    ]),
    caption: `The rate that each group got and, paler, the rate that it offered.${cut}`,
  };
}

export function distributionPlot(
  point: PointResult,
  pinned: PointResult | undefined,
  canvas: Canvas,
): Chart | undefined {
  const parts = Object.keys(point.distributions).slice(0, MOST_DISTRIBUTIONS);
  const [latest, earlier] = [point, pinned].map((each) =>
    parts.flatMap((part) => (each?.distributions[part] ?? []).map(([delay, share]) => ({ part, delay, share }))),
  );
  // Where every delay is the same there is no curve to draw.
  if (latest.length === parts.length && earlier.length <= parts.length) return undefined;
  const x = axis(
    'delay',
    's',
    [...latest, ...earlier].map(({ delay }) => delay),
  );
  const curve = { x: 'delay', y: 'share', z: 'part' };
  const svg = plot(canvas, {
    x: { ...across(x.label, canvas), transform: (value: number) => value / x.scale, zero: true, inset: 6 },
    y: upwards('share delayed at least so long', true),
    color: { domain: parts, range: parts.map((_, index) => colourOf(index)) },
    marks: [
      Plot.line(earlier, { ...curve, ...PINNED }),
      Plot.line(latest, { ...curve, stroke: 'part' }),
      Plot.dot(latest, { ...curve, fill: 'part', r: 2 }),
    ],
  });
  const unsettled = parts.some((part) => point.metrics[`${part}.delay`]?.settled === false);
  return {
    svg,
    legend: [
      ...parts.map((label, index) => ({ label, colour: colourOf(index), glyph: '●' })),
      ...(earlier.length > 0 ? [PINNED_KEY] : []),
    ],
    caption: `The distribution of the delay, in the first seed.${unsettled ? ' It had not settled.' : ''}`,
  };
}

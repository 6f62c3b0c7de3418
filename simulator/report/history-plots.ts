import * as Plot from '@observablehq/plot';
import type { History } from '../run/results.js';
import { across, axis, plot, upwards, type Axis, type Canvas } from './axes.js';
import type { Chart } from './elements.js';
import { colourOf } from './palette.js';

const DASHES = ['none', '6 4', '2 3'];

/** `groups` are in the order that gives them their colours. `warmup` is in seconds. */
export function historyPlots(history: History, canvas: Canvas, warmup = 0, groups: string[] = []): Chart[] {
  const { item, times, backlogs, flow, rates } = history;
  const x = axis('time', 's', times);
  const chart = (series: Record<string, number[]>, y: Axis, caption: string, order = Object.keys(series)): Chart[] => {
    const names = Object.keys(series);
    if (names.length === 0) return [];
    const colour = (name: string): string => colourOf((order.includes(name) ? order : names).indexOf(name));
    const svg = plot(canvas, {
      x: { ...across(x.label, canvas), zero: true },
      y: upwards(y.label),
      marks: [
        warmup > 0 ? Plot.rect([0], { x1: 0, x2: warmup / x.scale, fillOpacity: 0.08 }) : null,
        ...names.map((name, index) =>
          Plot.line(
            series[name].map((value, at) => [times[at] / x.scale, value / y.scale]),
            { stroke: colour(name), strokeDasharray: DASHES[index % DASHES.length] },
          ),
        ),
      ],
    });
    const legend = names.map((label) => ({ label, colour: colour(label), glyph: '━' }));
    return [{ svg, legend, caption: `${caption}${warmup > 0 ? ' The warm-up is shaded.' : ''}` }];
  };
  const valuesOf = (series: Record<string, number[]>): number[] => Object.values(series).flat();
  return [
    ...chart(backlogs, { scale: 1, label: `${item} waiting` }, 'The occupancy over time, in the first seed.'),
    ...chart(flow, axis(item, '1/s', valuesOf(flow)), `The ${item} that came and went, in the first seed.`),
    ...chart(
      rates,
      axis('rate', 'bit/s', valuesOf(rates)),
      'The rate of each group over time, in the first seed.',
      groups,
    ),
  ];
}

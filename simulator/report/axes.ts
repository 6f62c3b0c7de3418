import * as Plot from '@observablehq/plot';
import { displayUnit } from '../description/format.js';
import { dimensionOfUnit } from '../description/units.js';

export interface Canvas {
  document: Document;
  width: number;
}

export interface Axis {
  /** Base units in one unit of the axis. */
  scale: number;
  label: string;
}

/** Brings the values into a readable unit, and names it. */
export function axis(name: string, unit: string, values: readonly number[]): Axis {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const shown = displayUnit(largest, dimensionOfUnit(unit));
  return { scale: shown.scale, label: shown.name ? `${name} (${shown.name})` : name };
}

/** Long numbers would run into each other, or out of the margin. */
function tickFormat(value: number): string {
  const long = Math.abs(value) >= 1e5 || (value !== 0 && Math.abs(value) < 1e-3);
  const rounded = Number(value.toPrecision(10));
  return long
    ? rounded.toExponential().replace('e+', 'e')
    : rounded.toLocaleString('en-US', { maximumFractionDigits: 9 });
}

export function across(label: string, { width }: Canvas): Plot.ScaleOptions {
  return { label, labelAnchor: 'center', labelArrow: 'none', ticks: Math.max(3, width / 90), tickFormat };
}

export function upwards(label: string, logarithmic = false): Plot.ScaleOptions {
  // Ticks read 0.001 and 1e-7, where the default has prefixes such as "100µ".
  const scale = logarithmic ? ({ type: 'log', tickFormat: '~g' } as const) : { zero: true, tickFormat };
  return { label, labelArrow: 'none', grid: true, nice: true, ...scale };
}

/** How the pinned run is drawn behind the latest. */
export const PINNED = { stroke: 'currentColor', strokeOpacity: 0.45, strokeWidth: 1.5, strokeDasharray: '1 3' };
export const PINNED_KEY = { label: 'pinned run', glyph: '┈' };

export function plot({ document, width }: Canvas, options: Plot.PlotOptions): Element {
  const height = Math.round(Math.min(340, width * 0.62));
  const margins = { marginLeft: 56, marginTop: 30, marginBottom: 44 };
  const svg = Plot.plot({ document, width, height, ...margins, className: 'plot', ...options });
  // The page's style sheet styles the plot: a strict content security policy forbids inline ones.
  svg.querySelector('style')?.remove();
  return svg;
}

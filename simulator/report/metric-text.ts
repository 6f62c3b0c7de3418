import { displayUnit, formatNumber, formatQuantity } from '../description/format.js';
import { dimensionOfUnit, type Amount } from '../description/units.js';
import type { MetricResult } from '../run/results.js';

/** The metric in a count such as slots, given what one of those is worth. */
export function inCount(metric: MetricResult, { value: worth, dimension }: Amount): MetricResult {
  const [value, low, high] = [metric.value, metric.low, metric.high].map((each) => each && each / worth);
  return { ...metric, value, low, high, unit: dimension };
}

/** The value alone, or a dash if nothing was measured. */
export function formatValue({ value, unit }: Pick<MetricResult, 'value' | 'unit'>): string {
  return value === null ? '–' : formatQuantity(value, dimensionOfUnit(unit));
}

/** What qualifies the value: its 95% interval, or why it has none worth showing. Empty for an exact value. */
export function formatMargin(metric: MetricResult): string {
  const { value, low, high, unit } = metric;
  if (value === null || low === null || high === null) return 'nothing to measure';
  if (metric.settled === false) return 'not settled';
  if (metric.events === 0) return `none in ${formatNumber(metric.trials!)}, below ${formatNumber(high, 2)}`;
  const margin = Math.max(high - value, value - low);
  if (margin <= value * 1e-9) return '';
  const { name, scale } = displayUnit(value, dimensionOfUnit(unit));
  return `± ${formatNumber(Number((margin / scale).toPrecision(2)))}${name === '%' || name === '' ? name : ` ${name}`}`;
}

export function formatMetric(metric: MetricResult): string {
  const margin = formatMargin(metric);
  if (metric.value === null) return margin;
  return `${formatValue(metric)}${margin === '' ? '' : margin.startsWith('±') ? ` ${margin}` : ` (${margin})`}`;
}

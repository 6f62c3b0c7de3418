import { roundUp, wholePart } from './compare.js';
import { DIMENSIONS, UNITS, type Dimension } from './units.js';

const DISPLAY_UNITS: Partial<Record<Dimension, string[]>> = {
  time: ['ps', 'ns', '\u00b5s', 'ms', 's'],
  size: ['B', 'kB', 'MB', 'GB'],
  rate: ['bps', 'kbps', 'Mbps', 'Gbps', 'Tbps'],
  frequency: ['Hz', 'kHz', 'MHz', 'GHz'],
  event_rate: ['pps', 'kpps', 'Mpps', 'Gpps'],
};

export interface DisplayUnit {
  name: string;
  /** Base units in one of it. */
  scale: number;
}

function named(name: string): DisplayUnit {
  const unit = UNITS.get(name);
  return { name, scale: unit ? unit.factor * Number(`1e${unit.power}`) : 1 };
}

/** The unit in which `value` reads best. */
export function displayUnit(value: number, dimension: Dimension): DisplayUnit {
  const magnitude = Math.abs(value);
  if (dimension === 'number') return named('');
  // Tiny shares are probabilities, which the field writes as 1e-6 and not as 0.0001%.
  if (dimension === 'share') return named(magnitude > 0 && magnitude < 1e-4 ? '' : '%');
  if (dimension === 'size' && magnitude < 8000 && magnitude % 8 !== 0) return named('bit');
  const ladder = (DISPLAY_UNITS[dimension] ?? [dimension]).map(named);
  return ladder.findLast((unit) => (magnitude || 1) >= unit.scale * 0.99995) ?? ladder[0];
}

function withUnit(digits: string, unit: string): string {
  return unit === '' || unit === '%' ? digits + unit : `${digits} ${unit}`;
}

/** For reading: whole numbers in full, others to `digits` significant digits. */
export function formatNumber(value: number, digits = 4): string {
  const magnitude = Math.abs(value);
  if (magnitude >= 1e15 || (magnitude > 0 && magnitude < 1e-3)) {
    return Number(value.toPrecision(digits)).toExponential().replace('e+', 'e');
  }
  const rounded = magnitude >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits));
  return magnitude >= 1000 ? rounded.toLocaleString('en-US', { maximumFractionDigits: 12 }) : String(rounded);
}

export function formatQuantity(value: number, dimension: Dimension, digits = 4): string {
  if (value === Infinity) return 'unbounded';
  const unit = displayUnit(value, dimension);
  const number = formatNumber(value / unit.scale, digits);
  return withUnit(number, number === '1' && 'count' in DIMENSIONS[dimension] ? unit.name.slice(0, -1) : unit.name);
}

/** Two different values, with as many digits as it takes to tell them apart. */
export function formatApart(left: number, right: number, dimension: Dimension): [string, string] {
  let digits = 4;
  while (digits < 15 && formatQuantity(left, dimension, digits) === formatQuantity(right, dimension, digits)) digits++;
  return [formatQuantity(left, dimension, digits), formatQuantity(right, dimension, digits)];
}

/** Source text for a quick fix, rounded to the side on which the rule is met. */
export function formatLiteral(value: number, dimension: Dimension, rounding: 'down' | 'up', digits = 4): string {
  const unit = displayUnit(value, dimension);
  const scaled = value / unit.scale;
  const step = scaled === 0 ? 1 : Math.min(1, 10 ** (Math.floor(Math.log10(scaled)) - digits + 1));
  const steps = (rounding === 'down' ? wholePart : roundUp)(scaled / step);
  return withUnit(String(Number((steps * step).toPrecision(15))), unit.name);
}

/** Source text for a whole number: 20_000. */
export function formatWhole(value: number): string {
  return value.toLocaleString('en-US').replaceAll(',', '_');
}

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${formatNumber(count)} ${count === 1 ? one : many}`;
}

/** "a, b and c", shortened to `most` items. */
export function formatList(items: readonly string[], conjunction = 'and', most = 8): string {
  const shown = items.length > most ? [...items.slice(0, most - 1), `${items.length - most + 1} more`] : items;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} ${conjunction} ${shown.at(-1)}`;
}

/** Ports as the language writes them: "0..3, 7". */
export function formatPorts(ports: Iterable<number>, most = 4): string {
  const runs: [number, number][] = [];
  for (const port of [...new Set(ports)].sort((left, right) => left - right)) {
    const last = runs.at(-1);
    if (last?.[1] === port - 1) last[1] = port;
    else runs.push([port, port]);
  }
  const texts = runs.map(([first, last]) => (first === last ? `${first}` : `${first}..${last}`));
  return (texts.length > most ? [...texts.slice(0, most - 1), '…', texts.at(-1)] : texts).join(', ');
}

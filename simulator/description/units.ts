/** The units that count things. They convert through the part they apply to. */
export const COUNTS = ['slots', 'cycles', 'cells', 'packets', 'requests'] as const;
export type Count = (typeof COUNTS)[number];

/** Exponents of seconds and bits, or one of the counts. */
export interface Exponents {
  time: number;
  size: number;
  count?: Count;
}

export interface DimensionDescription extends Exponents {
  /** The base unit, as JSON names it. */
  unit: string;
  noun: string;
  example: string;
}

function counted(count: Count): DimensionDescription {
  return { time: 0, size: 0, count, unit: count, noun: `a number of ${count}`, example: `100 ${count}` };
}

/** `share` and `event_rate` calculate as `number` and `frequency` do; they only print differently. */
export const DIMENSIONS = {
  number: { time: 0, size: 0, unit: 'count', noun: 'a plain number', example: '4' },
  share: { time: 0, size: 0, unit: '1', noun: 'a share', example: '90%' },
  time: { time: 1, size: 0, unit: 's', noun: 'a time', example: '125 ns' },
  size: { time: 0, size: 1, unit: 'bit', noun: 'a size', example: '64 B' },
  rate: { time: -1, size: 1, unit: 'bit/s', noun: 'a bit rate', example: '10 Gbps' },
  frequency: { time: -1, size: 0, unit: 'Hz', noun: 'a frequency', example: '400 MHz' },
  event_rate: { time: -1, size: 0, unit: '1/s', noun: 'a rate per second', example: '10 Mpps' },
  slots: counted('slots'),
  cycles: counted('cycles'),
  cells: counted('cells'),
  packets: counted('packets'),
  requests: counted('requests'),
} satisfies Record<string, DimensionDescription>;

export type Dimension = keyof typeof DIMENSIONS;

/** A value in base units that keeps its dimension, for properties that accept several. */
export interface Amount {
  value: number;
  dimension: Dimension;
}

/** One unit is `factor` x 10^`power` base units. The power is kept apart so that decimals convert exactly. */
export interface Unit {
  dimension: Dimension;
  factor: number;
  power: number;
}

function prefixed(dimension: Dimension, base: string, powers: Record<string, number>, factor = 1): [string, Unit][] {
  return Object.entries(powers).map(([prefix, power]) => [prefix + base, { dimension, factor, power }]);
}

const RATE_PREFIXES = { '': 0, k: 3, M: 6, G: 9, T: 12 };
const SIZE_PREFIXES = { '': 0, k: 3, M: 6, G: 9 };

export const UNITS: ReadonlyMap<string, Unit> = new Map([
  ...prefixed('time', 's', { p: -12, n: -9, u: -6, '\u00b5': -6, m: -3, '': 0 }),
  ...prefixed('time', 'min', { '': 0 }, 60),
  ...prefixed('time', 'h', { '': 0 }, 3600),
  ...prefixed('rate', 'bps', RATE_PREFIXES),
  ...prefixed('rate', 'b/s', RATE_PREFIXES),
  ...prefixed('rate', 'bit/s', RATE_PREFIXES),
  ...prefixed('size', 'B', SIZE_PREFIXES, 8),
  ...['KiB', 'MiB', 'GiB'].flatMap((name, index) => prefixed('size', name, { '': 0 }, 8 * 1024 ** (index + 1))),
  ...prefixed('size', 'bit', SIZE_PREFIXES),
  ...['Kibit', 'Mibit'].flatMap((name, index) => prefixed('size', name, { '': 0 }, 1024 ** (index + 1))),
  ...prefixed('frequency', 'Hz', SIZE_PREFIXES),
  ...prefixed('event_rate', 'pps', SIZE_PREFIXES),
  ...prefixed('share', '%', { '': -2 }),
  ...COUNTS.flatMap((count) => prefixed(count, count, { '': 0 })),
]);

export function sameExponents(left: Exponents, right: Exponents): boolean {
  return left.time === right.time && left.size === right.size && left.count === right.count;
}

/** The first of `candidates` that has these exponents. */
export function dimensionOf(
  exponents: Exponents,
  candidates: readonly Dimension[] = Object.keys(DIMENSIONS) as Dimension[],
): Dimension | undefined {
  return candidates.find((name) => sameExponents(DIMENSIONS[name], exponents));
}

export function dimensionOfUnit(unit: string): Dimension {
  return (Object.keys(DIMENSIONS) as Dimension[]).find((name) => DIMENSIONS[name].unit === unit) ?? 'number';
}

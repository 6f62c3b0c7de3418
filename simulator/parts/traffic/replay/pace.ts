import type { Amount } from '../../../description/units.js';
import { testbedOf } from '../subject.js';
import type { ReplayPart } from './properties.js';
import type { Pace } from './role.js';

/** The sources that a replay feeds. */
export interface Feed {
  sources: number;
  /** The bit/s of all of them at load 1. */
  fullRate: number;
  /** The size of a record that has none. */
  itemBits: number;
}

function secondsPerUnit(self: ReplayPart): number {
  const { time_unit: given, file } = self.values;
  const { unit } = file.content;
  const { tick } = testbedOf(self);
  if (given) return self.convert(given, 'time') ?? tick;
  if (unit === 'seconds') return 1;
  // A memory without a clock counts in the time of one request at its nominal rate.
  return (unit === 'cycles' ? self.convert({ value: 1, dimension: 'cycles' }, 'time') : undefined) ?? tick;
}

export function paceOf(self: ReplayPart, { sources, fullRate, itemBits }: Feed): Pace {
  const { load, rate, file } = self.values;
  const { count, times, unit } = file.content;
  const bits = file.content.bits || count * itemBits;
  const seconds = (time?: Amount): number | undefined => time && self.convert(time, 'time');
  const [start, stop] = [seconds(self.values.start) ?? 0, seconds(self.values.stop) ?? Infinity];
  const asked = rate ? sources * rate.value * (rate.dimension === 'rate' ? 1 : bits / count) : load && load * fullRate;
  const span = times ? times.last - times.first : 0;
  const paced = (origin: number, perUnit: number, perBit: number, length: number, mean: number): Pace => {
    return { start, stop, origin, perUnit, perBit, end: Math.min(stop, start + length), rate: mean };
  };
  if (times && !asked) {
    const perUnit = secondsPerUnit(self);
    // A date says nothing of when to begin, and a slot or a cycle does.
    const origin = unit === 'seconds' ? times.first : 0;
    // Its records take time too, even if all have one stamp.
    const duration = span * perUnit + Math.max(file.content.largest, itemBits) * (sources / fullRate);
    return paced(origin, perUnit, 0, (times.last - origin) * perUnit, bits / duration);
  }
  const mean = asked || fullRate;
  // The stamps span the gaps between the records, which are one fewer than those.
  const length = (bits - bits / count) / mean;
  return span > 0 ? paced(times!.first, length / span, 0, length, mean) : paced(0, 0, 1 / mean, length, mean);
}

import type { Figure } from '../../../../description/kind.js';
import type { Dram } from '../properties.js';
import { missCeiling, peakRate, readLatency, refreshShare } from './ceilings.js';
import type { Device } from './device.js';
import { deviceOf } from './properties.js';

const VALUES: Record<string, (device: Device) => number | undefined> = {
  peak: (device) => peakRate(device) * device.width,
  miss_bandwidth: (device) => missCeiling(device) * device.width,
  hit_latency: (device) => (device.closedPage ? undefined : readLatency(device, 'open')),
  miss_latency: (device) => readLatency(device, device.closedPage ? 'closed' : 'other'),
  refresh_share: refreshShare,
};

const OWN: Record<string, Omit<Figure, 'value'>> = {
  hit_latency: { dimension: 'time', doc: 'With a `config` or a `preset`: a lone read of an open row.' },
  miss_latency: {
    dimension: 'time',
    doc: 'With a `config` or a `preset`: a lone read that opens its row, after closing another if pages stay open.',
  },
  refresh_share: {
    dimension: 'share',
    doc: 'With a `config` or a `preset`: the share of its time that a bank spends in refresh.',
  },
};

/** The figures of a `dram`: those of its device if it has one, and otherwise `plain`. */
export function withDeviceFigures(plain: Record<string, Figure<Dram>>): Record<string, Figure<Dram>> {
  const entries = Object.entries({ ...plain, ...OWN }).map(([name, figure]) => {
    const value = (self: Dram): number | undefined => {
      const device = deviceOf(self.values);
      return device ? VALUES[name]?.(device) : plain[name]?.value(self);
    };
    return [name, { ...figure, value }];
  });
  return Object.fromEntries(entries) as Record<string, Figure<Dram>>;
}

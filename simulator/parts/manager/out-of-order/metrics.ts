import type { Counter } from '../../../core/meter.js';
import type { Instance } from '../../../description/instance.js';
import type { Metric } from '../../../description/kind.js';
import type { Run } from '../../../description/testbed.js';
import type { Engine } from './engine.js';
import { dramOf, type Plan } from './plan.js';
import type { OutOfOrderValues } from './properties.js';
import { READ, WRITE } from './tables.js';

const stall = (cause: string): Metric => ({
  dimension: 'share',
  doc: `The share of the channels' slots that went unused ${cause}.`,
});

export const outOfOrderMetrics: Record<string, Metric> = {
  utilization: { dimension: 'share', doc: "The share of the channels' slots in which an access started." },
  bank_stalls: stall('because the banks of their ready accesses were busy'),
  operand_stalls: stall('while operations waited for a head, a tail or a free block'),
  order_stalls: stall('only because accesses may not pass each other'),
  accesses_per_segment: { dimension: 'number', doc: 'The DRAM accesses for each enqueue and dequeue together.' },
  write_occupancy: { dimension: 'number', doc: 'The mean number of entries in use in the write table.' },
  read_occupancy: { dimension: 'number', doc: 'The mean number of entries in use in the read table.' },
  write_peak: { dimension: 'number', doc: 'The most entries in use in the write table.' },
  read_peak: { dimension: 'number', doc: 'The most entries in use in the read table.' },
};

export function publish(self: Instance<OutOfOrderValues>, plan: Plan, engine: Engine, { meter, timeline }: Run): void {
  const { channels, stalls, peaks } = engine;
  const accesses: Counter = () => channels.accesses;
  const channelSlots: Counter = () => engine.slot * channels.count;
  meter.ratio(self, 'utilization', accesses, channelSlots);
  for (const cause of ['bank', 'operand', 'order'] as const)
    meter.ratio(self, `${cause}_stalls`, () => stalls[cause], channelSlots);
  meter.ratio(self, 'accesses_per_segment', accesses, () => engine.operations / 2);
  for (const [name, table] of Object.entries({ write: WRITE, read: READ })) {
    meter.ratio(
      self,
      `${name}_occupancy`,
      () => engine.entrySlots[table],
      () => engine.slot,
    );
    meter.peak(self, `${name}_peak`, () => {
      const peak = peaks[table];
      peaks[table] = 0;
      return peak;
    });
  }
  timeline?.busy(self, 'busy banks', { noun: 'bank', count: channels.banks }, (bank) =>
    channels.isBusy(bank, engine.slot - 1),
  );
  timeline?.levels(self, 'entries in use', ['write table', 'read table'], (table) => engine.tables.used[table]);
  const dram = dramOf(self);
  if (!dram) return;
  const seconds: Counter = () => channelSlots() * plan.slot;
  meter.ratio(dram, 'request_rate', accesses, seconds);
  meter.ratio(dram, 'bandwidth', () => accesses() * plan.values.block, seconds);
  meter.ratio(dram, 'utilization', () => accesses() * plan.channel.transfer, seconds);
}

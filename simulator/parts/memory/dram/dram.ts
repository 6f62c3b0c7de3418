import { exceeds } from '../../../description/compare.js';
import { formatLiteral } from '../../../description/format.js';
import type { Instance } from '../../../description/instance.js';
import { defineKind } from '../../../description/kind.js';
import { setTo, type Fix } from '../../../description/rule.js';
import { layoutMetrics } from '../layout/allocator.js';
import { memoryFigures, memoryMetrics, memoryRole, sizeFigure, type MemoryModel } from '../role.js';
import { memoryTestbed } from '../testbed.js';
import { drawDevice } from './device/draw.js';
import { withDeviceFigures } from './device/figures.js';
import { deviceModel } from './device/model.js';
import { deviceOf } from './device/properties.js';
import { drawDram } from './draw.js';
import { dramFigures } from './figures.js';
import { DramMemory } from './memory.js';
import { FASTEST_CLOCK, missCycles, properties, transferCycles, type DramValues } from './properties.js';
import { dramRules } from './rules.js';
import { dramTestbed } from './testbed.js';

/** A wider bus if that is enough, and otherwise a faster clock. */
function speedUp(self: Instance<DramValues>, requestRate: number): Fix | undefined {
  const { values } = self;
  for (let bus = 2 * values.bus; bus <= values.width; bus *= 2) {
    const ceiling = values.clock / transferCycles({ ...values, bus }, values.width);
    if (!exceeds(requestRate, ceiling)) return setTo(self, 'bus', formatLiteral(bus, 'size', 'up', 7));
  }
  const clock = requestRate * transferCycles(values, values.width);
  return clock > FASTEST_CLOCK ? undefined : setTo(self, 'clock', formatLiteral(clock, 'frequency', 'up'));
}

export const dram = defineKind({
  role: memoryRole,
  name: 'dram',
  doc:
    'A DRAM with one data bus and an open row in each bank. Alone, traffic with a `size` makes it the packet buffer ' +
    'of a network processor, where load 1 is half of the peak. With a `config` or a `preset` it is instead a ' +
    'real device, simulated command by command.',
  source: 'Hasan, Chandra and Vijaykumar, "Efficient Use of Memory Bandwidth to Improve Network Processor Throughput"',
  properties,
  figures: { ...memoryFigures, ...sizeFigure('dram'), ...withDeviceFigures(dramFigures) },
  metrics: {
    ...memoryMetrics,
    utilization: { dimension: 'share', doc: 'The share of cycles in which the bus moves data.' },
    row_hits: {
      dimension: 'share',
      doc: 'The share of accesses for which no row was opened. A prefetched row is a miss.',
    },
    read_delay: {
      dimension: 'time',
      doc: 'With a `config` or a `preset`: the `delay` of reads.',
      followsBacklog: true,
    },
    write_delay: {
      dimension: 'time',
      doc: 'With a `config` or a `preset`: the `delay` of writes, which ends when their data has reached the chips.',
      followsBacklog: true,
    },
    batch_size: { dimension: 'number', doc: 'The mean number of accesses in a batch.' },
    write_rows: { dimension: 'number', doc: 'The distinct rows among 16 consecutive writes.' },
    read_rows: { dimension: 'number', doc: 'The distinct rows among 16 consecutive reads.' },
    ...layoutMetrics,
    packet_throughput: { dimension: 'rate', doc: 'For packets alone: the rate at which they leave.' },
    packet_delay: {
      dimension: 'time',
      doc: 'For packets alone: the mean time from arrival to the last read.',
      followsBacklog: true,
    },
    packet_loss: { dimension: 'share', doc: 'For packets alone: the share that found 64 others waiting for a thread.' },
  },
  rules: dramRules,
  worth: ({ values }) => ({ cycles: { value: deviceOf(values)?.period ?? 1 / values.clock, dimension: 'time' } }),
  testbed: (self) => (deviceOf(self.values) ? memoryTestbed(self) : dramTestbed(self)),
  draw(self, sketch) {
    const device = deviceOf(self.values);
    return device ? drawDevice(self, device, sketch) : drawDram(self, sketch);
  },
  model(self): MemoryModel {
    const { values } = self;
    const device = deviceOf(values);
    if (device) return deviceModel(self, device);
    const transfer = transferCycles(values, values.width);
    const ceiling = values.clock / transfer;
    const model: MemoryModel = {
      ceiling,
      nominalRate: ceiling,
      clocked: true,
      size: values.size,
      latency: (transfer + missCycles(values)) / values.clock,
      width: values.width,
      partitions: 1,
      partitionCeiling: ceiling,
      raiseCeiling: (requestRate) => speedUp(self, requestRate),
      start: (run, client) => new DramMemory({ self, model, run, client }),
    };
    return model;
  },
});

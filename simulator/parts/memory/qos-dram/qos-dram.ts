import { exceeds } from '../../../description/compare.js';
import { formatLiteral } from '../../../description/format.js';
import type { Instance } from '../../../description/instance.js';
import { defineKind } from '../../../description/kind.js';
import { setTo, type Fix } from '../../../description/rule.js';
import { layoutMetrics } from '../layout/allocator.js';
import { memoryFigures, memoryMetrics, memoryRole, sizeFigure, type MemoryModel } from '../role.js';
import { drawQosDram } from './draw.js';
import { qosFigures } from './figures.js';
import { QosMemory } from './memory.js';
import {
  bankSlots,
  FASTEST_CLOCK,
  groupCeiling,
  MOST_GROUPS,
  properties,
  slotRate,
  type QosValues,
} from './properties.js';
import { qosRules } from './rules.js';
import { qosCurves, qosMetrics } from './tally.js';
import { qosTestbed } from './testbed.js';

/** More groups. Beyond their limit a faster clock, which helps only if the row cycle shrinks with it. */
function speedUp(self: Instance<QosValues>, requestRate: number): Fix | undefined {
  const { values } = self;
  for (let groups = 2 * values.groups; groups <= MOST_GROUPS; groups *= 2) {
    if (!exceeds(requestRate, groups * groupCeiling(values))) return setTo(self, 'groups', groups);
  }
  const clock = (values.clock * requestRate) / (values.groups * groupCeiling(values));
  if (clock > FASTEST_CLOCK || values.row_cycle.dimension === 'time') return undefined;
  return setTo(self, 'clock', formatLiteral(clock, 'frequency', 'up'));
}

export const qosDram = defineKind({
  role: memoryRole,
  name: 'qos_dram',
  doc:
    'A packet memory that hashes cells over groups of DRAM banks, reorders them in short FIFOs, and steers the ' +
    'weights of its classes by how many of their cells are late. Load 1 is a request for every slot of every group.',
  source: 'Lee and Chung, "Scalable QoS-Aware Memory Controller for High-Bandwidth Packet Memory"',
  properties,
  figures: { ...memoryFigures, ...sizeFigure('dram'), ...qosFigures },
  metrics: {
    ...memoryMetrics,
    utilization: { dimension: 'share', doc: "The share of the groups' slots in which a request is issued." },
    ...qosMetrics,
    ...layoutMetrics,
  },
  curves: qosCurves,
  rules: qosRules,
  // Inside a switch, a slot stays the switch's.
  worth: ({ values, parent }) => ({
    cycles: { value: 1 / values.clock, dimension: 'time' },
    ...(parent ? {} : { slots: { value: 1 / slotRate(values), dimension: 'time' } }),
  }),
  testbed: qosTestbed,
  draw: drawQosDram,
  model(self): MemoryModel {
    const { values } = self;
    const ceiling = values.groups * groupCeiling(values);
    const model: MemoryModel = {
      ceiling,
      nominalRate: values.groups * slotRate(values),
      clocked: true,
      size: values.size,
      latency: bankSlots(values) / slotRate(values),
      width: values.width,
      partitions: 1,
      partitionCeiling: ceiling,
      raiseCeiling: (requestRate) => speedUp(self, requestRate),
      start: (run, client) => new QosMemory({ self, model, run, client }),
    };
    return model;
  },
});

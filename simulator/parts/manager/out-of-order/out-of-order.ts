import { defineKind } from '../../../description/kind.js';
import { managerFigures, managerMetrics, managerRole, type ManagerModel } from '../role.js';
import { managerTestbed } from '../testbed.js';
import { workloadRules } from '../workload.js';
import { drawOutOfOrder } from './draw.js';
import { Engine } from './engine.js';
import { outOfOrderFigures } from './figures.js';
import { raiseCeiling } from './fixes.js';
import { outOfOrderMetrics, publish } from './metrics.js';
import { capacityOf, ceilingOf, planOf } from './plan.js';
import { properties } from './properties.js';
import { rateRules } from './rate-rules.js';
import { structureRules } from './structure-rules.js';

export const outOfOrder = defineKind({
  role: managerRole,
  name: 'out_of_order',
  doc: 'Per-flow queues whose data and pointers are both in DRAM. It reorders the accesses round busy banks, so its throughput is statistical and backs no hard guarantee.',
  source:
    'Nikologiannis and Katevenis, "Efficient Per-Flow Queuing in DRAM at OC-192 Line Rate using Out-of-Order Execution Techniques"',
  properties,
  figures: { ...managerFigures, ...outOfOrderFigures },
  metrics: { ...managerMetrics, ...outOfOrderMetrics },
  rules: [...structureRules, ...rateRules, ...workloadRules],
  worth: (self) => ({
    cycles: { value: 1 / self.values.clock, dimension: 'time' },
    ...(self.parent ? {} : { slots: { value: planOf(self).slot, dimension: 'time' } }),
  }),
  // Its own `dram_bits` has the memory of every channel.
  copiesOf: () => 0,
  testbed: managerTestbed,
  draw: drawOutOfOrder,
  model(self): ManagerModel {
    const plan = planOf(self);
    const access = plan.latencySlots * plan.slot;
    return {
      flows: self.values.flows,
      capacity: capacityOf(plan),
      segment: plan.payload,
      storesBodies: true,
      ceiling: ceilingOf(plan),
      latency: { enqueue: self.values.header_delay + self.values.header_jitter / 2 + access, dequeue: access },
      lineRate: self.values.line_rate,
      raiseCeiling: (segmentRate) => raiseCeiling(self, segmentRate),
      start(run, client) {
        const engine = new Engine(plan, client, run.random(self, 'blocks'), run.random(self, 'headers'));
        publish(self, plan, engine, run);
        return engine;
      },
    };
  },
});

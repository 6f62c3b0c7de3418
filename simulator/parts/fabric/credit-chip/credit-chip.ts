import { sum } from '../../../description/compare.js';
import { defineKind } from '../../../description/kind.js';
import { CREDIT_CHIP_THESIS } from '../../link-scheduler/binary-wrr/shares.js';
import { fabricRole, type FabricModel } from '../role.js';
import { Chip } from './chip.js';
import { circuitRules } from './circuit-rules.js';
import { asksForPool } from './circuits.js';
import { drawChip } from './draw.js';
import { chipGap } from './enforcement.js';
import { figures } from './figures.js';
import { hardwareRules } from './hardware-rules.js';
import { planOf } from './plan.js';
import { properties } from './properties.js';
import { metrics } from './tally.js';
import { fastestTransit, USUAL_ROUND_TRIP, WORST_ROUND_TRIP } from './timing.js';

export const creditChip = defineKind({
  role: fabricRole,
  name: 'credit_chip',
  doc: 'A shared-buffer chip with credits for each circuit, priority classes and weighted round robin, run clock by clock. A group is a circuit from each of its ingresses.',
  source: CREDIT_CHIP_THESIS,
  properties,
  figures,
  metrics,
  rules: [...hardwareRules, ...circuitRules],
  worth: (self) => ({ cycles: { value: 1 / self.values.clock, dimension: 'time' } }),
  draw: drawChip,
  model(self): FabricModel {
    const { values } = self;
    const plan = planOf(self);
    const slotsPerCellTime = plan ? plan.timing.cellTime / plan.timing.clocksPerSlot : 1;
    return {
      queuesAt: 'fabric',
      ingressQueues: 'a queue for each circuit',
      latency: plan ? fastestTransit(plan.timing, values) / plan.timing.clocksPerSlot : 0,
      grain: 1,
      paced: true,
      takesBursts: true,
      circuits: true,
      ceiling: plan && sum(plan.host.rates.map((_, port) => plan.carried(port))),
      credits: {
        window: values.window.value,
        exempts: (group) => !values.pool_credits && asksForPool(values, group),
        roundTrip: { usual: USUAL_ROUND_TRIP * slotsPerCellTime, worst: WORST_ROUND_TRIP * slotsPerCellTime },
      },
      unenforced: (clause) => chipGap(self, clause),
      start: (socket) => new Chip(self, plan!.allocation, socket),
    };
  },
});

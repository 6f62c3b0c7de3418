import { defineKind } from '../../../description/kind.js';
import { managerRole, type ManagerModel } from '../role.js';
import { lineSlot } from '../testbed.js';
import { workloadRules } from '../workload.js';
import { CELL, cellsOfPacket, PAYLOAD } from './aal5.js';
import { arrivalOf, pairCycles } from './budget.js';
import { drawMuqpro } from './draw.js';
import { figures } from './figures.js';
import { Found, Op } from './instructions.js';
import { cyclesOnce } from './issue-logic.js';
import { usableCells } from './layout.js';
import { curves, metrics } from './metrics.js';
import { optionRules } from './option-rules.js';
import { PortManager } from './port-manager.js';
import { clockOf, properties, type Muqpro } from './properties.js';
import { fasterClock, rateRules } from './rate-rules.js';
import { sizeRules } from './size-rules.js';
import { muqproTestbed } from './testbed.js';
import { timingOf } from './variants.js';

function modelOf(self: Muqpro): ManagerModel {
  const { values } = self;
  const [clock, timing] = [clockOf(values), timingOf(values)];
  return {
    flows: values.queues,
    capacity: usableCells(values),
    segment: PAYLOAD,
    storesBodies: false,
    ceiling: clock / pairCycles(values),
    latency: {
      enqueue: cyclesOnce(timing, arrivalOf(values)) / clock,
      dequeue: timing.lengths[Op.dequeue]![Found.one] / clock,
    },
    lineRate: (values.link_rate * PAYLOAD) / CELL,
    segmentsOf: cellsOfPacket,
    raiseCeiling: (cellRate) => fasterClock(self, (each) => (cellRate * pairCycles(each)) / clockOf(each)),
    start: (run, client) => new PortManager(self, run, client),
  };
}

export const muqpro = defineKind({
  role: managerRole,
  name: 'muqpro',
  doc: 'Linked-list queues of cells in a pointer memory, run by eight instructions in hardware or software. It moves only pointers.',
  source: 'Karakonstantis, "Efficient Memory Management for high-speed ATM networks"',
  properties,
  figures,
  metrics,
  curves,
  rules: [...workloadRules, ...optionRules, ...sizeRules, ...rateRules],
  worth: (self) => ({ ...lineSlot(self), cycles: { value: 1 / clockOf(self.values), dimension: 'time' } }),
  draw: drawMuqpro,
  model: (self) => modelOf(self as Muqpro),
  testbed: muqproTestbed,
});

import { defineKind } from '../../../description/kind.js';
import { matcherRole, type MatcherModel } from '../role.js';
import { HungrySatisfiedArbiter } from './arbiter.js';
import {
  egressBelowTransfer,
  fractionalSpeedup,
  lowSpeedup,
  needsAllocator,
  smallEgressBuffer,
  sufficientEgressCells,
} from './rules.js';

export const hsa = defineKind({
  role: matcherRole,
  name: 'hsa',
  doc: 'Keeps rate guarantees under overload: queues with credit (hungry) are matched before those without (satisfied).',
  source:
    'Balakrishnan, Devadas, Ehlert and Arvind, "Rate Guarantees and Overload Protection in Input-Queued Switches"',
  properties: {},
  figures: {
    egress_buffer_needed: {
      dimension: 'cells',
      doc: 'The egress buffer that is sufficient for the guarantees: ports x speedup.',
      value: sufficientEgressCells,
    },
  },
  rules: [fractionalSpeedup, lowSpeedup, egressBelowTransfer, smallEgressBuffer, needsAllocator],
  draw: (self, sketch) => sketch.block(self, { lines: ['hungry, then satisfied'] }),
  model(self): MatcherModel {
    const sufficient = sufficientEgressCells(self);
    return {
      queuePerGroup: true,
      speedupWidensTransfers: true,
      enforces: ['guarantee'],
      egressBuffer: sufficient && 2 * sufficient,
      start: (socket) => new HungrySatisfiedArbiter(socket),
    };
  },
});

import { defineKind } from '../../description/kind.js';
import { shufflePorts } from '../switch/fair-order.js';
import { switchRole } from '../switch/role.js';
import { firstComeGap } from './first-come.js';
import { fabricRole, type FabricModel } from './role.js';

export const outputQueued = defineKind({
  role: fabricRole,
  name: 'output_queued',
  doc: 'The ideal: every cell reaches its egress queue in the slot in which it arrives.',
  properties: {},
  figures: {
    memory_bandwidth: {
      dimension: 'rate',
      doc: 'What the memory of one egress must sustain: a write from every ingress, and its own read.',
      value(self) {
        const host = self.enclosing(switchRole);
        return host && host.capacity + Math.max(...host.rates);
      },
    },
  },
  draw: (self, sketch) => sketch.block(self, { lines: ['no contention'] }),
  model: (self): FabricModel => ({
    queuesAt: 'egress',
    latency: 0,
    grain: 1,
    takesBursts: true,
    unenforced: (clause) => firstComeGap(self, clause),
    start({ datapath, egressBuffer }) {
      const random = datapath.run.random(self);
      return {
        held: 0,
        step(arrivals, crossed) {
          // In port order, the low ports would always get the last places of a full buffer.
          if (egressBuffer.bounded) shufflePorts(arrivals, datapath.cells.input, random);
          for (let index = 0; index < arrivals.length; index++) crossed.push(arrivals.items[index]);
        },
      };
    },
  }),
});

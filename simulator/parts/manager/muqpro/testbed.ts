import { exceeds } from '../../../description/compare.js';
import { formatQuantity, plural } from '../../../description/format.js';
import type { Instance } from '../../../description/instance.js';
import type { MemoryView, Testbed } from '../../../description/testbed.js';
import { trafficModels, type Traffic } from '../../traffic/role.js';
import { managerTestbed } from '../testbed.js';
import { cellsOfPacket, LONGEST_PACKET, PAYLOAD } from './aal5.js';
import { Board } from './board.js';
import { programOf, segmentationCycles } from './budget.js';
import { connectionsFor } from './input-links.js';
import { cyclesRepeated } from './issue-logic.js';
import { overlapIn, regionsOf, sharesOneSram, usableCells } from './layout.js';
import { connectionsOf } from './mapping.js';
import { clockOf, schedules, type Muqpro } from './properties.js';
import { timingOf } from './variants.js';

/** The most cells in a second that the workload can pass, whatever the traffic. */
function ceilingOf({ values, model }: Muqpro): number {
  if (schedules(values)) {
    const outputs = (values.outputs * (values.drain ?? model.lineRate)) / PAYLOAD;
    return outputs === 0 ? Infinity : Math.min(model.ceiling, outputs);
  }
  if (values.workload === 'program') return clockOf(values) / cyclesRepeated(timingOf(values), programOf(values));
  return values.workload === 'segmentation' ? clockOf(values) / segmentationCycles(values, Infinity) : Infinity;
}

function viewOf(self: Muqpro, traffic: Traffic): MemoryView {
  const { values } = self;
  const used = Math.min(values.priorities, connectionsOf(values));
  const unused: MemoryView['unused'] = { writes: 'every cell is enqueued and dequeued' };
  if ((traffic.class ?? 0) >= used) unused.class = `no connection has a priority beyond ${used - 1}`;
  const targets = { count: connectionsFor(values, traffic).count, noun: 'flow' } as const;
  return { ceiling: ceilingOf(self), targets, targetCeiling: Infinity, unused };
}

/** Rules see the manager and not its traffic, so what does not go together is said with the results. */
function* remarksOn({ values }: Muqpro, traffic: Traffic[], cellsPerTick: number): Iterable<string> {
  if (exceeds(cellsPerTick, values.inputs)) {
    const asked = formatQuantity(cellsPerTick / values.inputs, 'share');
    yield `The traffic asks each input for ${asked} of its rate, and only what the link carries counts as offered.`;
  }
  const longest = Math.max(1, ...traffic.flatMap(({ packets }) => packets?.sizes.map(cellsOfPacket) ?? []));
  if (values.workload === 'reassembly' && longest > usableCells(values)) {
    yield `Packets of ${plural(longest, 'cell')} cannot be reassembled in ${plural(usableCells(values), 'slot')}.`;
  }
  if (sharesOneSram(values) && overlapIn(regionsOf(values))) {
    yield 'The regions at `bases` overlap, so the run put them one after the other.';
  }
}

export function muqproTestbed(self: Muqpro): Testbed {
  const common = { ...managerTestbed(self), longestPacket: { bits: LONGEST_PACKET, limit: 'AAL-5' } };
  if (self.values.workload === 'queues') return common;
  return {
    ...common,
    offeredPerTick(traffic, item) {
      const carried = Math.min(1, self.values.inputs / common.offeredPerTick(traffic, 'cells'));
      return carried * common.offeredPerTick(traffic, item);
    },
    seenBy: (traffic: Instance) => viewOf(self, traffic.model as Traffic),
    start(run, parts) {
      const traffic = trafficModels(parts);
      return new Board(self, run, traffic, [...remarksOn(self, traffic, common.offeredPerTick(parts, 'cells'))]);
    },
  };
}

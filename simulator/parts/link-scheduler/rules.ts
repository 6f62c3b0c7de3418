import { formatLiteral, plural } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { remove, setTo, type Rule } from '../../description/rule.js';
import { guaranteeOf } from '../group/group.js';
import { switchRole } from '../switch/role.js';
import type { LinkSchedulerModel } from './role.js';

type LinkSchedulerRule = Rule<Instance<unknown, LinkSchedulerModel>>;

const schedulerWithoutChoice: LinkSchedulerRule = {
  id: 'scheduler_without_choice',
  severity: 'warning',
  doc: 'The fabric brings an egress no more than its link sends, so no queue forms for the link scheduler to choose from.',
  cure: 'Give the fabric a speedup, so that cells queue at the egress, or remove the link scheduler.',
  *check(self) {
    const host = self.enclosing(switchRole);
    if (!host?.fabric.model.paced || host.rates.some((rate) => rate !== host.rates[0])) return;
    const { fabric, groups, egress } = host;
    const shapes = self.model.enforces.includes('ceiling') && fabric.model.unenforced('ceiling');
    if (fabric.model.sharedBuffer || (shapes && groups.some(({ sla }) => sla && sla.ceiling < Infinity))) return;
    yield {
      at: { part: egress, property: 'scheduler' },
      message: `${fabric.kind.name} brings an egress at most 1 cell in a slot, which its link sends at once, so ${self.kind.name} has nothing to choose from`,
      fixes: [
        ...('speedup' in fabric.kind.properties ? [setTo(fabric, 'speedup', 2)] : []),
        remove(egress, 'scheduler'),
      ],
    };
  },
};

const noRoomForGuarantees: LinkSchedulerRule = {
  id: 'no_room_for_guarantees',
  severity: 'warning',
  doc: 'Half of an egress buffer is less than a cell for each guaranteed group of its port, so a flood can lock them out.',
  formula: 'egress buffer ≥ 2 × guaranteed groups of the port, in cells',
  cure: 'Enlarge the egress buffer.',
  *check(self) {
    const host = self.enclosing(switchRole);
    if (!host || !self.model.enforces.includes('guarantee') || host.fabric.model.egressBuffer !== undefined) return;
    const sold = host.rates.map(() => 0);
    for (const group of host.groups) if (guaranteeOf(group) > 0) sold[group.to]++;
    const port = sold.findIndex((groups, each) => host.egress.model.bufferCells(each) < 2 * groups);
    if (port < 0) return;
    const size = formatLiteral(2 * Math.max(...sold) * host.cell, 'size', 'up', 6);
    yield {
      at: { part: host.egress, property: 'buffer' },
      message: `port ${port} holds ${plural(host.egress.model.bufferCells(port), 'cell')}, and needs ${2 * sold[port]} to keep a place for each of ${plural(sold[port], 'guaranteed group')}`,
      fixes: [setTo(host.egress, 'buffer', size, `enlarge the egress buffer to ${size}`)],
    };
  },
};

/** The rules of every link scheduler that tells groups apart. */
export const linkSchedulerRules = [schedulerWithoutChoice, noRoomForGuarantees];

import { remove, type Rule } from '../../../description/rule.js';
import { switchRole } from '../../switch/role.js';
import type { FabricModel } from '../role.js';

export const egressIsShared: Rule = {
  id: 'egress_is_shared',
  severity: 'warning',
  doc: 'The egress is given a buffer or memory of its own, but its queues are in a buffer that the ports share.',
  cure: "Remove the property from the egress, and size the fabric's buffer instead.",
  *check(self) {
    const egress = self.enclosing(switchRole)?.egress;
    const { sharedBuffer } = self.model as FabricModel;
    // Behind an array of modules, cells may still wait for a memory of the egress.
    if (!egress || (!sharedBuffer && egress.model.stores)) return;
    const effect = sharedBuffer ? 'has no effect' : 'holds only packets that have been reassembled';
    for (const property of sharedBuffer?.memory ? ['buffer', 'memory'] : ['buffer']) {
      if (!(property in egress.part.sources)) continue;
      yield {
        at: { part: egress, property },
        message: `the egress queues are in the ${property} of ${self.kind.name}, so this one ${effect}`,
        fixes: [remove(egress, property)],
      };
    }
  },
};

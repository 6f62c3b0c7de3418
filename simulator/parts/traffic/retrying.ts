import { NONE } from '../../core/arrays.js';
import { defineKind } from '../../description/kind.js';
import { addressesOf } from '../memory/testbed.js';
import { trafficRole } from './role.js';
import { Source } from './source.js';
import { waitingModel, waitingProperties, waitingRules } from './waiting.js';
import { takingRequests } from './suits.js';

export const retrying = defineKind({
  role: trafficRole,
  name: 'retrying',
  suits: takingRequests,
  doc:
    'On a memory: one request at each turn. One that finds no room is not lost, but offered again at the next turn, ' +
    'so the memory sets the pace.',
  properties: waitingProperties,
  rules: waitingRules(['size']),
  model: (self) =>
    waitingModel(self, 1, (traffic, target) => {
      const { run, model } = target;
      const draws = run.random(self, 'addresses');
      const addresses = addressesOf(traffic, target, draws);
      const untimed = { load: 0, slotted: false, ticksPerItem: 1, tick: 1 };
      const partitions = new Source(traffic, run.random(self), untimed, traffic.pattern.spread(0, model.partitions));
      let [address, write] = [NONE, false];
      return (door) => {
        if (address === NONE) {
          address = addresses(partitions.emit());
          write = traffic.writes > 0 && draws.uniform() < traffic.writes;
        }
        if (door.offer(address, write)) address = NONE;
      };
    }),
});

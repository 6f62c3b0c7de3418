import { around } from '../../core/statistics.js';
import type { Testbed } from '../../description/testbed.js';
import { switchTestbed } from '../switch/testbed.js';
import { networkBottleneck } from './loads.js';
import type { Network } from './role.js';
import { NetworkSimulation } from './running/simulation.js';

export function networkTestbed(network: Network): Testbed {
  const asSwitch = switchTestbed(network.outside);
  const { item, slotted, tick, replays, offeredPerTick } = asSwitch;
  const { path } = network.instance;
  return {
    item,
    slotted,
    tick,
    replays,
    offeredPerTick,
    start: (run, traffic) => new NetworkSimulation(network, run, traffic),
    bottleneck: (congestion) => networkBottleneck(network, congestion),
    judge(estimates, seconds, traffic) {
      if (estimates.get(`${path}.deadlocks`)!.value === 0) return asSwitch.judge!(estimates, seconds, traffic);
      // What was measured before a deadlock would pass for the behaviour of the design.
      for (const key of [...estimates.keys(), `${path}.sla_misses`]) {
        if (key !== `${path}.deadlocks`) estimates.set(key, around(NaN, 0));
      }
      const clauses = [{ clause: 'deadlock', outcome: 'undecided', text: 'the run ended in a deadlock' } as const];
      return network.circuits.flatMap(({ instance, sla }) =>
        sla ? { part: instance.path, outcome: 'undecided', clauses } : [],
      );
    },
  };
}

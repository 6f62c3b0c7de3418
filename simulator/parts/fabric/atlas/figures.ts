import type { Figure } from '../../../description/kind.js';
import type { Dimension } from '../../../description/units.js';
import { sum } from '../../../description/compare.js';
import { treeLevels } from './block/enforcer.js';
import { MEMORIES } from './block/memory-ports.js';
import {
  accessesOf,
  bitsOf,
  busyCycles,
  controlBits,
  flowRate,
  MEMORY_TITLES,
  planOf,
  portsNeeded,
  type Plan,
} from './plan.js';
import type { Atlas } from './properties.js';

function figure(dimension: Dimension, doc: string, read: (plan: Plan) => number): Figure<Atlas> {
  return {
    dimension,
    doc,
    value(self) {
      const plan = planOf(self);
      return plan && read(plan);
    },
  };
}

export function enforcerLevels({ self, places }: Plan): number {
  const { enforcer_circuit: circuit, fan_in: fanIn } = self.values;
  return { tree: treeLevels(places, fanIn), ripple: 2 * places, alternating_ripple: places }[circuit];
}

export const figures: Record<string, Figure<Atlas>> = {
  control_bits: { ...figure('size', 'The bits of the five memories of the block.', controlBits), bill: 'sram' },
  buffer_bits: {
    ...figure('size', 'The bits of the cells in the shared buffer.', ({ places, host }) => places * host.cell),
    bill: 'sram',
  },
  queues: figure(
    'number',
    'The ready queues: classes x (links + the control port + multicast).',
    (plan) => plan.queues,
  ),
  flow_groups: figure('number', 'The flow groups that `flow_bits` can name.', ({ self }) => 2 ** self.values.flow_bits),
  cell_time: figure(
    'time',
    'The time of `cycles_per_cell`: the least between two cells of a link.',
    ({ self, cyclesPerCell }) => cyclesPerCell / self.values.clock,
  ),
  cycles_available: figure('cycles', 'The clock cycles in a slot.', ({ self, host }) => self.values.clock * host.slot),
  cycles_per_cell_needed: figure(
    'cycles',
    'The cycles for the cells or the credits of all links, and one to spare.',
    (plan) => busyCycles(plan) + 1,
  ),
  clock_needed: figure(
    'frequency',
    'The clock at which `cycles_per_cell` fit in a slot.',
    ({ host, cyclesPerCell }) => cyclesPerCell / host.slot,
  ),
  aggregate_rate: figure(
    'rate',
    'The rate of all links, in and out together.',
    ({ host, links }) => 2 * sum(host.rates.slice(0, links)),
  ),
  flow_rate: {
    ...figure('rate', 'The most that one credit lets a flow group send, on the port where that is least.', (plan) =>
      Math.min(...plan.host.rates.map((_, port) => flowRate(plan, port))),
    ),
    hint: { after: 'round_trip' },
  },
  enforcer_levels: figure(
    'number',
    'The levels of logic in the enforcer: those of its trees, or the gates of its chain.',
    enforcerLevels,
  ),
  static_enforcers: figure('number', 'The static enforcers that it is built from.', ({ enforcer }) =>
    enforcer === 'static' ? 1 : 2,
  ),
  ...Object.fromEntries(
    MEMORIES.flatMap((memory): [string, Figure<Atlas>][] => {
      const title = MEMORY_TITLES[memory];
      return [
        [`${memory}_bits`, figure('size', `The bits of ${title}.`, (plan) => bitsOf(plan, memory))],
        [
          `${memory}_accesses`,
          figure('number', `The accesses to ${title} in a cell time at full load.`, (plan) => accessesOf(plan, memory)),
        ],
        [
          `${memory}_ports_needed`,
          figure('number', `The fewest ports of ${title} that can make them.`, (plan) => portsNeeded(plan, memory)),
        ],
      ];
    }),
  ),
};

import type { Instance } from '../../../description/instance.js';
import { choice, defaulted, integer, optional, quantity, type Values } from '../../../description/property.js';
import { lossProperties } from '../loss-target.js';
import { MOST_STAGES } from './topology.js';

/** What both networks have. */
export const networkProperties = {
  stages: optional(
    integer({ min: 1, max: MOST_STAGES }),
    'The columns of nodes. A cell that is still inside after the last is lost.',
    '`stages_needed`, or the limit if no number of stages is proven',
  ),
  nodes: defaulted(
    choice({
      crossbar: 'Grants every output that is asked for.',
      banyan: 'Made of 2 x 2 elements: a quarter of the crosspoints, and conflicts inside a 4 x 4 node.',
    }),
    'crossbar',
    'How a node is built. A 2 x 2 node routes alike either way, and only `crosspoints` differs.',
  ),
  contention: defaulted(
    choice({
      closest_first: 'The cell with the fewest hops to go.',
      random: 'Any of them.',
      fixed_order: 'The cell on the lowest input. Losers take the lowest free output.',
      farthest_first: 'The cell with the most hops to go.',
    }),
    'closest_first',
    'Which of the cells that ask for one output gets it.',
  ),
  mode: defaulted(
    choice({
      packet: 'Every cell finds its own way.',
      circuit: 'A probe finds a way, which is held while the ingress keeps sending to that egress.',
    }),
    'packet',
    'What is routed.',
  ),
  header: optional(quantity('size'), 'The room for the routing tag in the header of a cell.', 'not checked'),
  ...lossProperties,
};

/** What the second plane adds. */
export const dualProperties = {
  configuration: defaulted(
    choice({
      single: 'Each plane is as wide as the switch, and a cell enters either at random.',
      double: 'Each plane serves half of the ports: half the nodes, at twice the load.',
    }),
    'single',
    'How the ports are attached to the two planes.',
  ),
  walk: defaulted(
    choice({
      basic: 'Adds a correcting hop, or starts afresh if the tag is full. Cells may finish at any stage.',
      unbounded: 'Always adds a correcting hop. Cells finish at every second stage.',
      penalty: 'Costs 2 x `penalty` stages, so cells finish only that many stages apart.',
    }),
    'basic',
    'What a deflection does to the tag.',
  ),
  penalty: defaulted(integer({ min: 1, max: 16 }), 1, 'With `walk = penalty`, the deflections that each counts as.'),
};

export type Network = Instance<Values<typeof networkProperties> & Partial<Values<typeof dualProperties>>>;

import type { Instance } from '../../../description/instance.js';
import { choice, defaulted, integer, optional, part, quantity, type Values } from '../../../description/property.js';
import { MOST_MEMORIES, placementRole } from './placement.js';

export const properties = {
  memories: optional(
    integer({ min: 1, max: MOST_MEMORIES }),
    'The memories that all ports share. With pipelined placement each is one row.',
    '`memories_needed`',
  ),
  emulation: defaulted(
    choice({
      exact: 'Claims to act as an output-queued switch under any traffic.',
      best_effort: 'Accepts that a placement fails now and then.',
    }),
    'exact',
    'What the design claims. The checker holds it to that; the mechanism is the same.',
  ),
  placement: defaulted(part(placementRole), 'sequential', placementRole.doc),
  horizon: optional(
    integer({ min: 1, max: 1e9 }, 'slots'),
    'How far ahead a departure may lie. A cell that would wait longer is dropped before placement.',
    'unbounded',
  ),
  access_time: optional(
    quantity('time'),
    'The random access time of one port of a memory.',
    'as fast as the placement asks',
  ),
  header: optional(
    quantity('size'),
    'What is stored of each cell if only headers go through the memories.',
    'not counted',
  ),
};

export type ParallelMemory = Instance<Values<typeof properties>>;

import type { Instance } from '../../../description/instance.js';
import { choice, defaulted, flag, integer, list, optional, part, type Values } from '../../../description/property.js';
import { allocatorRole } from './allocator/role.js';

export const properties = {
  allocator: optional(
    part(allocatorRole),
    allocatorRole.doc,
    "each queue earns a fixed, equal part of its group's guarantee, and weights play no part",
  ),
  priority_classes: optional(
    list(integer({ min: 0 })),
    'Delay-sensitive classes. The hungry queues of each are a tier, matched in this order before the other hungry ones.',
    'one hungry tier',
  ),
  tie_break: defaulted(
    choice({
      least_recent: 'The pair whose queue was served longest ago.',
      random: 'A new random order in each slot.',
      fixed: 'The lowest ingress, and then the lowest egress.',
    }),
    'least_recent',
    'Which port pair of a tier is matched first.',
  ),
  gate: defaulted(flag, true, 'Whether satisfied queues may fill only 1 / speedup of an egress buffer.'),
  short_queues: defaulted(
    choice({
      wait: 'It waits for more cells, or until all traffic has stopped.',
      last: 'It may use ports that all other queues leave free.',
    }),
    'wait',
    'What a queue does that holds fewer than `speedup` cells.',
  ),
};

export type Hsa = Instance<Values<typeof properties>>;

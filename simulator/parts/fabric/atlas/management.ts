import type { Instance } from '../../../description/instance.js';
import { defineKind, type Role } from '../../../description/kind.js';
import { amount, choice, defaulted, integer, optional, required, type Values } from '../../../description/property.js';
import { COMMANDS } from './block/commands.js';

const properties = {
  command: required(choice(COMMANDS), 'The memory and the access.', 'head_tail_read'),
  address: defaulted(
    integer({ min: 0 }),
    0,
    'A place of the buffer or, in the head-tail file, a queue: class x (links + 2) + output.',
  ),
  data: optional(integer({ min: 0, max: 2 ** 45 }), 'What is written.', 'the word is written back as it is'),
  start: optional(
    amount(['time', 'slots', 'cycles'], { min: 0 }),
    'When it is first issued.',
    'at the start of the run',
  ),
  every: optional(amount(['time', 'slots', 'cycles']), 'The time from one issue to the next.', 'it is issued once'),
};

export type Management = Instance<Values<typeof properties>>;

export const managementRole: Role<Management> = {
  name: 'management',
  keyword: 'management',
  noun: 'a management command',
  doc: 'An access to a memory of `atlas`, made when the pipelines leave its port idle. One is outstanding at a time.',
  single: true,
};

export const management = defineKind({
  role: managementRole,
  name: 'management',
  doc: managementRole.doc,
  properties,
  metrics: {
    served: { dimension: 'number', doc: 'How often it was served in the whole run.' },
    wait: { dimension: 'cycles', doc: 'Its mean wait for the port, in the whole run.' },
    wait_max: { dimension: 'cycles', doc: 'Its longest wait for the port, one that has not ended included.' },
    word: { dimension: 'number', doc: 'What the word held when it was last served.' },
  },
  model: (self) => self,
});

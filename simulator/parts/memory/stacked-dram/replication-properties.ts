import type { Instance } from '../../../description/instance.js';
import {
  choice,
  defaulted,
  integer,
  list,
  optional,
  quantity,
  required,
  type Values,
} from '../../../description/property.js';
import { MOST_VAULTS, pollTime, type ReplicationModel } from './properties.js';

export const replicationProperties = {
  window: defaulted(
    integer({ min: 1, max: 1e9 }, 'requests'),
    1000,
    'After this many arrivals the partitions are compared, and their counts cleared.',
  ),
  threshold: optional(
    list(integer({ min: 0, max: 1e9 }, 'requests')),
    'A partition with more arrivals in a window is hot. A rising list makes steps, one for each value of `vaults`.',
    'halfway between an even share of the window and all of it',
  ),
  vaults: optional(
    list(integer({ min: 1, max: MOST_VAULTS })),
    "The vaults in which the hot partition takes the coldest one's bank, or a rising list of steps.",
    'half of them',
  ),
  copy_time: required(quantity('time', { min: 0, max: 1e6 }), 'The time to copy one bank.', '10 us'),
  quiesce: defaulted(
    choice({
      wait: 'Waits until the vault happens to be idle, as the patent has it. Under overload that is never.',
      drain: 'Bars new accesses to the vault, and waits for those under way.',
    }),
    'wait',
    'How a vault is brought to rest before it is copied.',
  ),
  poll: defaulted(pollTime, 0, 'How often it looks whether a vault is idle. With 0 it is told at once.'),
  hot_lifetime: optional(quantity('time'), 'The shortest hot spot that it must be able to follow.', 'not checked'),
};

export type Replication = Instance<Values<typeof replicationProperties>, ReplicationModel>;

export function midwayThreshold(window: number, banks: number): number {
  return Math.floor((window / banks + window) / 2);
}

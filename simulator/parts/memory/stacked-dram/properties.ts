import type { Instance } from '../../../description/instance.js';
import { defaulted, integer, list, optional, quantity, type Values } from '../../../description/property.js';

export const MOST_VAULTS = 4096;

export const properties = {
  vaults: defaulted(integer({ min: 1, max: MOST_VAULTS }), 32, 'The vaults. Each holds a copy of the whole table.'),
  banks: defaulted(integer({ min: 1, max: 256 }), 2, 'The banks in a vault. Each holds one partition of the table.'),
  latency: defaulted(
    quantity('time', { min: 1e-12 }),
    125e-9,
    'The mean access time of a bank that is alone busy in its vault.',
  ),
  interleaving: optional(
    list(quantity('number')),
    'The speed of each bank with 1, 2, … banks of its vault busy, one value for each number.',
    '[1] for one bank and [1, 0.7] for two; more banks need their own',
  ),
  capacity: defaulted(
    integer({ min: 1, max: 4_000_000 }, 'requests'),
    100,
    'The requests that may be inside, waiting or in service. One more is refused.',
  ),
  width: defaulted(quantity('size'), 512, 'The data that one access moves.'),
  table: optional(quantity('size'), 'The size of one copy of the table.', 'not checked'),
  size: optional(quantity('size'), 'The size of the whole device.', 'not checked'),
};

export type StackedDram = Instance<Values<typeof properties>>;

export function speedsOf({ values }: StackedDram): readonly number[] {
  return values.interleaving ?? [1, 0.7].slice(0, values.banks);
}

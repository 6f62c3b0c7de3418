import type { Instance } from '../../../description/instance.js';
import type { Role } from '../../../description/kind.js';
import {
  choice,
  defaulted,
  integer,
  list,
  optional,
  part,
  quantity,
  share,
  type Values,
} from '../../../description/property.js';
import type { Run } from '../../../description/testbed.js';
import type { Cube } from './cube.js';
import type { TableLayout } from './layout.js';
import type { ReplicationPlan, Replicator } from './replicator.js';
import type { UpdatePlan, Updater } from './updater.js';

export const MOST_VAULTS = 4096;
export const MOST_REQUESTS = 4_000_000;

export const PATENT =
  'Korikawa, Kawabata, Oki and He, "Packet processing device and memory access control method therefor"';

export interface ReplicationModel extends ReplicationPlan {
  /** The vaults that lend a bank at the highest step. */
  mostVaults: number;
  start(run: Run, cube: Cube, layout: TableLayout): Replicator;
}

export const replicationRole: Role<ReplicationModel> = {
  name: 'replication',
  keyword: 'replication',
  noun: 'a replication',
  doc: 'Copies the hottest partition of a stacked DRAM over the coldest in some vaults, and undoes that when the load has moved.',
  single: true,
};

export interface UpdateModel extends UpdatePlan {
  start(run: Run, cube: Cube, replicator?: Replicator): Updater;
}

export const updateRole: Role<UpdateModel> = {
  name: 'table_update',
  keyword: 'table_update',
  noun: 'a table update',
  doc: 'Batches of new entries for the table of a stacked DRAM. Reads wait while one vault is written and the others are copied from it.',
  single: true,
};

const DISPATCHES = {
  least_busy: 'The vault with the fewest busy banks, and the lowest of those.',
  first_idle: 'The lowest vault.',
  rotating: 'The first vault from a start that moves on by one each time.',
  random_start: 'The first vault from a random start.',
};
export type Dispatch = keyof typeof DISPATCHES;

export const pollTime = quantity('time', { min: 0, max: 3600 });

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
    integer({ min: 1, max: MOST_REQUESTS }, 'requests'),
    100,
    'The requests that may be inside, waiting or in service. One more is refused.',
  ),
  width: defaulted(quantity('size'), 512, 'The data that one access moves.'),
  table: optional(quantity('size'), 'The size of one copy of the table.', 'not checked'),
  size: optional(quantity('size'), 'The size of the whole device.', 'not checked'),
  dispatch: defaulted(
    choice(DISPATCHES),
    'least_busy',
    "Which vault gets a request, among those with an idle bank that holds the request's partition.",
  ),
  poll: defaulted(pollTime, 0, 'How often a waiting request looks for an idle bank. With 0 it is woken at once.'),
  error_rate: defaulted(
    share({ min: 0, max: 0.99 }),
    0,
    'The share of accesses that fail. Alone, the request is lost; in a switch it queues again.',
  ),
  replication: optional(part(replicationRole), replicationRole.doc, 'every partition keeps one copy in each vault'),
  update: optional(part(updateRole), updateRole.doc, 'the table never changes'),
  target_rate: optional(quantity('event_rate'), 'The request rate that it must serve with little loss.', 'not checked'),
  target_shares: optional(
    list(share()),
    'How `target_rate` divides among the partitions, as one weight for each.',
    'evenly',
  ),
};

export type StackedDram = Instance<Values<typeof properties>>;

export interface CubeShape {
  vaults: number;
  banks: number;
  capacity: number;
  /** The completions in a second of one bank, with 1, 2, … banks of its vault busy. */
  bankRates: readonly number[];
  dispatch: Dispatch;
  poll: number;
  errorRate: number;
}

export function speedsOf({ values }: StackedDram): readonly number[] {
  return values.interleaving ?? [1, 0.7].slice(0, values.banks);
}

export function shapeOf(self: StackedDram): CubeShape {
  const { vaults, banks, capacity, latency, dispatch, poll, error_rate: errorRate } = self.values;
  return {
    vaults,
    banks,
    capacity,
    dispatch,
    poll,
    errorRate,
    bankRates: speedsOf(self).map((speed) => speed / latency),
  };
}

/** The stacked DRAM that the part is, or is in or under test on. */
export function cubeAround(instance: Instance | undefined): StackedDram | undefined {
  return !instance || instance.kind.name === 'stacked_dram' ? (instance as StackedDram) : cubeAround(instance.parent);
}

import { roundUp } from '../../../description/compare.js';
import type { Instance } from '../../../description/instance.js';
import type { Figure } from '../../../description/kind.js';
import { choice, defaulted, integer, share, type Values } from '../../../description/property.js';
import { switchRole, type Switch } from '../../switch/role.js';
import { speedupAround } from '../arbitration-time.js';
import { iterativeModel, type Iterative } from '../iterative.js';
import type { MatcherModel } from '../role.js';
import { smallestGuarantee } from './shares.js';

export const DEFAULT_FRAME = 1000;
export const LONGEST_FRAME = 1e9;

export const frame = defaulted(
  integer({ min: 1, max: LONGEST_FRAME }, 'slots'),
  DEFAULT_FRAME,
  'The time after which unused credits lapse and new ones are given.',
);

export const frameNeeded: Figure = {
  dimension: 'slots',
  doc: 'The shortest frame that holds a cell of every guarantee: the line rate over the smallest.',
  value(self) {
    const host = self.enclosing(switchRole);
    const smallest = host && smallestGuarantee(host);
    return smallest && roundUp(1 / smallest.share);
  },
};

export const quotaProperties = {
  min_quota: defaulted(
    integer({ min: 1, max: LONGEST_FRAME }, 'slots'),
    50,
    'The quota of a port pair that reserves `min_reservation`. The others get theirs in proportion.',
  ),
  min_reservation: defaulted(share({ min: 1e-9, max: 1 }), 0.05, 'The share of the line rate that earns `min_quota`.'),
  quotas: defaulted(
    choice({
      static: '`min_reservation` is as given.',
      dynamic: 'The smallest guarantee of the switch stands for `min_reservation`.',
    }),
    'static',
    'Where the smallest reservation comes from.',
  ),
};

export type WithQuotas = Instance<Values<typeof quotaProperties>>;

/** The quota that a reservation of the whole line rate would earn. */
export function fullQuota({ values }: WithQuotas, host: Switch): number {
  const smallest = values.quotas === 'dynamic' ? smallestGuarantee(host)?.share : undefined;
  return values.min_quota / (smallest ?? values.min_reservation);
}

/** The model of a scheduler whose reservations are the guarantees of the groups. */
export function reservingModel(self: Iterative, start: MatcherModel['start']): MatcherModel {
  const host = self.enclosing(switchRole);
  const speedup = speedupAround(self);
  const outrunsEgress = host && (speedup > 1 || host.rates.some((rate) => rate !== host.rates[0]));
  return {
    ...iterativeModel(self, start),
    queuePerGroup: true,
    enforces: ['guarantee'],
    egressBuffer: outrunsEgress ? host.ports * Math.ceil(speedup) : undefined,
  };
}

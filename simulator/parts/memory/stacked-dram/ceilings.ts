import { roundUp } from '../../../description/compare.js';
import type { Fix } from '../../../description/rule.js';
import { MOST_REQUESTS, MOST_VAULTS, shapeOf, type StackedDram } from './properties.js';

/** The most good accesses in a second of one vault with at most that many banks busy. */
export function vaultCeiling(self: StackedDram, banks = Infinity): number {
  const { bankRates, errorRate } = shapeOf(self);
  return Math.max(...bankRates.slice(0, banks).map((rate, index) => rate * (index + 1))) * (1 - errorRate);
}

function lendingVaults(self: StackedDram): number {
  return self.values.replication?.model.mostVaults ?? 0;
}

/** Of one partition with a second bank in that many vaults. The two banks slow each other. */
export function hotCeiling(self: StackedDram, lending = lendingVaults(self)): number {
  return (self.values.vaults - lending) * vaultCeiling(self, 1) + lending * vaultCeiling(self, 2);
}

export function coldCeiling(self: StackedDram, lending = lendingVaults(self)): number {
  return (self.values.vaults - lending) * vaultCeiling(self, 1);
}

/** More vaults, with room for requests growing in step. */
export function addVaults(self: StackedDram, atLeast: number): Fix | undefined {
  const vaults = roundUp(atLeast);
  if (vaults > MOST_VAULTS) return undefined;
  const { banks, capacity } = self.values;
  const room = Math.min(MOST_REQUESTS, Math.max(vaults * banks, Math.ceil((capacity * vaults) / self.values.vaults)));
  return {
    title: `give ${self.title} ${vaults} vaults and room for ${room} requests`,
    changes: [
      { part: self, property: 'vaults', to: String(vaults) },
      { part: self, property: 'capacity', to: `${room} requests` },
    ],
  };
}

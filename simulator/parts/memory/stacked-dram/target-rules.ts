import { exceeds, sum, wholePart } from '../../../description/compare.js';
import { formatQuantity, plural } from '../../../description/format.js';
import { remove, setTo, type Fix, type Rule } from '../../../description/rule.js';
import { addVaults, coldCeiling, hotCeiling, vaultCeiling } from './ceilings.js';
import type { StackedDram } from './properties.js';

/** The requests in a second that a memory is asked for: in all, and of its hottest and coldest partition. */
export interface Demand {
  rate: number;
  hot: number;
  cold: number;
}

export const perSecond = (rate: number): string => formatQuantity(rate, 'event_rate');

export function demandOf(rate: number, weights: readonly number[]): Demand {
  const scale = rate / sum(weights);
  return { rate, hot: scale * Math.max(...weights), cold: scale * Math.min(...weights) };
}

export function targetOf({ values }: StackedDram): Demand | undefined {
  const { target_rate: rate, target_shares: shares, banks } = values;
  return rate === undefined ? undefined : demandOf(rate, shares ?? Array<number>(banks).fill(1));
}

/** The vaults that lend a bank once the replication has followed this demand. */
export function lendingUnder({ values }: StackedDram, { rate, hot }: Demand): number {
  const plan = values.replication?.model;
  return plan?.steps.findLast(({ threshold }) => exceeds((plan.window * hot) / rate, threshold))?.vaults ?? 0;
}

/** Replication with one step can be given another number of vaults. */
function lendFrom(self: StackedDram, vaults: number): Fix | undefined {
  const { replication } = self.values;
  const possible = replication?.model.steps.length === 1 && vaults >= 1 && vaults < self.values.vaults;
  return possible ? setTo(replication, 'vaults', vaults, `replicate in ${plural(vaults, 'vault')}`) : undefined;
}

const targetShares: Rule<StackedDram> = {
  id: 'target_shares_misfit',
  severity: 'malformed',
  doc: '`target_shares` has no `target_rate` to divide, or does not give one weight for each partition.',
  formula: 'shares in target_shares = banks',
  cure: 'Give a `target_rate` and one share for each bank, or remove `target_shares`.',
  *check(self) {
    const { target_shares: shares, target_rate: rate, banks } = self.values;
    if (!shares || (rate !== undefined && shares.length === banks && sum(shares) > 0)) return;
    yield {
      at: { part: self, property: 'target_shares' },
      message:
        rate === undefined
          ? 'target_shares has no effect without target_rate'
          : `${plural(banks, 'partition')} need a share each, not all 0, and target_shares has ${shares.length}`,
      fixes: [remove(self, 'target_shares')],
    };
  },
};

const targetAboveCeiling: Rule<StackedDram> = {
  id: 'target_above_ceiling',
  severity: 'error',
  doc: 'The `target_rate` of a stacked DRAM is not below its ceiling, so the loss cannot be small.',
  formula: 'target_rate < ceiling',
  cure: 'Add `vaults`, or lower the `target_rate`.',
  *check(self) {
    const { target_rate: rate, vaults } = self.values;
    const ceiling = vaults * vaultCeiling(self);
    if (rate === undefined || exceeds(ceiling, rate)) return;
    const loss = exceeds(rate, ceiling) ? `, so at least ${formatQuantity(1 - ceiling / rate, 'share')} are lost` : '';
    const fix = addVaults(self, wholePart(rate / vaultCeiling(self)) + 1);
    yield {
      at: { part: self, property: 'target_rate' },
      message: `the target of ${perSecond(rate)} is not below the ceiling of ${perSecond(ceiling)}${loss}`,
      fixes: fix && [fix],
    };
  },
};

const hotPartition: Rule<StackedDram> = {
  id: 'hot_partition_overloaded',
  severity: 'error',
  doc: 'The hottest partition of a stacked DRAM draws as much of `target_rate` as all its copies serve, or more.',
  formula: 'greatest share × target_rate < what all copies of that partition serve',
  cure: 'Hash more evenly, or give the partition more copies, by replication or with more `vaults`.',
  *check(self) {
    const target = targetOf(self);
    if (!target || !self.values.target_shares) return;
    const lending = lendingUnder(self, target);
    const ceiling = hotCeiling(self, lending);
    if (exceeds(ceiling, target.hot)) return;
    const gain = vaultCeiling(self, 2) - vaultCeiling(self, 1);
    yield {
      at: { part: self, property: 'target_shares' },
      message: `the hottest partition draws ${perSecond(target.hot)}, and its ${plural(self.values.vaults + lending, 'copy', 'copies')} can serve ${perSecond(ceiling)}`,
      detail: 'hash more evenly, or give it more copies by replication or with more vaults',
      fixes: [
        lending > 0 && gain > 0 ? lendFrom(self, wholePart((target.hot - hotCeiling(self, 0)) / gain) + 1) : undefined,
        addVaults(self, wholePart((target.hot - lending * gain) / vaultCeiling(self, 1)) + 1),
      ].filter((fix) => fix !== undefined),
    };
  },
};

const coldPartition: Rule<StackedDram> = {
  id: 'cold_partition_overloaded',
  severity: 'error',
  doc: 'Replication leaves the coldest partition of a stacked DRAM too few copies for its share of `target_rate`.',
  formula: 'least share × target_rate < cold_ceiling',
  cure: 'Replicate in fewer `vaults`.',
  *check(self) {
    const target = targetOf(self);
    const lending = target ? lendingUnder(self, target) : 0;
    if (!target || lending === 0 || exceeds(coldCeiling(self, lending), target.cold)) return;
    const { vaults, replication } = self.values;
    const fix = lendFrom(self, vaults - wholePart(target.cold / vaultCeiling(self, 1)) - 1);
    yield {
      at: { part: replication!, property: 'vaults' },
      message: `the coldest partition draws ${perSecond(target.cold)}, and the ${plural(vaults - lending, 'copy', 'copies')} left to it can serve ${perSecond(coldCeiling(self, lending))}`,
      fixes: fix && [fix],
    };
  },
};

export const targetRules = [targetShares, targetAboveCeiling, hotPartition, coldPartition];

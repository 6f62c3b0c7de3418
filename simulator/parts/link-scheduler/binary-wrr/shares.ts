import { exceeds, sum } from '../../../description/compare.js';
import type { Instance } from '../../../description/instance.js';
import type { Figure } from '../../../description/kind.js';
import { defaulted, integer, type Values } from '../../../description/property.js';
import { guaranteeOf, weightOf, type Group } from '../../group/group.js';
import { switchFigure, type Switch } from '../../switch/role.js';

export const CREDIT_CHIP_THESIS =
  'S. Sidiropoulos (attributed), thesis on an ATM switch chip with per-circuit credits and weighted round robin, 1991';

export const MOST_CLASSES = 30;
export const MOST_WEIGHT_BITS = 24;

export const scanProperties = {
  weight_bits: defaulted(
    integer({ min: 1, max: MOST_WEIGHT_BITS }),
    12,
    'The width of a weight and of the label counter. Weights are whole numbers below 2 to this power.',
  ),
  classes: defaulted(
    integer({ min: 1, max: MOST_CLASSES }),
    4,
    'The priority classes. Class 0 is served first; groups without a class and best effort are in the last.',
  ),
};

export type ScanValues = Values<typeof scanProperties>;

export function rankIn({ classes }: ScanValues, group: Group | undefined): number {
  return Math.min(group?.class ?? Infinity, classes - 1);
}

/** The nearest weight that the scanning memory can hold. */
export function storedWeight({ weight_bits: bits }: ScanValues, weight: number): number {
  return Math.min(Math.max(1, Math.round(weight)), 2 ** bits - 1);
}

export const longestVisitGap: Figure<Instance<ScanValues>> = switchFigure(
  'number',
  'The most labels from one visit of the lightest group to its next. The least is half as many.',
  ({ groups }, { values }) => {
    const lightest = groups.reduce((least, group) => Math.min(least, weightOf(group)), groups.length ? Infinity : 1);
    return 2 ** (values.weight_bits - Math.floor(Math.log2(storedWeight(values, lightest))));
  },
);

/** How the groups of a switch compete for its egress links. Rates are in bit/s. */
export interface Contest {
  host: Switch;
  carried(port: number): number;
  rank(group: Group): number;
  weight(group: Group): number;
  /** The most that the group can send. */
  most(group: Group): number;
}

export function contestOf(host: Switch, values: ScanValues): Contest {
  return {
    host,
    carried: (port) => host.rates[port],
    rank: (group) => rankIn(values, group),
    weight: (group) => storedWeight(values, weightOf(group)),
    most: ({ from, sla }) => Math.min(sla?.ceiling ?? Infinity, sum(from.map((input) => host.rates[input]))),
  };
}

/** The groups of one class at one egress. */
export interface Rivals {
  groups: Group[];
  /** The most that the classes before them can take. */
  above: number;
}

export function rivalsIn({ host, rank, most }: Contest): Rivals[] {
  const byPort = host.rates.map((): Group[][] => []);
  for (const group of host.groups) (byPort[group.to][rank(group)] ??= []).push(group);
  return byPort.flatMap((classes) => {
    let taken = 0;
    return classes.flatMap((groups) => {
      const above = taken;
      taken += sum(groups.map(most));
      return { groups, above };
    });
  });
}

/** The groups whose class and weight assure them less than their guarantee when all others flood. */
export function shortOfGuarantee(contest: Contest): { group: Group; assured: number }[] {
  return rivalsIn(contest).flatMap(({ groups, above }) => {
    const left = Math.max(0, contest.carried(groups[0].to) - above);
    const [weights, demand] = [sum(groups.map(contest.weight)), sum(groups.map(contest.most))];
    return groups.flatMap((group) => {
      const assured = Math.max((left * contest.weight(group)) / weights, left - demand + contest.most(group));
      return exceeds(guaranteeOf(group), assured) ? { group, assured } : [];
    });
  });
}

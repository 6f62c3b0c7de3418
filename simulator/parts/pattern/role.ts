import type { Random } from '../../core/random.js';
import type { Role } from '../../description/kind.js';

/** Target (index + shift) mod the number of targets is drawn with the probability `shares[index]`. */
export interface Spread {
  shares: readonly number[];
  shift: number;
  /** For multicast: the ports that each index stands for, one bit each. */
  sets?: readonly number[];
  /** The targets in turn, if they are not drawn. */
  order?: readonly number[];
}

export interface Pattern {
  /** The targets are the egress ports of a switch, or the partitions of a memory. */
  spread(input: number, targets: number): Spread;
  multicast?: boolean;
  /** Where the ingresses send unequally: what each sends in all, in bit/s or as a weight. */
  demand?: { totals: readonly number[]; inRates: boolean };
  /** Gives one source's addresses in turn, each below `space`. Without it they are random within the partition. */
  addresses?(random: Random, space: number): () => number;
  /** Its addresses serve only to pick partitions. */
  movesAmongPartitions?: boolean;
}

/** Whether it tells the addresses of one partition apart. */
export function picksAddresses(pattern: Pattern): boolean {
  return !!pattern.addresses && !pattern.movesAmongPartitions;
}

export const patternRole: Role<Pattern> = {
  name: 'pattern',
  keyword: 'pattern',
  noun: 'a traffic pattern',
  doc: 'Where the cells go: to which egress port or, on a memory, to which partition or address.',
};

export function shareAt({ shares, shift, sets }: Spread, target: number): number {
  if (sets)
    return sets.reduce((total, set, index) => (target < 31 && set & (1 << target) ? total + shares[index] : total), 0);
  return shares[(target - (shift % shares.length) + shares.length) % shares.length];
}

/** A pattern in which all inputs have the same weights, shifted by `shift`. They share one table. */
export function weighted(
  weight: (index: number, targets: number) => number,
  shift: (input: number) => number = () => 0,
): Pattern {
  let shares: number[] = [];
  return {
    spread(input, targets) {
      if (shares.length !== targets) {
        const weights = Array.from({ length: targets }, (_, index) => weight(index, targets));
        const total = weights.reduce((left, right) => left + right, 0);
        shares = weights.map((each) => each / total);
      }
      return { shares, shift: shift(input) };
    },
  };
}

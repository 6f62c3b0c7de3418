import type { Role } from '../../description/kind.js';

/** Target (index + shift) mod the number of targets is drawn with the probability `shares[index]`. */
export interface Spread {
  shares: readonly number[];
  shift: number;
}

export interface Pattern {
  /** The targets are the egress ports of a switch, or the partitions of a memory. */
  spread(input: number, targets: number): Spread;
}

export const patternRole: Role<Pattern> = {
  name: 'pattern',
  keyword: 'pattern',
  noun: 'a traffic pattern',
  doc: 'Where the cells go: to which egress port or, on a memory, to which partition.',
};

export function shareAt({ shares, shift }: Spread, target: number): number {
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

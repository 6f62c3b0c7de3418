export const ENFORCERS = {
  static: 'The lowest word wins, as in the chip.',
  after_winner: 'Cyclic: the search starts one word after the last winner.',
  rotating: 'Cyclic: the start of the search moves one word in every clock cycle.',
};
export type Enforcement = keyof typeof ENFORCERS;

/** Chooses among the words that match a search: the one nearest after the start wins. */
export class PriorityEnforcer {
  private start = 0;
  private readonly rotates: boolean;
  private readonly followsWinner: boolean;

  constructor(
    kind: Enforcement,
    private readonly words: number,
  ) {
    this.rotates = kind === 'rotating';
    this.followsWinner = kind === 'after_winner';
  }

  distanceTo(word: number, cycle: number): number {
    const distance = word - (this.rotates ? cycle % this.words : this.start);
    return distance < 0 ? distance + this.words : distance;
  }

  won(word: number): void {
    if (this.followsWinner) this.start = (word + 1) % this.words;
  }
}

/** The levels of logic in the two look-ahead trees, which share their top level. */
export function treeLevels(words: number, fanIn: number): number {
  let depth = 1;
  for (let reach = fanIn; reach < words; reach *= fanIn) depth++;
  return 2 * depth - 1;
}

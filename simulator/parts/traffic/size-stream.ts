import { distributionOf, type DiscreteDistribution } from '../../core/discrete-distribution.js';
import type { Random } from '../../core/random.js';

/** The sizes of one source's packets, known one ahead. */
export interface PacketSizes {
  next: number;
  advance(): void;
}

/** Sizes that are drawn independently. */
export class SizeStream implements PacketSizes {
  next: number;
  private readonly drawn = new Int32Array(16);
  private left = 0;
  private readonly distribution: DiscreteDistribution;

  constructor(
    private readonly sizes: readonly number[],
    shares: readonly number[],
    private readonly random: Random,
  ) {
    this.distribution = distributionOf(shares);
    this.next = sizes[0];
    this.advance();
  }

  advance(): void {
    if (this.sizes.length === 1) return;
    if (this.left === 0) {
      this.distribution.fill(this.drawn, this.random);
      this.left = this.drawn.length;
    }
    this.next = this.sizes[this.drawn[--this.left]];
  }
}

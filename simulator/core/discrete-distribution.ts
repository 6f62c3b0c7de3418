import type { Random } from './random.js';

/** Draws an index in proportion to its weight in constant time, by Walker's alias method. */
export class DiscreteDistribution {
  private readonly count: number;
  private readonly uniform: boolean;
  private readonly keep: Float64Array;
  private readonly alias: Int32Array;

  constructor(weights: readonly number[]) {
    const total = weights.reduce((left, right) => left + right, 0);
    this.count = weights.length;
    this.uniform = weights.every((weight) => weight === weights[0]);
    this.keep = Float64Array.from(weights, (weight) => (weight * this.count) / total);
    this.alias = Int32Array.from(weights.keys());
    const light = [...weights.keys()].filter((index) => this.keep[index] < 1);
    const heavy = [...weights.keys()].filter((index) => this.keep[index] >= 1);
    while (light.length > 0 && heavy.length > 0) {
      const topped = light.pop()!;
      const donor = heavy[heavy.length - 1];
      this.alias[topped] = donor;
      this.keep[donor] -= 1 - this.keep[topped];
      if (this.keep[donor] < 1) light.push(heavy.pop()!);
    }
  }

  draw(random: Random): number {
    const index = random.below(this.count);
    return this.uniform || random.uniform() < this.keep[index] ? index : this.alias[index];
  }
}

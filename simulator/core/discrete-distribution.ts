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

  /** Fills `indexes` with draws, each moved on by `shift` and wrapped round. */
  fill(indexes: Int32Array, random: Random, shift = 0): void {
    const { count, keep, alias } = this;
    const scale = count * 2 ** -31;
    random.fill(indexes);
    for (let at = 0; at < indexes.length; at++) indexes[at] = (indexes[at] >>> 1) * scale;
    if (this.uniform) return;
    for (let at = 0; at < indexes.length; at++) {
      const index = indexes[at];
      indexes[at] = ((random.uniform() < keep[index] ? index : alias[index]) + shift) % count;
    }
  }
}

const distributions = new WeakMap<readonly number[], DiscreteDistribution>();

/** One table for all the sources that have this very list. */
export function distributionOf(weights: readonly number[]): DiscreteDistribution {
  if (!distributions.has(weights)) distributions.set(weights, new DiscreteDistribution(weights));
  return distributions.get(weights)!;
}

import { sum } from '../../description/compare.js';
import type { Instance } from '../../description/instance.js';
import type { Figure, Role } from '../../description/kind.js';

/** With the probability `share`, a whole number of bytes from `least` to `most`, all equally likely. */
export interface SizeBand {
  least: number;
  most: number;
  share: number;
}

/** The shares are above 0, and 1 in all. */
export type Sizes = readonly SizeBand[];

export const sizesRole: Role<Sizes> = {
  name: 'sizes',
  keyword: 'sizes',
  noun: 'a distribution of sizes',
  doc: 'How often packets or flows of each size occur.',
};

/** From bands whose shares are only weights. */
export function sizesOf(bands: readonly SizeBand[]): Sizes {
  const total = sum(bands.map(({ share }) => share));
  return bands.filter(({ share }) => share > 0).map((band) => ({ ...band, share: band.share / total }));
}

export function meanBytes(sizes: Sizes): number {
  return sum(sizes.map(({ least, most, share }) => (share * (least + most)) / 2));
}

export function mostBytes(sizes: Sizes): number {
  return sizes.reduce((largest, { most }) => Math.max(largest, most), 0);
}

export const sizeFigures: Record<string, Figure<Instance<unknown, Sizes>>> = {
  mean: { dimension: 'size', hint: {}, doc: 'The mean size.', value: ({ model }) => 8 * meanBytes(model) },
  largest: { dimension: 'size', doc: 'The largest size that occurs.', value: ({ model }) => 8 * mostBytes(model) },
};

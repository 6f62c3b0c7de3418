import { bitsToTell } from '../../../description/counts.js';
import type { SetLayout } from './queue-sets.js';
import { inSoftware, markingOf, MOST_WIDTH, queueSetsOf, type Settings } from './properties.js';

export interface Region {
  name: string;
  set: number;
  holds: 'pointers' | 'table' | 'emptyBits';
  base: number;
  words: number;
}

/** The paper's count, whose pointers have one bit more than addressing needs. */
export function controlBits(cells: number, queues: number): number {
  const pointer = bitsToTell(cells) + 1;
  return cells * pointer + 2 * pointer * queues + queues + 2 * pointer + 1;
}

/** The elements and the queues of each set. */
function sizesOf({ cells, queues, priorities, outputs }: Settings): Pick<SetLayout, 'elements' | 'queues'>[] {
  return [
    { elements: cells.value, queues },
    { elements: queues, queues: priorities * outputs },
  ];
}

/** The regions of the first `sets` sets. Those without one of `bases` follow all before them. */
export function regionsOf(values: Settings, bases = values.bases, sets = queueSetsOf(values)): Region[] {
  const regions: Region[] = [];
  let end = 0;
  for (const [set, { elements, queues }] of sizesOf(values).slice(0, sets).entries()) {
    const add = (holds: Region['holds'], name: string, words: number): void => {
      const base = bases?.[regions.length] ?? end;
      regions.push({ name: `the ${name} of set ${set}`, set, holds, base, words });
      end = Math.max(end, base + words);
    };
    add('pointers', 'pointers', elements);
    add('table', 'head/tail table', 2 * queues);
    if (values.variant === 'fully_scalable') add('emptyBits', 'empty bits', Math.ceil(queues / values.width));
  }
  return regions;
}

export function endOf(regions: readonly Region[]): number {
  return Math.max(...regions.map(({ base, words }) => base + words));
}

export function overlapIn(regions: readonly Region[]): [Region, Region] | undefined {
  const sorted = regions.toSorted((left, right) => left.base - right.base);
  const second = sorted.findIndex(({ base }, index) => index > 0 && base < endOf([sorted[index - 1]]));
  return second < 0 ? undefined : [sorted[second - 1], sorted[second]];
}

export function sharesOneSram({ variant }: Settings): boolean {
  return variant === 'muqpro_1' || variant === 'fully_scalable';
}

/** The words of the SRAM up to the last that is used. With two memories, those of the deeper one. */
export function wordsNeeded(values: Settings): number {
  if (values.variant !== 'fully_parallel') return endOf(regionsOf(values));
  const sets = sizesOf(values).slice(0, queueSetsOf(values));
  return Math.max(...(['elements', 'queues'] as const).map((key) => sets.reduce((total, set) => total + set[key], 0)));
}

/** The bits of a word that a pointer cannot have: the empty bit in a tail, or the end-of-packet bit in a link. */
export function flagBits(values: Settings): number {
  return values.variant === 'muqpro_1' || markingOf(values) === 'end_bit' ? 1 : 0;
}

/** The cells that its pointers can tell apart. A processor's are wide enough for any. */
export function usableCells(values: Settings): number {
  return Math.min(values.cells.value, inSoftware(values) ? Infinity : 2 ** (values.width - flagBits(values)));
}

/** The memory of a run. It has room for every region, and a word for every pointer, whatever the rules found. */
export function runLayout(values: Settings): { words: number; width: number; sets: SetLayout[] } {
  const placed = sharesOneSram(values) && !overlapIn(regionsOf(values));
  const regions = regionsOf(values, placed ? values.bases : [], 2);
  const sets = sizesOf(values).map((size, set) => {
    const layout = { ...size, pointers: 0, table: 0, emptyBits: 0 };
    for (const region of regions) if (region.set === set) layout[region.holds] = region.base;
    return layout;
  });
  sets[0].elements = usableCells(values);
  const needed = bitsToTell(Math.max(sets[0].elements, values.queues)) + 1;
  return { words: endOf(regions), width: Math.min(MOST_WIDTH, Math.max(values.width, needed)), sets };
}

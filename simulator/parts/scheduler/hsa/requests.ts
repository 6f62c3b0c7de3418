import { IntegerList, NONE } from '../../../core/arrays.js';
import { IndexedHeaps } from '../../../core/indexed-heaps.js';
import type { Random } from '../../../core/random.js';
import type { InputQueues } from '../../fabric/crossbar/input-queues.js';

export type TieBreak = 'least_recent' | 'random' | 'fixed';

/**
 * What the ingresses ask of the arbiter. A port pair asks only for its best queue, the least recently served of its
 * first tier, so a slot's work does not grow with the number of queues.
 */
export class Requests {
  private readonly pairOf: Int32Array;
  private readonly queuesByPair: IndexedHeaps;
  private readonly lastServed: Float64Array;
  /** Sorts the pairs whose best queue has changed, and keeps the keys of the others. */
  private readonly changed: IndexedHeaps;
  private readonly stale: Uint8Array;
  private sorted = new IntegerList();
  private spare = new IntegerList();

  constructor(
    queues: InputQueues,
    private readonly tieBreak: TieBreak,
    private readonly random: Random,
  ) {
    this.pairOf = queues.input.map((input, queue) => queues.pair(input, queues.output[queue]));
    this.queuesByPair = new IndexedHeaps(this.pairOf, queues.pairs);
    this.lastServed = new Float64Array(queues.count).fill(-1);
    this.changed = new IndexedHeaps(new Int32Array(queues.pairs), 1);
    this.stale = new Uint8Array(queues.pairs);
  }

  /** The queue now asks in that tier, or with `NONE` not at all. */
  set(queue: number, tier: number): void {
    const { queuesByPair, changed } = this;
    const pair = this.pairOf[queue];
    const former = queuesByPair.top(pair);
    if (tier === NONE) queuesByPair.remove(queue);
    else queuesByPair.put(queue, tier, this.lastServed[queue]);
    const best = queuesByPair.top(pair);
    if (best !== queue && former !== queue) return;
    this.stale[pair] = 1;
    if (best === NONE) changed.remove(pair);
    else changed.put(pair, queuesByPair.key[best], this.tieBreak === 'least_recent' ? this.lastServed[best] : 0);
  }

  /** Follow it with `set`. */
  served(queue: number, slot: number): void {
    this.lastServed[queue] = slot;
  }

  bestOf(pair: number): number {
    return this.queuesByPair.top(pair);
  }

  tierOf(pair: number): number {
    return this.changed.key[pair];
  }

  /** The pairs that ask, by tier and then by the tie-break. */
  inOrder(): IntegerList {
    const { changed, stale, sorted: old, spare: merged } = this;
    merged.clear();
    let next = changed.top(0);
    for (let index = 0; index < old.length; index++) {
      const pair = old.items[index];
      if (stale[pair]) continue;
      for (; next !== NONE && changed.precedes(next, pair); next = changed.top(0)) {
        merged.push(next);
        changed.remove(next);
      }
      merged.push(pair);
    }
    while ((next = changed.takeUpTo(0, Infinity)) !== NONE) merged.push(next);
    for (let index = 0; index < merged.length; index++) stale[merged.items[index]] = 0;
    this.sorted = merged;
    this.spare = old;
    if (this.tieBreak === 'random') this.shuffleTiers(merged);
    return merged;
  }

  private shuffleTiers({ items, length }: IntegerList): void {
    for (let index = 1, first = 0; index < length; index++) {
      const pair = items[index];
      if (this.tierOf(pair) !== this.tierOf(items[first])) first = index;
      const other = first + this.random.below(index - first + 1);
      items[index] = items[other];
      items[other] = pair;
    }
  }
}

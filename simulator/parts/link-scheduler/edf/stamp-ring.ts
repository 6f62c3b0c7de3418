import { NONE } from '../../../core/arrays.js';
import type { TakenKeys } from './taken-keys.js';

/** A range of an index's keys, round which stamps wrap. The stamps in it are less than `size` apart. */
export class StampRing {
  /** The stamps that are in the index. */
  waiting = 0;
  /** None of them is below this, so a search starts here. */
  low = 0;

  constructor(
    readonly base: number,
    readonly size: number,
    private readonly taken: TakenKeys,
  ) {}

  keyOf(stamp: number): number {
    return this.base + (stamp % this.size);
  }

  holds(key: number): boolean {
    return key >= this.base && key < this.base + this.size;
  }

  /** The last stamp that cannot be mistaken for an earlier one. */
  horizon(clock: number): number {
    return (this.waiting > 0 ? Math.min(clock, this.low) : clock) + this.size - 1;
  }

  /** The first free stamp on the way up or down from `stamp` to `limit`, or `NONE`. */
  free(stamp: number, limit: number, up: boolean): number {
    while (up ? stamp <= limit : stamp >= limit) {
      const key = this.keyOf(stamp);
      const beside = this.taken.nearestFree(key, up);
      if (beside === key) return stamp;
      stamp += Math.max(this.base - 1, Math.min(this.base + this.size, beside)) - key;
    }
    return NONE;
  }

  inserted(stamp: number): void {
    this.low = this.waiting++ === 0 ? stamp : Math.min(this.low, stamp);
  }
}

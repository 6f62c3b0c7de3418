import { NONE } from '../../../../core/arrays.js';
import { LayeredBits } from '../../../../core/layered-bits.js';

/** A class's share of the buffer, in cells. */
export interface Partition {
  limit: number;
  reserved: number;
}

/** Why a cell got no place. Both are below `NONE`. */
export const Refusal = { full: -2, threshold: -3 } as const;

/** A bit for each place of the buffer, and the cell counters of the classes. The lowest free place is given first. */
export class FreeList {
  occupied = 0;
  private readonly free: LayeredBits;
  /** By place: the class of its cell, or `NONE`. */
  private readonly rankAt: Int32Array;
  private readonly counts: Int32Array;
  private reservedAndEmpty: number;

  constructor(
    private readonly places: number,
    private readonly partitions: readonly Partition[],
  ) {
    this.free = new LayeredBits(places);
    for (let place = 0; place < places; place++) this.free.add(place);
    this.rankAt = new Int32Array(places).fill(NONE);
    this.counts = new Int32Array(partitions.length);
    this.reservedAndEmpty = partitions.reduce((total, { reserved }) => total + reserved, 0);
  }

  holds(place: number): boolean {
    return this.rankAt[place] !== NONE;
  }

  /** A place, or a `Refusal`. */
  take(rank: number): number {
    const { limit, reserved } = this.partitions[rank];
    const count = this.counts[rank];
    if (this.occupied === this.places) return Refusal.full;
    if (count >= limit) return Refusal.threshold;
    if (count < reserved) this.reservedAndEmpty--;
    else if (this.occupied + this.reservedAndEmpty >= this.places) return Refusal.threshold;
    const place = this.free.firstIn(0, this.places);
    this.free.remove(place);
    this.rankAt[place] = rank;
    this.counts[rank]++;
    this.occupied++;
    return place;
  }

  /** A broken list may free a place twice, which changes nothing. */
  release(place: number): void {
    const rank = this.rankAt[place];
    if (rank === NONE) return;
    if (--this.counts[rank] < this.partitions[rank].reserved) this.reservedAndEmpty++;
    this.free.add(place);
    this.rankAt[place] = NONE;
    this.occupied--;
  }
}

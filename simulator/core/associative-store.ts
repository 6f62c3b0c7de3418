import { NONE } from './arrays.js';
import type { Column, Pool } from './pool.js';

/** Chains stay short while there are this many buckets for each entry. */
const BUCKETS_PER_ENTRY = 4;

/** Finds a pool's handles by the key in one of its columns, as a content-addressable memory does. */
export class AssociativeStore {
  private buckets = new Int32Array(256).fill(NONE);
  private shift = 24;
  private count = 0;
  private readonly chained: Column;

  constructor(
    pool: Pool,
    private readonly key: Column,
  ) {
    this.chained = pool.column();
  }

  /** The handle with that key, or `NONE`. */
  find(key: number): number {
    let handle = this.buckets[this.bucketOf(key)];
    while (handle !== NONE && this.key.of[handle] !== key) handle = this.chained.of[handle];
    return handle;
  }

  /** No handle in the store may have its key. */
  add(handle: number): void {
    if (++this.count * BUCKETS_PER_ENTRY > this.buckets.length) this.grow();
    this.link(handle);
  }

  /** Does nothing if the handle is not in the store. */
  remove(handle: number): void {
    const chained = this.chained.of;
    const bucket = this.bucketOf(this.key.of[handle]);
    let previous = NONE;
    for (let each = this.buckets[bucket]; each !== handle; each = chained[each]) {
      if (each === NONE) return;
      previous = each;
    }
    if (previous === NONE) this.buckets[bucket] = chained[handle];
    else chained[previous] = chained[handle];
    this.count--;
  }

  private bucketOf(key: number): number {
    return Math.imul(key ^ (key >>> 15), 0x9e3779b1) >>> this.shift;
  }

  private link(handle: number): void {
    const bucket = this.bucketOf(this.key.of[handle]);
    this.chained.of[handle] = this.buckets[bucket];
    this.buckets[bucket] = handle;
  }

  private grow(): void {
    const before = this.buckets;
    this.buckets = new Int32Array(2 * before.length).fill(NONE);
    this.shift--;
    for (let handle of before) {
      while (handle !== NONE) {
        const next = this.chained.of[handle];
        this.link(handle);
        handle = next;
      }
    }
  }
}

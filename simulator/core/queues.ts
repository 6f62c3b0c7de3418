import { NONE } from './arrays.js';
import type { Pool } from './pool.js';

/** First-in, first-out queues of a pool's handles, linked through the pool. */
export class Queues {
  readonly length: Int32Array;
  /** Meaningful while the queue is not empty. */
  readonly head: Int32Array;
  readonly tail: Int32Array;
  /** In all queues together. */
  total = 0;

  constructor(
    private readonly pool: Pick<Pool, 'next'>,
    readonly count: number,
  ) {
    this.length = new Int32Array(count);
    this.head = new Int32Array(count);
    this.tail = new Int32Array(count);
  }

  push(queue: number, handle: number): void {
    if (this.length[queue]++ === 0) this.head[queue] = handle;
    else this.pool.next[this.tail[queue]] = handle;
    this.tail[queue] = handle;
    this.total++;
  }

  /** The queue must not be empty. */
  pop(queue: number): number {
    const handle = this.head[queue];
    this.head[queue] = this.pool.next[handle];
    this.length[queue]--;
    this.total--;
    return handle;
  }

  /** Takes out the handle that follows `previous`, or the first if that is `NONE`. */
  removeAfter(queue: number, previous: number): number {
    if (previous === NONE) return this.pop(queue);
    const { next } = this.pool;
    const handle = next[previous];
    next[previous] = next[handle];
    if (handle === this.tail[queue]) this.tail[queue] = previous;
    this.length[queue]--;
    this.total--;
    return handle;
  }

  /** Offers each handle but the first to `takes`, which returns true if it has taken it out. It may release it. */
  removeBehindHead(queue: number, takes: (handle: number) => boolean): void {
    const { next } = this.pool;
    let kept = this.head[queue];
    for (let left = this.length[queue], handle = next[kept]; left > 1; left--) {
      const following = next[handle];
      if (takes(handle)) {
        this.length[queue]--;
        this.total--;
      } else {
        next[kept] = handle;
        kept = handle;
      }
      handle = following;
    }
    this.tail[queue] = kept;
  }
}

import { NONE } from '../../../core/arrays.js';
import { IndexedHeaps } from '../../../core/indexed-heaps.js';

/**
 * Finds the oldest slot in the Pool queues of each output. Most join as they arrive, and a ring keeps those in order
 * at a constant cost. Only those that come late, from Creditless, need a heap.
 */
export class PoolOrder {
  /** By slot, and then one anchor for each output. `NONE` for a slot that is in no ring. */
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  /** The lanes whose first slot in Pool came late, and that slot. */
  private readonly late: IndexedHeaps;
  private readonly lateSlot: Int32Array;

  constructor(
    private readonly slots: number,
    outputs: number,
    private readonly outputOf: Int32Array,
    private readonly arrivalOf: (slot: number) => number,
  ) {
    this.next = new Int32Array(slots + outputs).map((_, index) => (index < slots ? NONE : index));
    this.previous = this.next.slice();
    this.late = new IndexedHeaps(outputOf, outputs);
    this.lateSlot = new Int32Array(outputOf.length);
  }

  /** `NONE` if no cell waits for a pool credit. */
  oldest(output: number): number {
    const first = this.next[this.slots + output];
    const lane = this.late.top(output);
    if (first >= this.slots) return lane === NONE ? NONE : this.lateSlot[lane];
    return lane !== NONE && this.late.key[lane] < this.arrivalOf(first) ? this.lateSlot[lane] : first;
  }

  addArrival(lane: number, slot: number): void {
    const { next, previous } = this;
    const anchor = this.slots + this.outputOf[lane];
    previous[slot] = previous[anchor];
    next[slot] = anchor;
    previous[anchor] = next[previous[slot]] = slot;
  }

  /** The slot is now the first of its lane in Pool. */
  noteHead(lane: number, slot: number): void {
    if (this.next[slot] !== NONE) return;
    this.lateSlot[lane] = slot;
    this.late.put(lane, this.arrivalOf(slot));
  }

  /** The slot was the first of its lane. */
  remove(lane: number, slot: number): void {
    const { next, previous } = this;
    if (next[slot] === NONE) return this.late.remove(lane);
    next[previous[slot]] = next[slot];
    previous[next[slot]] = previous[slot];
    next[slot] = NONE;
  }
}

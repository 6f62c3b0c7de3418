import { NONE } from '../../../core/arrays.js';
import { IndexedHeaps } from '../../../core/indexed-heaps.js';
import { CELLS } from './engine.js';
import { Forwarder } from './forwarder.js';
import { Op } from './instructions.js';
import { lanesOf } from './mapping.js';

/**
 * Two-level credits. A cell waits in Creditless for a credit of its connection, in Pool for one of the link, and in
 * Ready for its turn. Credits are handed on as soon as they come, so a cell never passes an older one of its lane.
 */
export class CreditForwarder extends Forwarder {
  private readonly laneCount = lanesOf(this.self.values);
  readonly destinationCredits = new Int32Array(this.laneCount).fill(this.self.values.destination_credits.value);
  /** By output: the lanes with a cell in Pool, the oldest cell on top. */
  private readonly pooled = new IndexedHeaps(this.outputOf, this.poolCredits.length);

  protected override enqueue(lane: number, slot: number): void {
    if (this.destinationCredits[lane] === 0) this.engine.run(Op.enqueue, CELLS, this.creditless(lane), slot);
    else this.grantDestination(lane, slot);
  }

  protected override credit(lane: number): void {
    this.poolCredits[this.outputOf[lane]]++;
    this.destinationCredits[lane]++;
    this.promote(lane);
  }

  /** A cell in Ready has its credits already. */
  protected override spend(): void {}

  protected override maySend(output: number): boolean {
    return this.priorityQueues.waiting[output] !== 0;
  }

  /** The credits of a discarded cell go to those behind it, so the oldest is never far from Ready. */
  protected override takeOldest(lane: number): number {
    const { engine } = this;
    if (this.headOf(lane) !== NONE) {
      const slot = engine.run(Op.dequeue, CELLS, lane);
      this.credit(lane);
      return slot;
    }
    if (!this.pooled.has(lane)) return engine.run(Op.dequeue, CELLS, this.creditless(lane));
    const slot = this.leavePool(lane);
    this.destinationCredits[lane]++;
    this.promote(lane);
    return slot;
  }

  private promote(lane: number): void {
    const { pooled, poolCredits } = this;
    const output = this.outputOf[lane];
    if (this.headOf(this.creditless(lane)) !== NONE) {
      this.grantDestination(lane, this.engine.run(Op.dequeue, CELLS, this.creditless(lane)));
    }
    while (poolCredits[output] > 0 && pooled.top(output) !== NONE) {
      const oldest = pooled.top(output);
      this.grantPool(oldest, this.leavePool(oldest));
    }
  }

  private grantDestination(lane: number, slot: number): void {
    const { pooled } = this;
    const output = this.outputOf[lane];
    const rival = pooled.top(output);
    const isOldest = rival === NONE || this.arrivalOf(slot) < pooled.key[rival];
    this.destinationCredits[lane]--;
    if (this.poolCredits[output] > 0 && isOldest) return this.grantPool(lane, slot);
    this.engine.run(Op.enqueue, CELLS, this.pool(lane), slot);
    if (this.engine.flag) pooled.put(lane, this.arrivalOf(slot));
  }

  private grantPool(lane: number, slot: number): void {
    this.poolCredits[this.outputOf[lane]]--;
    super.enqueue(lane, slot);
  }

  private leavePool(lane: number): number {
    const slot = this.engine.run(Op.dequeue, CELLS, this.pool(lane));
    if (this.engine.flag) this.pooled.remove(lane);
    else this.pooled.put(lane, this.arrivalOf(this.headOf(this.pool(lane))));
    return slot;
  }

  /** The master has this in its connection table. */
  private headOf(queue: number): number {
    return this.engine.aside(Op.top, CELLS, queue);
  }

  private arrivalOf(slot: number): number {
    return this.log.cells.arrival[this.slots.bodies[slot]];
  }

  private pool(lane: number): number {
    return this.laneCount + lane;
  }

  private creditless(lane: number): number {
    return 2 * this.laneCount + lane;
  }
}

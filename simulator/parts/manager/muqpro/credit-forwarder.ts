import { NONE } from '../../../core/arrays.js';
import { CELLS } from './engine.js';
import { Forwarder } from './forwarder.js';
import { Op } from './instructions.js';
import { lanesOf } from './mapping.js';
import { PoolOrder } from './pool-order.js';

/**
 * Two-level credits. A cell waits in Creditless for a credit of its connection, in Pool for one of the link, and in
 * Ready for its turn. Credits are handed on as soon as they come, so a cell never passes an older one of its lane.
 */
export class CreditForwarder extends Forwarder {
  private readonly laneCount = lanesOf(this.self.values);
  readonly destinationCredits = new Int32Array(this.laneCount).fill(this.self.values.destination_credits.value);
  private readonly pooled = new PoolOrder(this.slots.capacity, this.poolCredits.length, this.outputOf, (slot) =>
    this.arrivalOf(slot),
  );

  protected override enqueue(lane: number, slot: number): void {
    if (this.destinationCredits[lane] === 0) this.engine.run(Op.enqueue, CELLS, this.creditless(lane), slot);
    else this.grantDestination(lane, slot, true);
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
    if (this.headOf(this.pool(lane)) === NONE) return engine.run(Op.dequeue, CELLS, this.creditless(lane));
    const slot = this.leavePool(lane);
    this.destinationCredits[lane]++;
    this.promote(lane);
    return slot;
  }

  private promote(lane: number): void {
    const { pooled, poolCredits } = this;
    const output = this.outputOf[lane];
    // A lane that had a credit to spare has no cell without one.
    if (this.destinationCredits[lane] === 1 && this.headOf(this.creditless(lane)) !== NONE) {
      this.grantDestination(lane, this.engine.run(Op.dequeue, CELLS, this.creditless(lane)), false);
    }
    while (poolCredits[output] > 0 && pooled.oldest(output) !== NONE) {
      const oldest = this.laneOf(this.slots.bodies[pooled.oldest(output)]);
      this.grantPool(oldest, this.leavePool(oldest));
    }
  }

  private grantDestination(lane: number, slot: number, arrives: boolean): void {
    const { pooled } = this;
    const output = this.outputOf[lane];
    const rival = pooled.oldest(output);
    const isOldest = rival === NONE || this.arrivalOf(slot) < this.arrivalOf(rival);
    this.destinationCredits[lane]--;
    if (this.poolCredits[output] > 0 && isOldest) return this.grantPool(lane, slot);
    this.engine.run(Op.enqueue, CELLS, this.pool(lane), slot);
    if (arrives) pooled.addArrival(lane, slot);
    else if (this.engine.flag) pooled.noteHead(lane, slot);
  }

  private grantPool(lane: number, slot: number): void {
    this.poolCredits[this.outputOf[lane]]--;
    super.enqueue(lane, slot);
  }

  private leavePool(lane: number): number {
    const slot = this.engine.run(Op.dequeue, CELLS, this.pool(lane));
    this.pooled.remove(lane, slot);
    if (!this.engine.flag) this.pooled.noteHead(lane, this.headOf(this.pool(lane)));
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

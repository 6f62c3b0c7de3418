import { NONE } from '../../../core/arrays.js';
import { CELLS } from './engine.js';
import { Op } from './instructions.js';
import { Keeper } from './keeper.js';
import { NextNode } from './next-node.js';

/** A queue for each connection, which is in its priority queue while it has a cell. One counter may gate each output. */
export class Forwarder extends Keeper {
  /** By output: the free places in the next node. */
  readonly poolCredits = new Float64Array(this.self.values.outputs).fill(
    this.self.values.flow_control === 'none' ? Infinity : this.self.values.pool_credits.value,
  );
  private readonly nextNode = this.self.values.flow_control === 'none' ? undefined : new NextNode(this.self.values);

  override dueAt(): number {
    return Math.min(super.dueAt(), this.nextNode?.dueAt ?? Infinity);
  }

  override work(): void {
    const { nextNode } = this;
    if (nextNode !== undefined && nextNode.dueAt <= this.engine.now) this.credit(nextNode.takeCredit());
    else super.work();
  }

  protected credit(lane: number): void {
    this.poolCredits[this.outputOf[lane]]++;
  }

  protected spend(output: number): void {
    this.poolCredits[output]--;
  }

  protected override maySend(output: number): boolean {
    return super.maySend(output) && this.poolCredits[output] > 0;
  }

  protected enqueue(queue: number, slot: number): void {
    this.engine.run(Op.enqueue, CELLS, queue, slot);
    if (this.engine.flag) this.schedule(queue);
  }

  protected send(output: number): void {
    const { engine } = this;
    const queue = this.priorityQueues.takeBest(output);
    const slot = engine.run(Op.dequeue, CELLS, queue);
    if (slot === NONE) return;
    const ready = engine.logic.end;
    if (!engine.flag) this.schedule(queue);
    const connection = this.log.connection.of[this.slots.bodies[slot]];
    const sent = this.transmit(output, queue, slot, ready);
    this.spend(output);
    this.nextNode?.receive(output, connection, queue, sent);
  }

  protected takeOldest(queue: number): number {
    return this.engine.run(Op.dequeue, CELLS, queue);
  }
}

import { NONE } from '../../../core/arrays.js';
import { CELLS, PRIORITIES } from './engine.js';
import { Op } from './instructions.js';
import { Keeper } from './keeper.js';

/**
 * Sends a packet once all of it is there, and checks it as the AAL-5 trailer does. A packet that misses a cell is
 * closed where it broke off, so that its start cannot hold slots for ever.
 */
abstract class Reassembler extends Keeper {
  /** By output: the queue whose packet it is sending. */
  protected readonly sending = new Int32Array(this.self.values.outputs).fill(NONE);
  /** By output: the packet that the latest cell was of, and how many cells came before it. */
  private readonly expected = new Int32Array(this.sending.length);
  private readonly count = new Int32Array(this.sending.length);

  /** Dequeues for the output, and frees it if that ends the packet. `NONE` if a discard has left nothing. */
  protected abstract takeNext(queue: number, output: number): number;

  /** The packet that is arriving on the lane ends with the cells that it has. */
  protected abstract close(lane: number): void;

  protected override missed(lane: number): void {
    this.close(lane);
  }

  protected override maySend(output: number): boolean {
    return this.sending[output] !== NONE || super.maySend(output);
  }

  protected send(output: number): void {
    const { sending, log, count } = this;
    if (sending[output] === NONE) {
      sending[output] = this.priorityQueues.takeBest(output);
      count[output] = 0;
    }
    const queue = sending[output];
    const slot = this.takeNext(queue, output);
    if (slot === NONE) return;
    const cell = this.slots.bodies[slot];
    const packet = log.packet.of[cell];
    const follows = log.position.of[cell] === count[output]++ && (log.leads(cell) || packet === this.expected[output]);
    if (!follows) log.spoil(packet);
    this.expected[output] = packet;
    this.transmit(output, queue, slot, this.engine.logic.end);
  }
}

/** One queue for each connection, in which a bit of the pointer marks the last cell of each packet. */
export class EndBitReassembler extends Reassembler {
  /** By queue: the packets that have their end, and whether the tail is such an end. */
  private readonly complete = new Int32Array(this.length.length);
  private readonly closed = new Uint8Array(this.length.length).fill(1);

  protected enqueue(queue: number, slot: number, cell: number): void {
    this.engine.run(Op.enqueue, CELLS, queue, slot, this.closed[queue] === 1);
    this.closed[queue] = 0;
    if (this.log.endsPacket(cell)) this.close(queue);
  }

  protected close(queue: number): void {
    if (this.closed[queue]) return;
    this.closed[queue] = 1;
    if (this.complete[queue]++ === 0) this.schedule(queue);
  }

  protected takeNext(queue: number, output: number): number {
    if (this.complete[queue] > 0) return this.takeOldest(queue);
    this.sending[output] = NONE;
    return NONE;
  }

  protected takeOldest(queue: number): number {
    const { engine, complete, sending } = this;
    const slot = engine.run(Op.dequeue, CELLS, queue);
    const ends = engine.flag ? this.closed[queue] === 1 : engine.sets[CELLS].marked;
    if (engine.flag) this.closed[queue] = 1;
    if (!ends) return slot;
    const output = this.outputOf[queue];
    if (sending[output] === queue) sending[output] = NONE;
    if (--complete[queue] > 0) this.schedule(queue);
    return slot;
  }
}

/** One queue for each packet. Its number comes from the second set's free list, and then waits in a priority queue. */
export class PacketQueueReassembler extends Reassembler {
  /** By lane: the queue of the packet that is arriving. */
  private readonly open = new Int32Array(this.length.length).fill(NONE);

  protected override queueFor(lane: number): number {
    if (this.open[lane] === NONE) this.open[lane] = this.engine.run(Op.get_free, PRIORITIES);
    return this.open[lane];
  }

  protected enqueue(queue: number, slot: number, cell: number): void {
    this.engine.run(Op.enqueue, CELLS, queue, slot);
    if (this.log.endsPacket(cell)) this.close(this.laneOf(cell));
  }

  protected close(lane: number): void {
    if (this.open[lane] !== NONE) this.schedule(this.open[lane], lane);
    this.open[lane] = NONE;
  }

  protected takeNext(queue: number, output: number): number {
    const slot = this.takeOldest(queue);
    if (!this.engine.flag) return slot;
    this.sending[output] = NONE;
    this.engine.run(Op.return_free, PRIORITIES, queue);
    return slot;
  }

  protected takeOldest(queue: number): number {
    return this.engine.run(Op.dequeue, CELLS, queue);
  }
}

import { NONE } from '../../../../core/arrays.js';
import { PortSets, type PortMask } from '../../../../core/port-sets.js';
import { bitOf } from './flow-table.js';

/** A class has a queue for each link, one for the control port, and one for multicast. */
export function queuesPerClass(links: number): number {
  return links + 2;
}

export function unicastQueue(links: number, rank: number, output: number): number {
  return rank * queuesPerClass(links) + output;
}

export function multicastQueue(links: number, rank: number): number {
  return unicastQueue(links, rank, links + 1);
}

/** What the scheduler sees: for each class, the unicast queues that hold a cell and the outputs that multicast reserves. */
export class ReadyMasks {
  readonly queues: number;
  private readonly notEmpty: PortSets;
  private readonly reserved: Int32Array;
  /** All masks together, in one row. */
  private readonly wanted: PortSets;
  private readonly rankOf: Int32Array;
  /** `NONE` for a multicast queue. */
  private readonly outputOf: Int32Array;

  constructor(
    private readonly links: number,
    classes: number,
  ) {
    const width = queuesPerClass(links);
    this.queues = classes * width;
    this.notEmpty = new PortSets(classes, links + 1);
    this.wanted = new PortSets(1, links + 1);
    this.reserved = new Int32Array(classes);
    this.rankOf = Int32Array.from({ length: this.queues }, (_, queue) => Math.floor(queue / width));
    this.outputOf = this.rankOf.map((_, queue) => (queue % width > links ? NONE : queue % width));
  }

  /** The queue's head is to go to `outputs`. None means that it has nothing to send. */
  show(queue: number, outputs: number): void {
    const rank = this.rankOf[queue];
    const output = this.outputOf[queue];
    if (output === NONE) this.reserved[rank] = outputs;
    else if (outputs === 0) this.notEmpty.remove(rank, output);
    else this.notEmpty.add(rank, output);
    this.gather(output === NONE ? 0 : output >> 5);
  }

  /** The scheduler clears a reserve bit itself, when it starts that copy. */
  started(queue: number, output: number): void {
    if (this.outputOf[queue] === NONE) this.show(queue, this.reserved[this.rankOf[queue]] & ~bitOf(output));
  }

  /** Round robin among the idle outputs that have something to send. */
  nextOutput(idle: PortMask, start: number): number {
    return this.wanted.firstFrom(0, idle, start);
  }

  /** Strict priority among the classes, and multicast first within one. `NONE` if the output has nothing to send. */
  queueFor(output: number): number {
    const { bits, words } = this.notEmpty;
    const bit = bitOf(output);
    for (let rank = 0; rank < this.reserved.length; rank++) {
      if (output < 32 && this.reserved[rank] & bit) return multicastQueue(this.links, rank);
      if (bits[rank * words + (output >> 5)] & bit) return unicastQueue(this.links, rank, output);
    }
    return NONE;
  }

  private gather(word: number): void {
    const { bits, words } = this.notEmpty;
    let wanted = 0;
    for (let rank = 0; rank < this.reserved.length; rank++) {
      wanted |= bits[rank * words + word] | (word === 0 ? this.reserved[rank] : 0);
    }
    this.wanted.bits[word] = wanted;
  }
}

import { NONE } from '../../core/arrays.js';
import type { GroupQueues } from './group-queues.js';
import type { Discipline } from './regulator.js';

/** The queues of a port take turns. A turn adds the queue's quantum to its deficit, and lasts while that pays. */
export class Rounds implements Discipline {
  /** For each port, the queue whose turn it is, in a ring. */
  private readonly current: Int32Array;
  private readonly after: Int32Array;
  private readonly before: Int32Array;
  private readonly deficit: Float64Array;

  constructor(
    private readonly queues: GroupQueues,
    private readonly quantum: Float64Array,
    private readonly unit: 'packets' | 'bits',
  ) {
    this.current = new Int32Array(queues.ports).fill(NONE);
    this.after = new Int32Array(queues.count);
    this.before = new Int32Array(queues.count);
    this.deficit = new Float64Array(queues.count);
  }

  join(queue: number): void {
    const { after, before } = this;
    const port = this.queues.port[queue];
    const first = this.current[port];
    this.deficit[queue] = 0;
    if (first === NONE) {
      after[queue] = before[queue] = queue;
      this.giveTurn(port, queue);
    } else {
      after[queue] = first;
      before[queue] = before[first];
      after[before[first]] = queue;
      before[first] = queue;
    }
  }

  leave(queue: number): void {
    const { after, before } = this;
    const port = this.queues.port[queue];
    after[before[queue]] = after[queue];
    before[after[queue]] = before[queue];
    if (after[queue] === queue) this.current[port] = NONE;
    else if (this.current[port] === queue) this.giveTurn(port, after[queue]);
  }

  next(port: number): number {
    let queue = this.current[port];
    if (queue === NONE) return NONE;
    while (this.deficit[queue] < (this.unit === 'bits' ? this.queues.headBits(queue) : 1)) {
      queue = this.after[queue];
      this.giveTurn(port, queue);
    }
    return queue;
  }

  charge(queue: number, bits: number): void {
    this.deficit[queue] -= this.unit === 'bits' ? bits : 1;
  }

  private giveTurn(port: number, queue: number): void {
    this.current[port] = queue;
    this.deficit[queue] += this.quantum[queue];
  }
}

/** Quanta in proportion to the weights. The lightest queue of each port gets `least`. */
export function weightedQuanta({ weight, port, ports }: GroupQueues, least: number): Float64Array {
  const lightest = new Float64Array(ports).fill(Infinity);
  weight.forEach((own, queue) => (lightest[port[queue]] = Math.min(lightest[port[queue]], own)));
  return weight.map((own, queue) => least * (own / lightest[port[queue]]));
}

import { NONE } from '../../../core/arrays.js';
import { lowestBit } from '../../../core/port-sets.js';
import { PRIORITIES, type Engine } from './engine.js';
import { Op } from './instructions.js';

/** Highest Priority First. What has a cell to send waits in the second queue set, by output and priority. */
export class PriorityQueues {
  /** By output: a bit for each priority that is not empty, kept from the flags of the instructions. */
  readonly waiting: Int32Array;
  private readonly listed: Uint8Array;

  constructor(
    private readonly engine: Engine,
    outputs: number,
    private readonly priorities: number,
  ) {
    this.waiting = new Int32Array(outputs);
    this.listed = new Uint8Array(engine.sets[PRIORITIES].layout.elements);
  }

  /** One whose cells were discarded is still listed, and keeps its place. */
  join(element: number, output: number, priority: number): void {
    if (this.listed[element]) return;
    this.listed[element] = 1;
    this.engine.run(Op.enqueue, PRIORITIES, output * this.priorities + priority, element);
    if (this.engine.flag) this.waiting[output] |= 1 << priority;
  }

  takeBest(output: number): number {
    if (this.waiting[output] === 0) return NONE;
    const priority = lowestBit(this.waiting[output]);
    const element = this.engine.run(Op.dequeue, PRIORITIES, output * this.priorities + priority);
    if (this.engine.flag) this.waiting[output] &= ~(1 << priority);
    this.listed[element] = 0;
    return element;
  }
}

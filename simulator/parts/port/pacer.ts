import { IntegerList } from '../../core/arrays.js';
import { Queues } from '../../core/queues.js';
import type { Datapath } from '../switch/datapath.js';
import type { Buffer } from './buffer.js';

/** Feeds a fabric one cell from each ingress in a slot, when packets, copies or a memory bring several at once. */
export class Pacer {
  held = 0;
  private readonly queues: Queues;
  private readonly released = new IntegerList();

  constructor(
    private readonly datapath: Datapath,
    private readonly buffer: Buffer,
  ) {
    this.queues = new Queues(datapath.cells, datapath.host.ports);
  }

  step({ items, length }: IntegerList): IntegerList {
    const { queues, released, buffer, datapath } = this;
    for (let index = 0; index < length; index++) {
      const cell = items[index];
      const input = datapath.cells.input[cell];
      if (!buffer.stage(cell, input, queues.length[input])) continue;
      queues.push(input, cell);
      this.held += datapath.countOf(cell);
    }
    released.clear();
    for (let input = 0; input < queues.count; input++) {
      if (queues.length[input] === 0) continue;
      const cell = queues.pop(input);
      buffer.unstage(input);
      this.held -= datapath.countOf(cell);
      released.push(cell);
    }
    return released;
  }
}

import type { IntegerList } from '../../../core/arrays.js';
import type { CellArrays, CellPool } from '../../../core/cell-pool.js';
import { HotLoop } from '../../../core/hot-loop.js';
import type { Buffer } from '../../port/buffer.js';
import type { InputQueues } from './input-queues.js';

interface Constants {
  queues: InputQueues;
  buffer: Buffer;
  arrays: CellArrays;
}

/**
 * Moves all the cells of a slot into or out of the virtual output queues, while the buffer admits all. Whether a queue
 * is empty is as good as random, so the loops use masks in place of branches that the processor would mispredict.
 */
export class BulkMoves {
  private readonly entering: HotLoop<Constants, IntegerList>;
  private readonly leaving: HotLoop<Constants, IntegerList, IntegerList>;

  constructor(cells: CellPool, queues: InputQueues, buffer: Buffer) {
    const constants = (): Constants => ({ queues, buffer, arrays: cells.arrays() });
    this.entering = new HotLoop(enqueueAll, constants, queues.ports, cells);
    this.leaving = new HotLoop(dequeueAll, constants, queues.ports, cells);
  }

  enqueue(cells: IntegerList): void {
    this.entering.run(cells);
  }

  /** Adds the head of each of those queues to the list. */
  dequeue(served: IntegerList, into: IntegerList): void {
    into.reserve(served.length);
    this.leaving.run(served, into);
  }
}

function enqueueAll({ queues, buffer, arrays }: Constants, { items, length: count }: IntegerList): void {
  const { occupancy } = buffer;
  let { peak } = buffer;
  const { length, head, tail, ports } = queues;
  const { input: inputOf, output: outputOf, next } = arrays;
  const { bits, words } = queues.requests;
  for (let index = 0; index < count; index++) {
    const cell = items[index];
    const input = inputOf[cell];
    const output = outputOf[cell];
    const queue = input * ports + output;
    const wasEmpty = (length[queue]++ - 1) >> 31;
    const last = tail[queue];
    tail[queue] = cell;
    head[queue] ^= (head[queue] ^ cell) & wasEmpty;
    next[last ^ ((last ^ cell) & wasEmpty)] = cell;
    bits[output * words + (input >> 5)] |= 1 << input;
    if (++occupancy[input] > peak) peak++;
  }
  buffer.peak = peak;
  queues.total += count;
}

function dequeueAll(
  { queues, buffer, arrays }: Constants,
  { items, length: count }: IntegerList,
  into: IntegerList,
): void {
  const { length, head, ports, input: inputOf } = queues;
  const { bits, words } = queues.requests;
  const { items: cells, length: first } = into;
  for (let index = 0; index < count; index++) {
    const queue = items[index];
    const cell = head[queue];
    const input = inputOf[queue];
    const isEmpty = (--length[queue] - 1) >> 31;
    head[queue] = arrays.next[cell];
    bits[(queue - input * ports) * words + (input >> 5)] &= ~((1 << input) & isEmpty);
    buffer.occupancy[input]--;
    cells[first + index] = cell;
  }
  into.length += count;
  queues.total -= count;
}

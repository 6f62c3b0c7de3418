import { NONE } from '../../../../core/arrays.js';
import { Queues } from '../../../../core/queues.js';
import type { CommandQueues } from './command-queues.js';
import type { Device } from './device.js';
import type { Requests } from './requests.js';

const READS = 0;
const WRITES = 1;
/** More writes than this go ahead of waiting reads as soon as the banks have nothing to do. */
const FEW_WRITES = 8;

/**
 * Where the requests of one channel wait for room at their banks. Writes are gathered and then drained together,
 * because the data bus is slow to turn. A queue may be longer than its room: the controller sees only the front.
 */
export class TransactionQueues {
  private readonly waiting: Queues;
  /** The writes that are still to move before the next read. */
  private draining = 0;
  /** Of the reads that waited when a drain ended, those still to move. Otherwise a flood of writes would starve them. */
  private readsOwed = 0;
  /** The front of a queue that found no room, and need not be tried again until some bank has an opening. */
  private readonly passed = { queue: READS, openings: 0, count: 0, last: NONE };

  constructor(
    private readonly device: Device,
    private readonly requests: Requests,
    private readonly commands: CommandQueues,
  ) {
    this.waiting = new Queues(requests.pool, 2);
  }

  get total(): number {
    return this.waiting.total;
  }

  /** The requests beyond the room of the queues. */
  get overflow(): number {
    const { length } = this.waiting;
    const room = this.device.transactionQueue;
    return Math.max(0, length[READS] - room) + Math.max(0, length[WRITES] - room);
  }

  isFull(write: boolean): boolean {
    return this.waiting.length[this.queueOf(write)] >= this.device.transactionQueue;
  }

  add(request: number, write: boolean): void {
    this.waiting.push(this.queueOf(write), request);
  }

  /** Takes out the oldest request, of the sort whose turn it is, whose bank has room. `NONE` if there is none. */
  take(): number {
    const { waiting, commands, passed } = this;
    const { bank, pool } = this.requests;
    const room = this.device.transactionQueue;
    if (this.draining === 0 && this.writesAreDue()) this.draining = Math.min(room, waiting.length[WRITES]);
    const queue = this.draining > 0 ? WRITES : READS;
    if (queue !== passed.queue || commands.openings !== passed.openings) {
      passed.queue = queue;
      passed.openings = commands.openings;
      passed.count = 0;
      passed.last = NONE;
    }
    for (const seen = Math.min(room, waiting.length[queue]); passed.count < seen; passed.count++) {
      const request = passed.last === NONE ? waiting.head[queue] : pool.next[passed.last];
      if (commands.hasRoom(bank.of[request])) {
        this.moved(queue);
        return waiting.removeAfter(queue, passed.last);
      }
      passed.last = request;
    }
    return NONE;
  }

  private moved(queue: number): void {
    if (queue === READS) this.readsOwed = Math.max(0, this.readsOwed - 1);
    else if (--this.draining === 0) this.readsOwed = Math.min(this.device.transactionQueue, this.waiting.length[READS]);
  }

  private writesAreDue(): boolean {
    const { length } = this.waiting;
    if (this.readsOwed > 0) return false;
    if (length[WRITES] >= this.device.transactionQueue) return true;
    return this.commands.total === 0 && (length[WRITES] > FEW_WRITES || length[READS] === 0);
  }

  private queueOf(write: boolean): number {
    return write && !this.device.unified ? WRITES : READS;
  }
}

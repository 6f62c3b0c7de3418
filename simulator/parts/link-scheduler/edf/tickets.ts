import { grown, NONE } from '../../../core/arrays.js';
import { INITIAL_HANDLES, Pool } from '../../../core/pool.js';
import { Queues } from '../../../core/queues.js';

/** What one port knows of each packet that it holds. Times are in slots. */
export class Tickets extends Pool {
  /** It never wraps. */
  stamp = new Float64Array(INITIAL_HANDLES);
  /** The last slot in which it leaves on time. Infinite if it has no deadline. */
  dueAt = new Float64Array(INITIAL_HANDLES);
  /** When its bank starts to write it. Infinite if it stays out of the DRAM. */
  writtenAt = new Float64Array(INITIAL_HANDLES);
  selectedAt = new Float64Array(INITIAL_HANDLES);
  /** Known once it has been selected. */
  leavesAt = new Float64Array(INITIAL_HANDLES);
  /** Its stamp as the index holds it. */
  readonly key = this.column();
  readonly lane = this.column();
  readonly bank = this.column();

  protected override grow(capacity: number): void {
    super.grow(capacity);
    this.stamp = grown(this.stamp, capacity);
    this.dueAt = grown(this.dueAt, capacity);
    this.writtenAt = grown(this.writtenAt, capacity);
    this.selectedAt = grown(this.selectedAt, capacity);
    this.leavesAt = grown(this.leavesAt, capacity);
  }
}

export class TicketQueues extends Queues {
  constructor(
    private readonly tickets: Tickets,
    count: number,
  ) {
    super(tickets, count);
  }

  /** Puts it before the first with a later stamp. */
  pushByStamp(queue: number, ticket: number): void {
    const { stamp, next } = this.tickets;
    if (this.length[queue] === 0 || stamp[this.tail[queue]] < stamp[ticket]) return this.push(queue, ticket);
    let before = NONE;
    let after = this.head[queue];
    for (; stamp[after] < stamp[ticket]; after = next[after]) before = after;
    next[ticket] = after;
    if (before === NONE) this.head[queue] = ticket;
    else next[before] = ticket;
    this.length[queue]++;
    this.total++;
  }
}

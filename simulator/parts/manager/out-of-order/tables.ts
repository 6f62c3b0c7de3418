import { NONE } from '../../../core/arrays.js';
import { Pool } from '../../../core/pool.js';
import { Queues } from '../../../core/queues.js';
import { NIL } from './blocks.js';

/** The two tables, and the two ends of a queue that their operations work on. */
export const [WRITE, READ] = [0, 1];

/**
 * The pending write and read tables, and the queue table through which their entries are renamed.
 * `arrival` is the first slot in which an entry can take its next step: be issued, start, or be done.
 */
export class Tables extends Pool {
  readonly table = this.column();
  readonly flow = this.column();
  /** The client's tag of a write or ticket of a read, and the tag that a read has found. */
  readonly tag = this.column();
  readonly found = this.column();
  /** The tail or head that it works on, and the one that it leaves: a write's free block, or a read's next pointer. */
  readonly operand = this.column();
  readonly result = this.column();
  /** The accesses that are still to start. */
  readonly accessesLeft = this.column();
  /** The next operation on the same end of the same queue. */
  private readonly follower = this.column();
  /** By table: the entries in use, and those of them that wait to be issued. */
  readonly used = new Int32Array(2);
  readonly unissued = new Queues(this, 2);
  /** By table and flow: a block or, if negative, the complement of the entry that will produce it. */
  readonly ends: Int32Array[];

  constructor(flows: number) {
    super();
    this.ends = [new Int32Array(flows), new Int32Array(flows)];
  }

  add(table: number, flow: number, tag: number, issuableAt: number): void {
    const entry = this.allocate(issuableAt);
    this.table.of[entry] = table;
    this.flow.of[entry] = flow;
    this.tag.of[entry] = tag;
    this.result.of[entry] = NIL;
    this.follower.of[entry] = NONE;
    this.used[table]++;
    this.unissued.push(table, entry);
  }

  remove(entry: number): void {
    this.used[this.table.of[entry]]--;
    this.release(entry);
  }

  isPending(table: number, flow: number): boolean {
    return this.ends[table][flow] < 0;
  }

  /** Gives the entry its operand, or chains it behind the entry that will. The end of the queue then names it. */
  rename(entry: number): void {
    const ends = this.ends[this.table.of[entry]];
    const flow = this.flow.of[entry];
    if (ends[flow] < 0) {
      this.follower.of[~ends[flow]] = entry;
      this.arrival[entry] = Infinity;
    } else {
      this.operand.of[entry] = ends[flow];
    }
    ends[flow] = ~entry;
  }

  /** Passes its result on to its follower, for use from that slot on, or else to the queue table. */
  forward(entry: number, slot: number): void {
    const follower = this.follower.of[entry];
    if (follower === NONE) {
      this.ends[this.table.of[entry]][this.flow.of[entry]] = this.result.of[entry];
    } else {
      this.operand.of[follower] = this.result.of[entry];
      this.arrival[follower] = slot;
    }
  }
}

import { grown } from '../../../core/arrays.js';
import { INITIAL_HANDLES, Pool } from '../../../core/pool.js';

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

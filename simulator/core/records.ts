import { grown } from './arrays.js';
import type { Column } from './pool.js';

/**
 * A table that only grows, with the fields of a record side by side, so that a large one costs a cache miss for each
 * record and not for each field. A record's handle is its number times `stride`.
 */
export class Records {
  count = 0;
  /** Lets whoever holds a handle keep it in one list, as in a `Pool`. */
  next: Int32Array<ArrayBuffer>;
  private readonly columns: Column[] = [];
  private readonly initial: number[] = [];

  /** `stride` is the most fields, `next` included. */
  constructor(readonly stride: number) {
    this.next = new Int32Array(64 * stride);
  }

  /** Ask for it before the first record is added. */
  column(initial = 0): Column {
    if (this.columns.length + 1 === this.stride) throw new Error(`a record has only ${this.stride} fields`);
    const column = { of: this.next.subarray(this.columns.length + 1) };
    this.columns.push(column);
    this.initial.push(initial);
    return column;
  }

  handles(): number[] {
    return Array.from({ length: this.count }, (_, index) => index * this.stride);
  }

  protected append(): number {
    const handle = this.count++ * this.stride;
    if (handle === this.next.length) {
      this.next = grown(this.next, 2 * handle);
      this.columns.forEach((column, index) => (column.of = this.next.subarray(index + 1)));
    }
    this.next.set(this.initial, handle + 1);
    return handle;
  }
}

import { grown } from './arrays.js';

export const INITIAL_HANDLES = 1024;

function descending(count: number): Int32Array {
  const handles = new Int32Array(count);
  for (let index = 0; index < count; index++) handles[index] = count - 1 - index;
  return handles;
}

/**
 * Hands out integer handles. A subclass keeps each field of its items in a typed array indexed by handle.
 * The arrays are replaced as the pool grows, so do not hold one across `allocate`.
 */
export class Pool {
  /** Lets whoever holds a handle keep it in one list. */
  next = new Int32Array(INITIAL_HANDLES);
  /** When each item arrived, in its owner's unit of time. */
  arrival = new Float64Array(INITIAL_HANDLES);
  /** The handles in use. */
  held = 0;
  /** The free handles: a stack that fills the array up to the last `held` places. */
  free = descending(INITIAL_HANDLES);
  /** Told when the arrays have been replaced. */
  readonly onGrown: (() => void)[] = [];
  private readonly columns: Column[] = [];

  allocate(arrival: number): number {
    if (this.held === this.free.length) this.reserve(1);
    const handle = this.free[this.free.length - ++this.held];
    this.arrival[handle] = arrival;
    return handle;
  }

  release(handle: number): void {
    this.free[this.free.length - this.held--] = handle;
  }

  /** Makes room for `count` more, for a loop that takes them from `free` and then raises `held`. */
  reserve(count: number): void {
    if (this.held + count <= this.free.length) return;
    while (this.held + count > this.free.length) this.grow(2 * this.free.length);
    for (const listener of this.onGrown) listener();
  }

  /** One more field for every item, private to the part that asks for it. */
  column(): Column {
    const column = { of: new Int32Array(this.next.length) };
    this.columns.push(column);
    return column;
  }

  forEachHeld(visit: (handle: number) => void): void {
    const isFree = new Uint8Array(this.free.length);
    for (const handle of this.free.subarray(0, this.free.length - this.held)) isFree[handle] = 1;
    for (let handle = 0; handle < isFree.length; handle++) if (!isFree[handle]) visit(handle);
  }

  protected grow(capacity: number): void {
    const free = descending(capacity);
    free.set(this.free, capacity - this.free.length);
    this.free = free;
    this.next = grown(this.next, capacity);
    this.arrival = grown(this.arrival, capacity);
    for (const column of this.columns) column.of = grown(column.of, capacity);
  }
}

export interface Column {
  of: Int32Array;
}

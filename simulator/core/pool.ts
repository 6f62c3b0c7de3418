import { grown, NONE } from './arrays.js';

export const INITIAL_HANDLES = 1024;

/**
 * Hands out integer handles. A subclass keeps each field of its items in a typed array indexed by handle.
 * The arrays are replaced as the pool grows, so do not hold one across `allocate`.
 */
export class Pool {
  /** Links the free handles, and lets whoever holds a handle keep it in one list. */
  next = new Int32Array(INITIAL_HANDLES);
  /** When each item arrived, in its owner's unit of time. */
  arrival = new Float64Array(INITIAL_HANDLES);
  /** The handles in use. */
  held = 0;
  private free = NONE;
  private issued = 0;
  private readonly columns: Column[] = [];

  allocate(arrival: number): number {
    let handle = this.free;
    if (handle === NONE) {
      handle = this.issued++;
      if (handle === this.next.length) this.grow(handle * 2);
    } else {
      this.free = this.next[handle];
    }
    this.arrival[handle] = arrival;
    this.held++;
    return handle;
  }

  release(handle: number): void {
    this.next[handle] = this.free;
    this.free = handle;
    this.held--;
  }

  /** One more field for every item, private to the part that asks for it. */
  column(): Column {
    const column = { of: new Int32Array(this.next.length) };
    this.columns.push(column);
    return column;
  }

  forEachHeld(visit: (handle: number) => void): void {
    const isFree = new Uint8Array(this.issued);
    for (let handle = this.free; handle !== NONE; handle = this.next[handle]) isFree[handle] = 1;
    for (let handle = 0; handle < this.issued; handle++) if (!isFree[handle]) visit(handle);
  }

  protected grow(capacity: number): void {
    this.next = grown(this.next, capacity);
    this.arrival = grown(this.arrival, capacity);
    for (const column of this.columns) column.of = grown(column.of, capacity);
  }
}

export interface Column {
  of: Int32Array;
}

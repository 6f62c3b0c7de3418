/** No cell, no port, no queue. */
export const NONE = -1;

/** A longer copy of `array`. */
export function grown<T extends Int32Array | Float64Array>(array: T, length: number): T {
  const longer = new (array.constructor as new (length: number) => T)(length);
  longer.set(array);
  return longer;
}

/** A list of integers that is filled and cleared again and again without allocating. */
export class IntegerList {
  items = new Int32Array(64);
  length = 0;

  push(item: number): void {
    if (this.length === this.items.length) this.items = grown(this.items, this.length * 2);
    this.items[this.length++] = item;
  }

  /** Makes room for `count` more and returns the array, for a loop that fills it and then sets `length`. */
  reserve(count: number): Int32Array {
    if (this.length + count > this.items.length) this.items = grown(this.items, 2 * (this.length + count));
    return this.items;
  }

  clear(): void {
    this.length = 0;
  }
}

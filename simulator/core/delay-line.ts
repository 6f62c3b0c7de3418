/** Integers on their way, each due at a time. They come out in the order in which they went in. */
export class DelayLine {
  /** When the first is due. Infinity while there is none. */
  due = Infinity;
  length = 0;
  private items = new Int32Array(4);
  private times = new Float64Array(4);
  private head = 0;

  push(item: number, due: number): void {
    if (this.length === this.items.length) this.grow();
    const place = (this.head + this.length) & (this.items.length - 1);
    this.items[place] = item;
    this.times[place] = due;
    if (this.length++ === 0) this.due = due;
  }

  /** The line must not be empty. */
  peek(): number {
    return this.items[this.head];
  }

  pop(): number {
    const item = this.items[this.head];
    this.head = (this.head + 1) & (this.items.length - 1);
    this.due = --this.length === 0 ? Infinity : this.times[this.head];
    return item;
  }

  /** Two copies in a row hold the ring in one piece from `head` on. */
  private grow(): void {
    const { items, times } = this;
    this.items = new Int32Array(2 * items.length);
    this.times = new Float64Array(2 * items.length);
    for (const offset of [0, items.length]) {
      this.items.set(items, offset);
      this.times.set(times, offset);
    }
  }
}

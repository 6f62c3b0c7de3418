import { NONE } from '../../../core/arrays.js';
import type { Pool } from '../../../core/pool.js';

/** Lists of cells by the slot or tick in which they are due, linked by `next`. It grows to any distance ahead. */
export class Calendar {
  now = -1;
  private ring = new Int32Array(64).fill(NONE);

  constructor(private readonly cells: Pool) {}

  /** Moves on by one, and takes out the list that is due. */
  advance(): number {
    const position = ++this.now % this.ring.length;
    const first = this.ring[position];
    this.ring[position] = NONE;
    return first;
  }

  first(due: number): number {
    return due - this.now < this.ring.length ? this.ring[due % this.ring.length] : NONE;
  }

  add(cell: number, due: number): void {
    while (due - this.now >= this.ring.length) this.widen();
    const position = due % this.ring.length;
    this.cells.next[cell] = this.ring[position];
    this.ring[position] = cell;
  }

  private widen(): void {
    const narrow = this.ring;
    this.ring = new Int32Array(narrow.length * 2).fill(NONE);
    for (let due = this.now + 1; due < this.now + narrow.length; due++) {
      this.ring[due % this.ring.length] = narrow[due % narrow.length];
    }
  }
}

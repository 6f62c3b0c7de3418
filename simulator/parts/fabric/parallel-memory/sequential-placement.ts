import { NONE } from '../../../core/arrays.js';
import type { Column, Pool } from '../../../core/pool.js';

/**
 * Places cells one after another in memories that each do one read or one write in a slot.
 * Every cell comes with its departure slot, and is stored in a list of the cells that leave with it.
 */
export class SequentialPlacement {
  /** The most memories that any placement has needed so far. */
  memoriesUsed = 0;
  private readonly memoryOf: Column;
  /** A ring by departure slot: the first cell of each list. */
  private leaving = new Int32Array(64).fill(NONE);
  /** The last slot in which each memory was read or written. */
  private readonly accessed: Float64Array;
  /** The last placement for which each memory held a cell with the same departure. */
  private readonly conflicted: Float64Array;
  private placements = 0;
  private slot = -1;

  constructor(
    private readonly cells: Pool,
    private readonly memories: number,
  ) {
    this.memoryOf = cells.column();
    this.accessed = new Float64Array(memories).fill(-1);
    this.conflicted = new Float64Array(memories);
  }

  /** Begins the next slot. Returns the first of the cells read in it; the others follow by `next`. */
  beginSlot(): number {
    const position = ++this.slot % this.leaving.length;
    const first = this.leaving[position];
    this.leaving[position] = NONE;
    for (let cell = first; cell !== NONE; cell = this.cells.next[cell])
      this.accessed[this.memoryOf.of[cell]] = this.slot;
    return first;
  }

  /** Writes the cell to the lowest memory that has no conflict, and returns it, or `NONE`. */
  place(cell: number, departure: number): number {
    const { accessed, conflicted, cells, slot } = this;
    if (departure - slot >= this.leaving.length) this.widenRing();
    const position = departure % this.leaving.length;
    const placement = ++this.placements;
    for (let other = this.leaving[position]; other !== NONE; other = cells.next[other]) {
      conflicted[this.memoryOf.of[other]] = placement;
    }
    for (let memory = 0; memory < this.memories; memory++) {
      if (accessed[memory] === slot || conflicted[memory] === placement) continue;
      accessed[memory] = slot;
      this.memoryOf.of[cell] = memory;
      cells.next[cell] = this.leaving[position];
      this.leaving[position] = cell;
      if (memory >= this.memoriesUsed) this.memoriesUsed = memory + 1;
      return memory;
    }
    return NONE;
  }

  private widenRing(): void {
    const narrow = this.leaving;
    this.leaving = new Int32Array(narrow.length * 2).fill(NONE);
    for (let slot = this.slot; slot < this.slot + narrow.length; slot++) {
      this.leaving[slot % this.leaving.length] = narrow[slot % narrow.length];
    }
  }
}

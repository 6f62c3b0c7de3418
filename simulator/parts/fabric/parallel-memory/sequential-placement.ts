import { NONE } from '../../../core/arrays.js';
import type { Column, Pool } from '../../../core/pool.js';
import { Calendar } from './calendar.js';
import type { Placement } from './placement.js';

/** What one memory can do in a slot: reads, writes, and both together. */
export interface AccessLimits {
  reads: number;
  writes: number;
  accesses: number;
}

/** Places cells one after another, each in the lowest memory that can write it now and read it when it is to leave. */
export class SequentialPlacement implements Placement {
  memoriesUsed = 0;
  peakAccesses = 0;
  writes = 0;
  private readonly memoryOf: Column;
  private readonly leaving: Calendar;
  /** Of each memory: the reads and the writes in this slot, and the cells that leave with the one being placed. */
  private readonly read: Int32Array;
  private readonly written: Int32Array;
  private readonly conflicts: Int32Array;

  constructor(
    private readonly cells: Pool,
    private readonly memories: number,
    private readonly limits: AccessLimits = { reads: 1, writes: 1, accesses: 1 },
  ) {
    this.memoryOf = cells.column();
    this.leaving = new Calendar(cells);
    [this.read, this.written, this.conflicts] = [0, 1, 2].map(() => new Int32Array(memories));
  }

  accessesOf(memory: number): number {
    return this.read[memory] + this.written[memory];
  }

  beginSlot(): number {
    const first = this.leaving.advance();
    this.read.fill(0, 0, this.memoriesUsed);
    this.written.fill(0, 0, this.memoriesUsed);
    for (let cell = first; cell !== NONE; cell = this.cells.next[cell]) {
      this.peakAccesses = Math.max(this.peakAccesses, ++this.read[this.memoryOf.of[cell]]);
    }
    return first;
  }

  place(cell: number, departure: number): number {
    const memory = this.lowestFree(departure);
    if (memory === NONE) return NONE;
    this.peakAccesses = Math.max(this.peakAccesses, ++this.written[memory] + this.read[memory]);
    this.memoriesUsed = Math.max(this.memoriesUsed, memory + 1);
    this.writes++;
    this.memoryOf.of[cell] = memory;
    this.leaving.add(cell, departure);
    return memory;
  }

  rest(slots: number): void {
    this.leaving.now += slots;
  }

  private lowestFree(departure: number): number {
    const { read, written, conflicts } = this;
    const { reads, writes, accesses } = this.limits;
    const { next } = this.cells;
    const memoryOf = this.memoryOf.of;
    const first = this.leaving.first(departure);
    for (let other = first; other !== NONE; other = next[other]) conflicts[memoryOf[other]]++;
    let free = NONE;
    // All memories that were never used are alike, so the first of them stands for the rest.
    const candidates = Math.min(this.memories, this.memoriesUsed + 1);
    for (let memory = 0; memory < candidates && free === NONE; memory++) {
      if (written[memory] + read[memory] < accesses && written[memory] < writes && conflicts[memory] < reads)
        free = memory;
    }
    for (let other = first; other !== NONE; other = next[other]) conflicts[memoryOf[other]] = 0;
    return free;
  }
}

import type { CellPool } from '../../../core/cell-pool.js';
import type { Column } from '../../../core/pool.js';

/** An ideal output-queued switch that gets the same cells, and against which each departure is held. */
export class ShadowSwitch {
  judged = 0;
  /** Cells that did not fare as they did here: lost by one switch alone, or not late by just the fixed latency. */
  misses = 0;
  compared = 0;
  slotsApart = 0;
  private readonly queued: Float64Array;
  /** The slot in which the cell left here, modulo 2^32, and whether it did. */
  private readonly left: Column;
  private readonly kept: Column;
  private slot = 0;

  /** `room` is the cells that each output can hold. */
  constructor(
    private readonly cells: CellPool,
    private readonly room: Float64Array,
    private readonly latency: number,
  ) {
    this.queued = new Float64Array(room.length);
    [this.left, this.kept] = [cells.column(), cells.column()];
  }

  arrive(cell: number): void {
    const output = this.cells.output[cell];
    const fits = this.queued[output] < this.room[output];
    this.kept.of[cell] = fits ? 1 : 0;
    if (fits) this.left.of[cell] = this.slot + this.queued[output]++;
  }

  endSlot(slots = 1): void {
    const { queued } = this;
    for (let output = 0; output < queued.length; output++)
      queued[output] = queued[output] > slots ? queued[output] - slots : 0;
    this.slot += slots;
  }

  /** The real switch sends the cell in this slot. */
  sent(cell: number): void {
    const lag = (this.slot - this.left.of[cell]) | 0;
    this.judged++;
    if (!this.kept.of[cell] || lag !== this.latency) this.misses++;
    if (!this.kept.of[cell]) return;
    this.compared++;
    this.slotsApart += Math.abs(lag);
  }

  lost(cell: number): void {
    this.judged++;
    this.misses += this.kept.of[cell];
  }
}

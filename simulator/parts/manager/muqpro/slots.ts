import { CELLS, type Engine } from './engine.js';
import { Op } from './instructions.js';
import type { Settings } from './properties.js';

/** How the master gets and gives back the slots of the cell body memory, and what it has put in them. */
export class Slots {
  readonly bodies: Int32Array;
  /** Those that hold a cell. */
  used = 0;
  private readonly spares: Int32Array;
  private spareCount = 0;

  constructor(
    private readonly engine: Engine,
    { slot_reuse: reuses, inputs }: Settings,
  ) {
    this.bodies = new Int32Array(engine.sets[CELLS].layout.elements);
    this.spares = new Int32Array(reuses ? inputs : 0);
  }

  get capacity(): number {
    return this.bodies.length;
  }

  /** Some slot is unused. */
  store(body: number): number {
    const slot = this.spareCount > 0 ? this.spares[--this.spareCount] : this.engine.run(Op.get_free, CELLS);
    this.bodies[slot] = body;
    this.used++;
    return slot;
  }

  release(slot: number): void {
    this.used--;
    if (this.spareCount < this.spares.length) this.spares[this.spareCount++] = slot;
    else this.engine.run(Op.return_free, CELLS, slot);
  }
}

import { NONE, type IntegerList } from '../../../core/arrays.js';
import type { Column } from '../../../core/pool.js';
import type { Instance } from '../../../description/instance.js';
import type { Datapath } from '../../switch/datapath.js';
import { ArrayFabric, Loss, type ArrayShape } from './array-fabric.js';

/** A sliding window in which cells may overtake, so that a cell takes any free place and its tag gives only its turn. */
export class AnyPlaceFabric extends ArrayFabric {
  readonly occupancy: Int32Array;
  readonly moduleOf: Column;
  private readonly lastWritten: Float64Array;
  private lastAssigned = NONE;
  /** The slot in which a search last failed. It would fail again in that slot. */
  private exhausted = NONE;

  constructor(self: Instance, datapath: Datapath, shape: ArrayShape) {
    super(self, datapath, shape);
    this.occupancy = new Int32Array(shape.modules);
    this.moduleOf = datapath.cells.column();
    this.lastWritten = new Float64Array(shape.modules).fill(NONE);
  }

  protected write({ items, length }: IntegerList): void {
    for (let index = 0; index < length; index++) {
      if (this.admit(items[index]) && this.place(items[index])) this.queues.push(items[index]);
    }
  }

  protected read(): void {
    for (let output = 0; output < this.freeAt.length; output++) {
      const cell = this.isFree(output) ? this.queues.pop(output) : NONE;
      if (cell !== NONE) this.take(cell);
    }
  }

  /** Writes an admitted cell, or drops it. */
  protected place(cell: number): boolean {
    const module = this.search();
    if (module === NONE) {
      this.evict(cell, Loss.no_module);
      return false;
    }
    this.occupancy[module]++;
    this.lastWritten[module] = this.datapath.slot;
    this.moduleOf.of[cell] = module;
    return true;
  }

  protected take(cell: number): void {
    const module = this.moduleOf.of[cell];
    this.occupancy[module]--;
    this.contendToRead(cell, module);
  }

  private search(): number {
    const { modules, places } = this.shape;
    const { slot } = this.datapath;
    if (this.exhausted === slot) return NONE;
    for (let tried = 0, module = this.lastAssigned; tried < modules; tried++) {
      if (++module === modules) module = 0;
      if (this.occupancy[module] < places && this.lastWritten[module] !== slot) return (this.lastAssigned = module);
    }
    this.exhausted = slot;
    return NONE;
  }
}

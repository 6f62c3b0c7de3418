import { NONE, type IntegerList } from '../../../core/arrays.js';
import type { Instance } from '../../../description/instance.js';
import type { Datapath } from '../../switch/datapath.js';
import { ArrayFabric, Loss, type ArrayShape } from './array-fabric.js';

/**
 * The sliding window. A cell's tag (module, column, plane) is fixed on arrival and says when it leaves: each module
 * reads the place under the window if that holds the window's plane. Reads therefore never collide.
 */
export class WindowFabric extends ArrayFabric {
  /** Both by column x modules + module. The second is the modules' output scan arrays: `NONE` marks a free place. */
  private readonly cellAt: Int32Array;
  private readonly planeAt: Int32Array;
  private readonly inColumn: Int32Array;
  private readonly planes: number;
  private lastAssigned = NONE;

  /** With `writesOnce` (scheme 2), the search skips the modules that have been written in this slot. */
  constructor(
    self: Instance,
    datapath: Datapath,
    shape: ArrayShape,
    private readonly writesOnce: boolean,
  ) {
    super(self, datapath, shape);
    this.cellAt = new Int32Array(shape.modules * shape.places);
    this.planeAt = new Int32Array(shape.modules * shape.places).fill(NONE);
    this.inColumn = new Int32Array(shape.places);
    this.planes = shape.queueLimit / shape.places;
  }

  protected write({ items, length }: IntegerList): void {
    const { modules, places, bandwidth, queueLimit } = this.shape;
    const { slot, cells } = this.datapath;
    for (let index = 0; index < length; index++) {
      const cell = items[index];
      const output = cells.output[cell];
      const departure = Math.max(slot, Math.floor(this.freeAt[output]));
      if (!this.admit(cell)) continue;
      // The cells of a slow link lie apart, and so reach the last plane sooner.
      if (departure - slot >= queueLimit) {
        this.evict(cell, Loss.queue_limit);
        continue;
      }
      const column = departure % places;
      const module = this.search(column);
      if (module === NONE) {
        this.evict(cell, Loss.no_module);
      } else if (this.accesses.add(module) > bandwidth) {
        this.evict(cell, Loss.bandwidth);
      } else {
        this.cellAt[column * modules + module] = cell;
        this.planeAt[column * modules + module] = this.planeOf(departure);
        this.inColumn[column]++;
        this.bookLink(output);
      }
    }
  }

  protected read(): void {
    const { planeAt } = this;
    const { modules, places } = this.shape;
    const column = this.datapath.slot % places;
    const plane = this.planeOf(this.datapath.slot);
    for (let place = column * modules, unseen = this.inColumn[column]; unseen > 0; place++) {
      if (planeAt[place] === NONE) continue;
      unseen--;
      if (planeAt[place] !== plane) continue;
      planeAt[place] = NONE;
      this.inColumn[column]--;
      this.send(this.cellAt[place]);
    }
  }

  private planeOf(slot: number): number {
    return Math.floor(slot / this.shape.places) % this.planes;
  }

  private search(column: number): number {
    const { modules } = this.shape;
    if (this.inColumn[column] === modules) return NONE;
    for (let tried = 0, module = this.lastAssigned; tried < modules; tried++) {
      if (++module === modules) module = 0;
      if (this.planeAt[column * modules + module] !== NONE) continue;
      if (!this.writesOnce || this.accesses.count[module] === 0) return (this.lastAssigned = module);
    }
    return NONE;
  }
}

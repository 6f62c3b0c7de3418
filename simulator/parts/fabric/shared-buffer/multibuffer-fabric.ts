import { IntegerList, NONE } from '../../../core/arrays.js';
import type { Column } from '../../../core/pool.js';
import type { Instance } from '../../../description/instance.js';
import type { Datapath } from '../../switch/datapath.js';
import { ArrayFabric, Loss, type ArrayShape } from './array-fabric.js';

/** A tournament among the modules, so that the emptiest is found without looking at them all. */
class Tournament {
  /** Node 1 is the root. A key is occupancy x modules + module, so the lowest module wins a tie. */
  private readonly keys: Float64Array;

  constructor(private readonly modules: number) {
    this.keys = new Float64Array(2 * modules).fill(Infinity);
    for (let module = 0; module < modules; module++) this.enter(module, 0);
  }

  /** Meaningful while `lowest` is finite. */
  get winner(): number {
    return this.keys[1] % this.modules;
  }

  get lowest(): number {
    return Math.floor(this.keys[1] / this.modules);
  }

  /** An infinite occupancy keeps the module out. */
  enter(module: number, occupancy: number): void {
    const { keys } = this;
    let node = this.modules + module;
    keys[node] = occupancy * this.modules + module;
    for (node >>= 1; node > 0; node >>= 1) keys[node] = Math.min(keys[2 * node], keys[2 * node + 1]);
  }
}

/** The central controller: an address queue for each output, and the occupancy of each module. */
export class MultibufferFabric extends ArrayFabric {
  readonly occupancy: Int32Array;
  readonly moduleOf: Column;
  private readonly emptiest: Tournament;
  private readonly written = new IntegerList();

  constructor(self: Instance, datapath: Datapath, shape: ArrayShape) {
    super(self, datapath, shape);
    this.occupancy = new Int32Array(shape.modules);
    this.moduleOf = datapath.cells.column();
    this.emptiest = new Tournament(shape.modules);
  }

  protected write({ items, length }: IntegerList): void {
    const { emptiest, occupancy, written } = this;
    written.clear();
    for (let index = 0; index < length; index++) {
      const cell = items[index];
      if (!this.admit(cell)) continue;
      if (emptiest.lowest >= this.shape.places) {
        this.evict(cell, Loss.no_module);
        continue;
      }
      const module = emptiest.winner;
      emptiest.enter(module, Infinity);
      written.push(module);
      occupancy[module]++;
      this.moduleOf.of[cell] = module;
      this.queues.push(cell);
    }
    for (let index = 0; index < written.length; index++) {
      emptiest.enter(written.items[index], occupancy[written.items[index]]);
    }
  }

  protected read(): void {
    for (let output = 0; output < this.freeAt.length; output++) {
      const cell = this.isFree(output) ? this.queues.pop(output) : NONE;
      if (cell === NONE) continue;
      const module = this.moduleOf.of[cell];
      this.emptiest.enter(module, --this.occupancy[module]);
      this.contendToRead(cell, module);
    }
  }
}

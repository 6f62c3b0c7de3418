import { IntegerList, NONE } from '../../../core/arrays.js';
import type { Column } from '../../../core/pool.js';
import { Queues } from '../../../core/queues.js';
import type { Instance } from '../../../description/instance.js';
import type { Datapath } from '../../switch/datapath.js';
import { AccessCounts } from './access-counts.js';
import { ArrayFabric, Loss, type ArrayShape } from './array-fabric.js';

export const PRIORITIES = ['high', 'low'] as const;

/** The cells of one priority. */
class Level {
  readonly admitted = new IntegerList();
  arrived = 0;
  lost = 0;
  read = 0;
  waited = 0;

  constructor(
    readonly queues: Queues,
    readonly reads: AccessCounts,
  ) {}
}

/**
 * The sliding window with two priorities. A cell takes any free place, and its tag gives only its turn. A high cell
 * goes behind the last high one and moves every low one of its output a turn later, which is to keep two queues.
 */
export class PriorityFabric extends ArrayFabric {
  readonly occupancy: Int32Array;
  readonly moduleOf: Column;
  private readonly levels: Level[];
  private readonly lastWritten: Float64Array;
  private lastAssigned = NONE;

  constructor(self: Instance, datapath: Datapath, shape: ArrayShape) {
    super(self, datapath, shape);
    const { cells, host, run } = datapath;
    this.occupancy = new Int32Array(shape.modules);
    this.moduleOf = cells.column();
    this.lastWritten = new Float64Array(shape.modules).fill(NONE);
    const linkSlots = (): number => datapath.slot * host.slot * (host.capacity / host.cell);
    this.levels = PRIORITIES.map((name) => {
      const level = new Level(new Queues(cells, host.ports), new AccessCounts(shape.modules, host.ports));
      const counter = (count: 'arrived' | 'lost' | 'read') => (): number => level[count];
      level.reads.publish(run.meter, self, `${name}_`);
      run.meter.share(self, `${name}_loss`, counter('lost'), counter('arrived'));
      run.meter.ratio(self, `${name}_offered`, counter('arrived'), linkSlots);
      run.meter.ratio(self, `${name}_throughput`, counter('read'), linkSlots);
      run.meter.ratio(self, `${name}_delay`, () => level.waited * host.slot, counter('read'));
      return level;
    });
  }

  /** Admission keeps the order of arrival. Only the modules go to the high cells first. */
  protected write({ items, length }: IntegerList): void {
    for (let index = 0; index < length; index++) {
      const level = this.levelOf(items[index]);
      level.arrived++;
      if (this.admit(items[index])) level.admitted.push(items[index]);
    }
    this.assign(this.levels[0]);
    this.assign(this.levels[1]);
  }

  protected read(): void {
    const high = this.levels[0];
    const low = this.levels[1];
    for (let output = 0; output < high.queues.count; output++) {
      const level = high.queues.length[output] > 0 ? high : low;
      if (level.queues.length[output] === 0) continue;
      const cell = level.queues.pop(output);
      const module = this.moduleOf.of[cell];
      this.occupancy[module]--;
      level.reads.add(module);
      this.contendToRead(cell, module);
    }
    high.reads.endSlot();
    low.reads.endSlot();
  }

  protected override send(cell: number): void {
    const level = this.levelOf(cell);
    level.read++;
    level.waited += this.datapath.slot + this.shape.latency - this.datapath.cells.arrival[cell];
    super.send(cell);
  }

  protected override drop(cell: number, cause: number): false {
    this.levelOf(cell).lost++;
    return super.drop(cell, cause);
  }

  private levelOf(cell: number): Level {
    return this.levels[this.classes[this.datapath.cells.group[cell]] === 0 ? 0 : 1];
  }

  private assign({ admitted, queues }: Level): void {
    let module = 0;
    for (let index = 0; index < admitted.length; index++) {
      const cell = admitted.items[index];
      // A search that has failed would fail again.
      if (module !== NONE) module = this.search();
      if (module === NONE) {
        this.evict(cell, Loss.no_module);
        continue;
      }
      this.occupancy[module]++;
      this.lastWritten[module] = this.datapath.slot;
      this.moduleOf.of[cell] = module;
      queues.push(this.datapath.cells.output[cell], cell);
    }
    admitted.clear();
  }

  private search(): number {
    const { modules, places } = this.shape;
    for (let tried = 0, module = this.lastAssigned; tried < modules; tried++) {
      if (++module === modules) module = 0;
      if (this.occupancy[module] < places && this.lastWritten[module] !== this.datapath.slot)
        return (this.lastAssigned = module);
    }
    return NONE;
  }
}

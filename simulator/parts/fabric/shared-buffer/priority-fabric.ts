import { IntegerList } from '../../../core/arrays.js';
import { Queues } from '../../../core/queues.js';
import type { Instance } from '../../../description/instance.js';
import type { Datapath } from '../../switch/datapath.js';
import { AccessCounts } from './access-counts.js';
import { AnyPlaceFabric } from './any-place-fabric.js';
import type { ArrayShape } from './array-fabric.js';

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
 * The sliding window with two priorities. A high cell goes behind the last high one and moves every low one of its
 * output a turn later, which is to keep two queues.
 */
export class PriorityFabric extends AnyPlaceFabric {
  private readonly levels: Level[];

  constructor(self: Instance, datapath: Datapath, shape: ArrayShape) {
    super(self, datapath, shape);
    const { cells, host, run } = datapath;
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
  protected override write({ items, length }: IntegerList): void {
    for (let index = 0; index < length; index++) {
      const level = this.levelOf(items[index]);
      level.arrived++;
      if (this.admit(items[index])) level.admitted.push(items[index]);
      else level.lost++;
    }
    this.assign(this.levels[0]);
    this.assign(this.levels[1]);
  }

  protected override read(): void {
    const high = this.levels[0];
    const low = this.levels[1];
    for (let output = 0; output < high.queues.count; output++) {
      const level = high.queues.length[output] > 0 ? high : low;
      if (level.queues.length[output] === 0 || !this.isFree(output)) continue;
      const cell = level.queues.pop(output);
      level.reads.add(this.moduleOf.of[cell]);
      this.take(cell);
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

  protected override evict(cell: number, cause: number): void {
    this.levelOf(cell).lost++;
    super.evict(cell, cause);
  }

  private levelOf(cell: number): Level {
    return this.levels[this.classes[this.datapath.cells.group[cell]] === 0 ? 0 : 1];
  }

  private assign({ admitted, queues }: Level): void {
    for (let index = 0; index < admitted.length; index++) {
      const cell = admitted.items[index];
      if (this.place(cell)) queues.push(this.datapath.cells.output[cell], cell);
    }
    admitted.clear();
  }
}

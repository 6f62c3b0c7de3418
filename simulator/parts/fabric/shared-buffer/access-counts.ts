import { IntegerList } from '../../../core/arrays.js';
import type { Counter, Meter } from '../../../core/meter.js';
import type { Instance } from '../../../description/instance.js';
import type { Metric } from '../../../description/kind.js';

const BINS = ['one_cycle', 'two_cycles', 'three_cycles', 'four_cycles'];

/** `whose` completes "The share of …". */
export function cycleMetrics(prefix: string, whose: string): Record<string, Metric> {
  return Object.fromEntries(
    BINS.map((name, index): [string, Metric] => [
      prefix + name,
      { dimension: 'share', doc: `The share of ${whose} exactly ${index + 1} of them in that slot.` },
    ]),
  );
}

/** How many accesses each module is asked for in the current slot, and a histogram of that over the run. */
export class AccessCounts {
  readonly count: Int32Array;
  private readonly touched = new IntegerList();
  /** By the accesses that a module had in a slot: the cells that those were for. */
  private readonly cells: Float64Array;
  private total = 0;

  /** No module gets more than `most` accesses in one slot. */
  constructor(modules: number, most: number) {
    this.count = new Int32Array(modules);
    this.cells = new Float64Array(Math.max(most, BINS.length) + 1);
  }

  /** Returns the module's accesses in this slot, this one included. */
  add(module: number): number {
    if (this.count[module] === 0) this.touched.push(module);
    return ++this.count[module];
  }

  /** Returns the accesses of the busiest module. */
  endSlot(): number {
    const { touched, count } = this;
    let busiest = 0;
    for (let index = 0; index < touched.length; index++) {
      const accesses = count[touched.items[index]];
      count[touched.items[index]] = 0;
      this.cells[accesses] += accesses;
      this.total += accesses;
      if (accesses > busiest) busiest = accesses;
    }
    touched.clear();
    return busiest;
  }

  publish(meter: Meter, owner: Instance, prefix: string): void {
    const total: Counter = () => this.total;
    BINS.forEach((name, index) => meter.ratio(owner, prefix + name, () => this.cells[index + 1], total));
    let [before, totalBefore] = [this.cells.slice(), 0];
    meter.atWindowStart(() => ([before, totalBefore] = [this.cells.slice(), this.total]));
    meter.curve(owner, `${prefix}cycle_histogram`, { x: 'accesses of one module in a slot', y: 'share of cells' }, () =>
      Array.from(this.cells, (cells, accesses): [number, number] => [
        accesses,
        (cells - before[accesses]) / (this.total - totalBefore),
      ]).filter(([, share]) => share > 0),
    );
  }
}

import type { IntegerList } from '../../core/arrays.js';
import type { CellPool } from '../../core/cell-pool.js';
import type { Histogram } from '../../core/histogram.js';
import type { Counter } from '../../core/meter.js';
import { wholePart } from '../../description/compare.js';
import type { Group } from '../group/group.js';
import type { Datapath } from './datapath.js';

/** The counts of one group. Waits are in slots. */
class Tally {
  offered = 0;
  delivered = 0;
  dropped = 0;
  waited = 0;
  /** Since the last sample. Negative if nothing was delivered. */
  longestWait = -1;
  late = 0;
  /** Late cells that were still inside when the run ended. */
  overdue = 0;

  constructor(readonly allowedWait: number) {}
}

/** Records the fate of every cell by group, and publishes the metrics of the switch and of its groups. */
export class Ledger {
  private readonly cells: CellPool;
  /** One for each group, and the last for best effort. */
  private readonly tallies: Tally[];
  private readonly waits: Histogram;

  readonly totalOffered = this.total('offered');
  readonly totalDelivered = this.total('delivered');
  readonly totalDropped = this.total('dropped');

  constructor(private readonly datapath: Datapath) {
    const { host, run } = datapath;
    this.cells = datapath.cells;
    this.tallies = [...host.groups, undefined].map(
      (group) => new Tally(wholePart((group?.sla?.maxDelay ?? Infinity) / host.slot)),
    );
    this.publishSwitch();
    this.waits = run.meter.quantiles(host.instance, { delay_p50: 0.5, delay_p99: 0.99, delay_p999: 0.999 }, host.slot);
    host.groups.forEach((group, index) => this.publishGroup(group, this.tallies[index]));
  }

  /** A cell has come in over an ingress link. */
  arrive(slot: number, input: number, output: number, group: number): number {
    this.tallies[group].offered++;
    return this.cells.create(slot, input, output, group);
  }

  deliver({ items, length }: IntegerList): void {
    const { cells, tallies, waits } = this;
    const { slot } = this.datapath;
    for (let index = 0; index < length; index++) {
      const cell = items[index];
      const tally = tallies[cells.group[cell]];
      const wait = slot - cells.arrival[cell];
      tally.delivered++;
      tally.waited += wait;
      if (wait > tally.longestWait) tally.longestWait = wait;
      if (wait > tally.allowedWait) tally.late++;
      waits.record(wait);
      cells.release(cell);
    }
  }

  drop(cell: number): void {
    this.tallies[this.cells.group[cell]].dropped++;
    this.cells.release(cell);
  }

  /** A starved group delivers nothing late, so the cells that it still holds must count. */
  countOverdue(): void {
    this.cells.forEachHeld((cell) => {
      const tally = this.tallies[this.cells.group[cell]];
      if (this.datapath.slot - this.cells.arrival[cell] > tally.allowedWait) tally.overdue++;
    });
  }

  private total(count: keyof Tally): Counter {
    return () => this.tallies.reduce((total, tally) => total + tally[count], 0);
  }

  private publishSwitch(): void {
    const { host, run } = this.datapath;
    const cellsPerSlot = host.capacity / Math.max(...host.rates);
    const cellTimes = (): number => this.datapath.slot * cellsPerSlot;
    const waited = this.total('waited');
    run.meter.ratio(host.instance, 'offered', this.totalOffered, cellTimes);
    run.meter.ratio(host.instance, 'throughput', this.totalDelivered, cellTimes);
    run.meter.ratio(host.instance, 'delay', () => waited() * host.slot, this.totalDelivered);
    run.meter.share(host.instance, 'loss', this.totalDropped, this.totalOffered);
  }

  private publishGroup({ instance }: Group, tally: Tally): void {
    const { host } = this.datapath;
    const { meter } = this.datapath.run;
    const seconds = (): number => this.datapath.slot * host.slot;
    const delivered = (): number => tally.delivered;
    const offered = (): number => tally.offered;
    const judged = (): number => tally.delivered + tally.overdue;
    meter.ratio(instance, 'offered', () => tally.offered * host.cell, seconds);
    meter.ratio(instance, 'rate', () => tally.delivered * host.cell, seconds);
    meter.ratio(instance, 'delay', () => tally.waited * host.slot, delivered);
    meter.share(instance, 'loss', () => tally.dropped, offered);
    meter.share(instance, 'late', () => tally.late + tally.overdue, judged);
    meter.peak(instance, 'delay_max', () => {
      const longest = tally.longestWait;
      tally.longestWait = -1;
      return longest < 0 ? NaN : longest * host.slot;
    });
  }
}

import type { CellPool } from '../../core/cell-pool.js';
import type { Histogram } from '../../core/histogram.js';
import type { Counter } from '../../core/meter.js';
import { sum, wholePart } from '../../description/compare.js';
import type { Datapath } from './datapath.js';

/** Records the fate of every cell by group, and publishes the metrics of the switch and of its groups. */
export class Ledger {
  private readonly cells: CellPool;
  private readonly offered: Float64Array;
  private readonly delivered: Float64Array;
  private readonly dropped: Float64Array;
  private readonly slotsWaited: Float64Array;
  private readonly longestWait: Float64Array;
  private readonly allowedWait: Float64Array;
  private readonly late: Float64Array;
  /** Late cells that were still inside when the run ended. */
  private readonly overdue: Float64Array;
  private readonly waits: Histogram;

  readonly totalOffered: Counter = () => sum(this.offered);
  readonly totalDelivered: Counter = () => sum(this.delivered);
  readonly totalDropped: Counter = () => sum(this.dropped);

  constructor(private readonly datapath: Datapath) {
    const { host, run } = datapath;
    const perGroup = (): Float64Array => new Float64Array(host.groups.length + 1);
    this.cells = datapath.cells;
    this.offered = perGroup();
    this.delivered = perGroup();
    this.dropped = perGroup();
    this.slotsWaited = perGroup();
    this.longestWait = perGroup().fill(-1);
    this.late = perGroup();
    this.overdue = perGroup();
    this.allowedWait = perGroup().map((_, group) =>
      wholePart((host.groups.at(group)?.sla?.maxDelay ?? Infinity) / host.slot),
    );
    this.publishSwitch();
    this.waits = run.meter.quantiles(host.instance, { delay_p50: 0.5, delay_p99: 0.99, delay_p999: 0.999 }, host.slot);
    host.groups.forEach((_, group) => this.publishGroup(group));
  }

  /** A cell has come in over an ingress link. */
  arrive(input: number, output: number, group: number): number {
    this.offered[group]++;
    return this.cells.create(this.datapath.slot, input, output, group);
  }

  deliver(cell: number): void {
    const group = this.cells.group[cell];
    const wait = this.datapath.slot - this.cells.arrival[cell];
    this.delivered[group]++;
    this.slotsWaited[group] += wait;
    if (wait > this.longestWait[group]) this.longestWait[group] = wait;
    if (wait > this.allowedWait[group]) this.late[group]++;
    this.waits.record(wait);
    this.cells.release(cell);
  }

  drop(cell: number): void {
    this.dropped[this.cells.group[cell]]++;
    this.cells.release(cell);
  }

  /** A starved group delivers nothing late, so the cells that it still holds must count. */
  countOverdue(): void {
    this.cells.forEachHeld((cell) => {
      const group = this.cells.group[cell];
      if (this.datapath.slot - this.cells.arrival[cell] > this.allowedWait[group]) this.overdue[group]++;
    });
  }

  private publishSwitch(): void {
    const { host, run } = this.datapath;
    const cellsPerSlot = host.capacity / Math.max(...host.rates);
    const cellTimes = (): number => this.datapath.slot * cellsPerSlot;
    run.meter.ratio(host.instance, 'offered', this.totalOffered, cellTimes);
    run.meter.ratio(host.instance, 'throughput', this.totalDelivered, cellTimes);
    run.meter.ratio(host.instance, 'delay', () => sum(this.slotsWaited) * host.slot, this.totalDelivered);
    run.meter.share(host.instance, 'loss', this.totalDropped, this.totalOffered);
  }

  private publishGroup(group: number): void {
    const { host } = this.datapath;
    const { meter } = this.datapath.run;
    const { instance } = host.groups[group];
    const seconds = (): number => this.datapath.slot * host.slot;
    const delivered = (): number => this.delivered[group];
    const offered = (): number => this.offered[group];
    const overdue = (): number => this.overdue[group];
    meter.ratio(instance, 'offered', () => offered() * host.cell, seconds);
    meter.ratio(instance, 'rate', () => delivered() * host.cell, seconds);
    meter.ratio(instance, 'delay', () => this.slotsWaited[group] * host.slot, delivered);
    meter.share(instance, 'loss', () => this.dropped[group], offered);
    meter.share(
      instance,
      'late',
      () => this.late[group] + overdue(),
      () => delivered() + overdue(),
    );
    meter.peak(instance, 'delay_max', () => {
      const longest = this.longestWait[group];
      this.longestWait[group] = -1;
      return longest < 0 ? NaN : longest * host.slot;
    });
  }
}

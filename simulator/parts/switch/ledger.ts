import { NONE, type IntegerList } from '../../core/arrays.js';
import type { CellPool } from '../../core/cell-pool.js';
import type { Histogram } from '../../core/histogram.js';
import type { Counter } from '../../core/meter.js';
import { lowestBit } from '../../core/port-sets.js';
import { wholePart } from '../../description/compare.js';
import type { Group } from '../group/group.js';
import type { Packets } from '../packet/packets.js';
import type { Datapath } from './datapath.js';
import type { Switch } from './role.js';
import { bitCounters, publishFates, Tally, type Counts } from './tally.js';

/** The first declared group of each port pair, or else best effort. Ingresses without groups share a row. */
function groupsByPair({ groups, ports, rates }: Switch): Int32Array[] {
  const bestEffort = new Int32Array(ports).fill(groups.length);
  const rows = rates.map(() => bestEffort);
  for (let index = groups.length - 1; index >= 0; index--) {
    for (const input of groups[index].from) {
      if (rows[input] === bestEffort) rows[input] = bestEffort.slice();
      rows[input][groups[index].to] = index;
    }
  }
  return rows;
}

/** Records the fate of every cell by group, and publishes the metrics of the switch and of its groups. */
export class Ledger {
  /** By ingress and egress: the group that a cell without one joins. */
  readonly groupByPair: Int32Array[];
  private readonly cells: CellPool;
  /** One for each group, and the last for best effort. */
  private readonly tallies: Tally[];
  private readonly waits: Histogram;
  private readonly totals: Counts = (count) => () => this.tallies.reduce((total, tally) => total + tally[count], 0);

  private fragments = 0;
  readonly totalOffered = this.totals('offered');
  readonly totalDelivered = this.totals('delivered');
  readonly totalDropped = this.totals('dropped');

  constructor(private readonly datapath: Datapath) {
    const { host, run } = datapath;
    this.cells = datapath.cells;
    this.groupByPair = groupsByPair(host);
    this.tallies = [...host.groups, undefined].map(
      (group) => new Tally(wholePart((group?.sla?.maxDelay ?? Infinity) / host.slot)),
    );
    this.publishSwitch();
    this.waits = run.meter.quantiles(host.instance, { delay_p50: 0.5, delay_p99: 0.99, delay_p999: 0.999 }, host.slot);
    for (const [index, group] of host.groups.entries())
      if (!group.passing) this.publishGroup(group, this.tallies[index]);
  }

  /** A cell has come in over an ingress link. */
  arrive(slot: number, input: number, output: number, group: number): number {
    this.tallies[group].offered++;
    return this.cells.create(slot, input, output, group);
  }

  /** The same, for a cell that the caller has made itself. */
  countOffered(group: number): void {
    this.tallies[group].offered++;
  }

  arrivePacket(slot: number, input: number, output: number, group: number, bits: number, into: IntegerList): void {
    const tally = this.tallies[group];
    tally.offered += this.datapath.packets!.segment(slot, input, output, group, bits, into);
    tally.bitsOffered += bits;
    tally.packetsOffered++;
  }

  /** Each copy counts as offered. A fabric that cannot copy gets them all from the start. */
  arriveMulticast(slot: number, input: number, outputs: number, into: IntegerList): void {
    const { fanout } = this.datapath;
    for (let left = outputs; left !== 0; left &= left - 1) {
      const group = this.groupByPair[input][lowestBit(left)];
      if (fanout) this.tallies[group].offered++;
      else into.push(this.arrive(slot, input, lowestBit(left), group));
    }
    if (!fanout) return;
    const cell = this.cells.create(slot, input, NONE, this.tallies.length - 1);
    fanout.of[cell] = outputs;
    into.push(cell);
  }

  /** Splits the copy for one output off a multicast cell. The last copy is the cell itself. */
  copyFor(cell: number, output: number): number {
    const { cells } = this;
    const input = cells.input[cell];
    const group = this.groupByPair[input][output];
    if ((this.datapath.fanout!.of[cell] &= ~(1 << output)) !== 0)
      return cells.create(cells.arrival[cell], input, output, group);
    cells.output[cell] = output;
    cells.group[cell] = group;
    return cell;
  }

  deliver(departures: IntegerList): void {
    const { cells, tallies, waits } = this;
    const { slot, packets } = this.datapath;
    if (packets !== undefined) return this.deliverPackets(packets, departures);
    const { items, length } = departures;
    for (let index = 0; index < length; index++) {
      const cell = items[index];
      const wait = slot - cells.arrival[cell];
      countDelivery(tallies[cells.group[cell]], wait);
      waits.record(wait);
      cells.release(cell);
    }
  }

  /** Returns the cells that are lost with it: its copies, or those of its packet that were waiting for it. */
  drop(cell: number): number {
    const { cells, datapath } = this;
    const tally = this.tallies[cells.group[cell]];
    if (cells.output[cell] === NONE) {
      for (let left = datapath.fanout!.of[cell]; left !== 0; left &= left - 1) {
        this.tallies[this.groupByPair[cells.input[cell]][lowestBit(left)]].dropped++;
      }
      return datapath.discard(cell, true);
    }
    if (datapath.packets?.isDamaged(cell) === false) tally.packetsDropped++;
    const count = datapath.discard(cell, true);
    tally.dropped += count;
    return count;
  }

  /** Drops the cell if its packet has already lost one. */
  dropsFragment(cell: number): boolean {
    if (!this.datapath.packets?.isDamaged(cell)) return false;
    this.fragments += this.drop(cell);
    return true;
  }

  /** A starved group delivers nothing late, so the cells that it still holds must count. */
  countOverdue(): void {
    this.cells.forEachHeld((cell) => {
      const tally = this.tallies[this.cells.group[cell]];
      if (this.datapath.slot - this.cells.arrival[cell] > tally.allowedWait) tally.overdue++;
    });
  }

  private deliverPackets(packets: Packets, { items, length }: IntegerList): void {
    const { cells } = this;
    for (let index = 0; index < length; index++) {
      const packet = items[index];
      const tally = this.tallies[cells.group[packet]];
      const wait = this.datapath.slot - cells.arrival[packet];
      tally.bitsDelivered += packets.bitsOf(packet);
      tally.packetsDelivered++;
      tally.packetsWaited += wait;
      packets.retire(packet);
      for (let cell = packet; cell !== NONE; cell = packets.after(cell)) {
        countDelivery(tally, wait);
        this.waits.record(wait);
        cells.release(cell);
      }
    }
  }

  private publishSwitch(): void {
    const { datapath } = this;
    const { host, run } = datapath;
    const bitsPerSlot = host.cell * (host.capacity / Math.max(...host.rates));
    const capacity: Counter = () => datapath.slot * bitsPerSlot;
    const [offered, delivered] = bitCounters(datapath, this.totals);
    const cellBits: Counter = () => this.totalOffered() * host.cell;
    run.meter.ratio(host.instance, 'offered', offered, capacity);
    run.meter.ratio(host.instance, 'throughput', delivered, capacity);
    if (this.datapath.packets) run.meter.share(host.instance, 'fragment_loss', () => this.fragments, this.totalOffered);
    run.meter.ratio(host.instance, 'padding', () => cellBits() - offered(), cellBits);
    publishFates(datapath, run.meter, host.instance, this.totals);
  }

  private publishGroup({ instance }: Group, tally: Tally): void {
    const { datapath } = this;
    const { host, run } = datapath;
    const counts: Counts = (count) => () => tally[count];
    const seconds: Counter = () => datapath.slot * host.slot;
    const [offered, delivered] = bitCounters(datapath, counts);
    const judged: Counter = () => tally.delivered + tally.overdue;
    run.meter.ratio(instance, 'offered', offered, seconds);
    run.meter.ratio(instance, 'rate', delivered, seconds);
    run.meter.share(instance, 'late', () => tally.late + tally.overdue, judged);
    run.meter.peak(instance, 'delay_max', () => {
      const longest = tally.longestWait;
      tally.longestWait = -1;
      return longest < 0 ? NaN : longest * host.slot;
    });
    publishFates(datapath, run.meter, instance, counts);
  }
}

function countDelivery(tally: Tally, wait: number): void {
  tally.delivered++;
  tally.waited += wait;
  if (wait > tally.longestWait) tally.longestWait = wait;
  if (wait > tally.allowedWait) tally.late++;
}

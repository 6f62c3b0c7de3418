import type { Counter } from '../../../core/meter.js';
import { Pool } from '../../../core/pool.js';
import type { Account, Run } from '../../../description/testbed.js';
import { CELL, PAYLOAD } from './aal5.js';
import { connectionsOf } from './mapping.js';
import { clockOf, schedules, type Muqpro } from './properties.js';

export const Cause = { overrun: 0, full: 1, policy: 2 } as const;

class Tally {
  offered = 0;
  dropped = 0;
  delivered = 0;
  bits = 0;
  /** In cycles. */
  waited = 0;
}

/** The cells and packets inside a board, and what became of those that have left. Times are in cycles. */
export class CellLog {
  readonly cells = new Pool();
  readonly connection = this.cells.column();
  readonly packet = this.cells.column();
  readonly position = this.cells.column();
  readonly packets = new Pool();
  /** The rest of the packet is to be dropped. */
  readonly refused = this.packets.column();
  private readonly damaged = this.packets.column();
  private readonly length = this.packets.column();
  private readonly size = this.packets.column();
  /** Its cells that have not yet left, those still to arrive included. */
  private readonly left = this.packets.column();

  cellsTaken = 0;
  private bitsTaken = 0;
  private waitedToEnter = 0;
  private waitedToLeave = 0;
  private readonly byPriority: Tally[];
  private readonly lost = new Float64Array(Object.keys(Cause).length);
  private readonly congested: Uint8Array;
  private uncongestedBits = 0;
  private packetsBegun = 0;
  private packetsLost = 0;
  private intactBits = 0;

  constructor(private readonly self: Muqpro) {
    this.byPriority = Array.from({ length: self.values.priorities }, () => new Tally());
    this.congested = new Uint8Array(connectionsOf(self.values));
    for (const connection of self.values.congested ?? []) this.congested[connection] = 1;
  }

  newPacket(bits: number, cells: number): number {
    const packet = this.packets.allocate(0);
    this.packetsBegun++;
    this.size.of[packet] = bits;
    this.length.of[packet] = this.left.of[packet] = cells;
    this.refused.of[packet] = this.damaged.of[packet] = 0;
    return packet;
  }

  newCell(cycle: number, connection: number, packet: number, position: number): number {
    const cell = this.cells.allocate(cycle);
    this.connection.of[cell] = connection;
    this.packet.of[cell] = packet;
    this.position.of[cell] = position;
    this.tallyOf(cell).offered++;
    return cell;
  }

  priorityOf(cell: number): number {
    return this.connection.of[cell] % this.byPriority.length;
  }

  leads(cell: number): boolean {
    return this.position.of[cell] === 0;
  }

  endsPacket(cell: number): boolean {
    return this.position.of[cell] === this.length.of[this.packet.of[cell]] - 1;
  }

  take(cell: number, cycle: number): void {
    this.cellsTaken++;
    this.bitsTaken += this.dataOf(cell);
    this.waitedToEnter += cycle - this.cells.arrival[cell];
  }

  deliver(cell: number, chosen: number, sent: number): void {
    const tally = this.tallyOf(cell);
    const bits = this.dataOf(cell);
    tally.delivered++;
    tally.bits += bits;
    tally.waited += sent - this.cells.arrival[cell];
    this.waitedToLeave += sent - chosen;
    if (!this.congested[this.connection.of[cell]]) this.uncongestedBits += bits;
    this.retire(cell);
  }

  drop(cell: number, cause: number): void {
    this.tallyOf(cell).dropped++;
    this.lost[cause]++;
    this.spoil(this.packet.of[cell]);
    this.retire(cell);
  }

  spoil(packet: number): void {
    if (!this.damaged.of[packet]) this.packetsLost++;
    this.damaged.of[packet] = 1;
  }

  account(): Account {
    const [offered, delivered, dropped] = (['offered', 'delivered', 'dropped'] as const).map((key) =>
      this.total(key)(),
    );
    return { offered, delivered, dropped, inFlight: this.cells.held };
  }

  publish(run: Run, seconds: Counter): void {
    const { self } = this;
    const { meter } = run;
    const clock = clockOf(self.values);
    const [offered, delivered] = [this.total('offered'), this.total('delivered')];
    meter.ratio(self, 'enqueue_rate', () => this.bitsTaken, seconds);
    meter.ratio(
      self,
      'enqueue_delay',
      () => this.waitedToEnter / clock,
      () => this.cellsTaken,
    );
    meter.share(self, 'loss', this.total('dropped'), offered);
    meter.share(
      self,
      'packet_loss',
      () => this.packetsLost,
      () => this.packetsBegun,
    );
    for (const [name, cause] of Object.entries(Cause))
      meter.share(self, `${name}_loss`, () => this.lost[cause], offered);
    if (!schedules(self.values)) return;
    const [top] = this.byPriority;
    const waited = this.total('waited');
    meter.share(self.values.admission, 'loss', () => this.lost[Cause.policy], offered);
    meter.ratio(self, 'dequeue_rate', this.total('bits'), seconds);
    meter.ratio(self, 'dequeue_delay', () => this.waitedToLeave / clock, delivered);
    meter.ratio(self, 'delay', () => waited() / clock, delivered);
    meter.ratio(self, 'goodput', () => this.intactBits, seconds);
    meter.ratio(self, 'top_rate', () => top.bits, seconds);
    meter.ratio(
      self,
      'top_delay',
      () => top.waited / clock,
      () => top.delivered,
    );
    meter.share(
      self,
      'top_loss',
      () => top.dropped,
      () => top.offered,
    );
    meter.ratio(self, 'uncongested_rate', () => this.uncongestedBits, seconds);
    this.publishCurve(run, 'loss', 'loss', 'dropped', 'offered', 1);
    this.publishCurve(run, 'delay', 'cell times', 'waited', 'delivered', self.values.link_rate / CELL / clock);
  }

  private publishCurve(
    { meter }: Run,
    name: string,
    y: string,
    of: keyof Tally,
    per: keyof Tally,
    scale: number,
  ): void {
    let before: Tally[] = [];
    meter.atWindowStart(() => (before = this.byPriority.map((tally) => ({ ...tally }))));
    meter.curve(this.self, `${name}_by_priority`, { x: 'priority', y }, () =>
      this.byPriority.flatMap((tally, priority): [number, number][] => {
        const gain = (key: keyof Tally): number => tally[key] - before[priority][key];
        return gain(per) > 0 ? [[priority, (scale * gain(of)) / gain(per)]] : [];
      }),
    );
  }

  private total(key: keyof Tally): Counter {
    return () => this.byPriority.reduce((total, tally) => total + tally[key], 0);
  }

  private tallyOf(cell: number): Tally {
    return this.byPriority[this.priorityOf(cell)];
  }

  /** Without padding and trailer. */
  private dataOf(cell: number): number {
    return Math.max(0, Math.min(PAYLOAD, this.size.of[this.packet.of[cell]] - PAYLOAD * this.position.of[cell]));
  }

  private retire(cell: number): void {
    const packet = this.packet.of[cell];
    this.cells.release(cell);
    if (--this.left.of[packet] > 0) return;
    if (!this.damaged.of[packet]) this.intactBits += this.size.of[packet];
    this.packets.release(packet);
  }
}

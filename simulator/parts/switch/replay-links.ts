import { NONE, type IntegerList } from '../../core/arrays.js';
import { Pool } from '../../core/pool.js';
import { Queues } from '../../core/queues.js';
import { cellsIn } from '../packet/packets.js';
import { Mapping } from '../traffic/replay/mapping.js';
import { Playback } from '../traffic/replay/playback.js';
import { CargoLinks } from './cargo-links.js';
import type { Datapath } from './datapath.js';
import type { IngressLink } from './ingress-links.js';
import { slotsPerCell } from './role.js';
import type { SourcePlan } from './sources.js';

/** With so many packets waiting for their links, the files are read no further until some have gone. */
export const MOST_WAITING = 2 ** 17;

/** The packets that are due and wait for their link. `arrival` is when each was due. */
class Waiting extends Pool {
  readonly bits = this.column();
  /** A port, or the complement of a mask of them. */
  readonly target = this.column();
  readonly group = this.column();
  readonly replay = this.column();
  /** Where packets go as single cells: those that have gone. */
  readonly cellsSent = this.column();
}

/** Links that carry replayed packets, and any other traffic between them in the order in which all are due. */
export class ReplayLinks extends CargoLinks {
  private readonly replays: { playback: Playback; mapping: Mapping }[];
  private readonly waiting = new Waiting();
  private readonly queues: Queues;
  private readonly slotsPerCell: Float64Array;
  private readonly freeAt: Float64Array;
  /** By port. */
  private readonly others: (IngressLink | undefined)[];
  /** No packet arrives before this slot. */
  private nextSlot = 0;

  constructor(datapath: Datapath, plans: readonly SourcePlan[]) {
    super(
      datapath,
      plans.filter(({ traffic }) => !traffic.replay),
    );
    const { host, run } = datapath;
    this.replays = [...new Set(plans.flatMap(({ traffic }) => traffic.replay ?? []))].map((replay) => ({
      playback: new Playback(replay, run, host.slot, host.cell),
      mapping: new Mapping(replay, host),
    }));
    this.queues = new Queues(this.waiting, host.ports);
    this.slotsPerCell = slotsPerCell(host);
    this.freeAt = new Float64Array(host.ports);
    this.others = host.rates.map(() => undefined);
    for (const link of this.links) this.others[link.port] = link;
  }

  override get exhausted(): boolean {
    return this.nextSlot === Infinity;
  }

  override get quietUntil(): number {
    return this.nextSlot;
  }

  override receive(): IntegerList {
    this.cargo.clear();
    if (this.datapath.slot < this.nextSlot) return this.cargo;
    let next = this.takeDue();
    for (let port = 0; port < this.others.length; port++) {
      if (this.queues.length[port] > 0 || this.others[port] !== undefined) next = Math.min(next, this.serve(port));
    }
    this.nextSlot = Math.floor(next);
    return this.cargo;
  }

  /** Queues the packets that are due in this slot. Returns when the next is. */
  private takeDue(): number {
    const { replays, waiting, datapath } = this;
    for (;;) {
      let first = 0;
      for (let index = 1; index < replays.length; index++)
        if (replays[index].playback.due < replays[first].playback.due) first = index;
      const { playback, mapping } = replays[first];
      const { due, record } = playback;
      if (due >= datapath.slot + 1) return due;
      if (waiting.held === MOST_WAITING) {
        playback.heldUp = true;
        return due;
      }
      mapping.route(record);
      const packet = waiting.allocate(due);
      waiting.bits.of[packet] = record.bits || datapath.host.cell;
      waiting.target.of[packet] = mapping.mask === 0 ? mapping.output : ~mapping.mask;
      waiting.group.of[packet] = mapping.group;
      waiting.replay.of[packet] = first;
      waiting.cellsSent.of[packet] = 0;
      this.queues.push(mapping.input, packet);
      playback.advance();
    }
  }

  /** Takes in what the link brings in this slot. Returns a time before which it brings no more. */
  private serve(port: number): number {
    const { queues, waiting, freeAt } = this;
    const { slot, packets, host } = this.datapath;
    const other = this.others[port];
    for (;;) {
      const packet = queues.length[port] > 0 ? queues.head[port] : NONE;
      const due = packet === NONE ? Infinity : waiting.arrival[packet];
      if (other !== undefined && other.next.due < due) {
        other.due = Math.max(other.due, freeAt[port]);
        if (!this.carry(other)) return other.due;
        freeAt[port] = other.freeAt;
        continue;
      }
      if (packet === NONE) return Infinity;
      const cellTimes = packets ? waiting.bits.of[packet] / host.cell : 1;
      const lastCell = (cellTimes - 1) * this.slotsPerCell[port];
      // The last term matters only for a packet that was read late.
      const start = Math.max(due, freeAt[port], slot - Math.max(0, lastCell));
      const arrives = start + Math.max(0, lastCell);
      if (arrives >= slot + 1) return arrives;
      freeAt[port] = start + cellTimes * this.slotsPerCell[port];
      this.bring(port, packet, start - due);
    }
  }

  /** Brings in the packet or, in a run that has no packets, its next cell. */
  private bring(port: number, packet: number, wait: number): void {
    const { waiting, cargo } = this;
    const { ledger, slot, packets, host } = this.datapath;
    const { playback } = this.replays[waiting.replay.of[packet]];
    const target = waiting.target.of[packet];
    const bits = waiting.bits.of[packet];
    let group = waiting.group.of[packet];
    if (group === NONE && target >= 0) group = ledger.groupByPair[port][target];
    if (target < 0) ledger.arriveMulticast(slot, port, ~target, cargo);
    else if (packets) ledger.arrivePacket(slot, port, target, group, bits, cargo);
    else cargo.push(ledger.arrive(slot, port, target, group));
    if (waiting.cellsSent.of[packet]++ === 0) playback.waited += wait;
    if (!packets && waiting.cellsSent.of[packet] < cellsIn(bits, host.cell)) return;
    playback.offered(bits);
    waiting.release(this.queues.pop(port));
  }
}

import { NONE } from '../../../core/arrays.js';
import { AssociativeStore } from '../../../core/associative-store.js';
import { Queues } from '../../../core/queues.js';
import type { Random } from '../../../core/random.js';
import type { Index, Operation } from '../../index/role.js';
import { PacketDram } from './packet-dram.js';
import type { DramPlan } from './properties.js';
import { StampRing } from './stamp-ring.js';
import { TakenKeys } from './taken-keys.js';
import type { Tally } from './tally.js';
import { Tickets } from './tickets.js';

/** What the queues of all ports have in common. */
export interface QueuePlan {
  startIndex(): Index;
  keys: number;
  /** Slots in one cycle of the index. 0 if it takes no time. */
  cycle: number;
  timed: boolean;
  /** A stamp beyond the keys is brought forward, rather than its packet lost. */
  lossless: boolean;
  dram?: DramPlan;
  tally: Tally;
}

/** Told of each selection. Returns the slots that the link will spend on the packet, or 0 if it is held back. */
export type OnSelection = (ticket: number) => number;

/** The priority queue of one port: it keeps stamps in an index, and selects the earliest. Times are in slots. */
export class DeadlineQueue {
  readonly tickets = new Tickets();
  private readonly index: Index;
  private readonly taken: TakenKeys;
  private readonly byKey = new AssociativeStore(this.tickets, this.tickets.key);
  private readonly dated: StampRing;
  /** For packets without a deadline, numbered as they arrive. They are selected when no dated one can be. */
  private readonly spare: StampRing;
  private nextSpare = 0;
  private readonly dram?: PacketDram;
  private readonly latency: number;
  /** Stamps that wait for the index to insert them. */
  private readonly uninserted = new Queues(this.tickets, 1);
  private insertedLast = false;
  private indexFreeAt = 0;
  /** The next selection waits for the delete of the last one, for the link's pace, and for something to select. */
  private deletedAt = 0;
  private linkFreeAt = 0;
  private wokenAt = 0;
  private awaitsEntry = false;
  private lastLeavesAt = 0;

  /** The first `datedKeys` keys are for deadlines. */
  constructor(
    private readonly plan: QueuePlan,
    datedKeys: number,
    random: Random,
    private readonly onSelection: OnSelection,
  ) {
    const { keys, dram, tally } = plan;
    this.index = plan.startIndex();
    this.taken = new TakenKeys(keys);
    this.dated = new StampRing(0, datedKeys, this.taken);
    this.spare = new StampRing(datedKeys, keys - datedKeys, this.taken);
    this.dram = dram && new PacketDram(dram, keys, random, this.tickets, tally);
    this.latency = dram?.latency ?? 0;
  }

  /** Whether selecting takes time, so that it must run ahead of the link. */
  private get runsAhead(): boolean {
    return this.dram !== undefined || this.plan.cycle > 0;
  }

  isDated(ticket: number): boolean {
    return this.tickets.dueAt[ticket] < Infinity;
  }

  /**
   * Takes a packet that asks for the stamp `wanted`, or for none if that is infinite. `clock` is the stamp of this
   * slot. In a DRAM its stamp is at least `least`. Returns its ticket, or `NONE` if it is lost.
   */
  accept(slot: number, clock: number, wanted: number, least: number): number {
    const { tickets, dram } = this;
    const { tally, timed, cycle } = this.plan;
    if (this.runsAhead) this.runUntil(slot);
    tally.arrivals++;
    const isDated = wanted < Infinity;
    const stamp = isDated ? this.placeDated(clock, wanted, least) : this.placeSpare();
    if (stamp === NONE) {
      tally.stampsRefused++;
      return NONE;
    }
    const ticket = tickets.allocate(slot);
    tickets.stamp[ticket] = stamp;
    tickets.key.of[ticket] = (isDated ? this.dated : this.spare).keyOf(stamp);
    tickets.dueAt[ticket] = slot + wanted - clock;
    tickets.writtenAt[ticket] = Infinity;
    if (dram?.store(ticket, slot, isDated ? stamp - clock : tickets.held, timed && isDated) === false) {
      tickets.release(ticket);
      tally.writesRefused++;
      return NONE;
    }
    this.taken.take(tickets.key.of[ticket]);
    this.byKey.add(ticket);
    this.wokenAt = slot;
    this.awaitsEntry = false;
    if (cycle > 0) this.uninserted.push(0, ticket);
    else this.insert(ticket, slot);
    return ticket;
  }

  /** The link is free in that slot, whose arrivals have all been accepted. */
  serve(slot: number): void {
    if (this.runsAhead) return this.runUntil(slot + 1);
    while (this.selectableAt() <= slot) if (this.select(slot) > 0) return;
  }

  depart(ticket: number, slot: number): void {
    this.taken.release(this.tickets.key.of[ticket]);
    this.byKey.remove(ticket);
    this.tickets.release(ticket);
    this.dram?.departed();
    if (this.awaitsEntry) this.wokenAt = slot + 1;
    this.awaitsEntry = false;
  }

  /**
   * In a DRAM the stamp is the packet's address, so a group's stamps must rise, and a taken one gives way to the next.
   * Otherwise it only names the group, and the latest free one before it keeps every deadline that can be kept.
   */
  private placeDated(clock: number, wanted: number, least: number): number {
    const { dated } = this;
    const { lossless, tally } = this.plan;
    const horizon = lossless ? clock + dated.size - 1 : dated.horizon(clock);
    if (lossless) wanted = Math.min(wanted, horizon);
    if (wanted > horizon) return NONE;
    let stamp = this.dram ? NONE : dated.free(wanted, clock, false);
    if (stamp === NONE) stamp = dated.free(this.dram ? Math.max(wanted, least) : wanted, horizon, true);
    if (stamp !== wanted && stamp !== NONE) tally.collisions++;
    return stamp;
  }

  private placeSpare(): number {
    const { spare, nextSpare } = this;
    const stamp = spare.free(nextSpare, Math.min(nextSpare, spare.horizon(nextSpare)), true);
    if (stamp !== NONE) this.nextSpare++;
    return stamp;
  }

  /** Does the inserts and selections that start before `end`. When both are waiting, they take turns. */
  private runUntil(end: number): void {
    const { uninserted, tickets } = this;
    for (let freeAt = this.indexFreeAt; freeAt < end; freeAt = this.indexFreeAt) {
      const insertAt = uninserted.total > 0 ? Math.max(freeAt, tickets.arrival[uninserted.head[0]]) : Infinity;
      const heldUntil = Math.max(this.deletedAt, this.linkFreeAt, this.wokenAt, this.dram?.readyAt ?? 0);
      const selectAt = Math.max(freeAt, heldUntil, this.selectableAt());
      if (Math.min(insertAt, selectAt) >= end) return;
      this.insertedLast = insertAt < selectAt || (insertAt === selectAt && !this.insertedLast);
      if (this.insertedLast) {
        this.insert(uninserted.pop(0), insertAt);
        continue;
      }
      const duration = this.select(selectAt);
      // A selection that had to wait for the index may be made up for by the next.
      this.linkFreeAt = this.plan.cycle > 0 ? Math.max(this.linkFreeAt + duration, selectAt) : selectAt + duration;
    }
  }

  private selectableAt(): number {
    if (this.awaitsEntry) return Infinity;
    if (this.spare.waiting > 0) return 0;
    if (this.dated.waiting === 0) return Infinity;
    return this.plan.timed ? this.dated.low - this.latency : 0;
  }

  private insert(ticket: number, time: number): void {
    this.indexFreeAt = time;
    this.operate('insert', this.tickets.key.of[ticket]);
    (this.isDated(ticket) ? this.dated : this.spare).inserted(this.tickets.stamp[ticket]);
  }

  /** Returns the link's time for the packet, or 0 if none was selected. */
  private select(time: number): number {
    const { dated, tickets, dram } = this;
    const { timed, tally, cycle } = this.plan;
    const latest = timed ? time + this.latency : Infinity;
    const ring = dated.waiting > 0 && dated.low <= latest ? dated : this.spare;
    if (ring.waiting === 0) return 0;
    this.indexFreeAt = this.deletedAt = time;
    const ticket = this.first(ring);
    const stamp = (ring.low = tickets.stamp[ticket]);
    if (ring === dated && stamp > latest) return 0;
    this.awaitsEntry = dram?.canFetch(ticket) === false;
    if (this.awaitsEntry) return 0;
    const found = Math.floor(this.deletedAt);
    this.operate('delete', tickets.key.of[ticket]);
    this.deletedAt += this.index.steps * cycle;
    ring.waiting--;
    tickets.selectedAt[ticket] = time;
    tally.selections++;
    if (ring === dated && tickets.dueAt[ticket] > found && !timed) tally.jumps++;
    const landed = dram?.fetch(ticket, found) ?? found;
    if (timed && ring === dated) tickets.leavesAt[ticket] = Math.max(landed, stamp);
    else tickets.leavesAt[ticket] = this.lastLeavesAt = Math.max(landed, found + this.latency, this.lastLeavesAt);
    return this.onSelection(ticket);
  }

  /** A search that runs off the end of the ring starts again at its beginning. */
  private first(ring: StampRing): number {
    let key = this.search(ring.keyOf(ring.low));
    if (!ring.holds(key)) key = this.search(ring.base);
    return this.byKey.find(key);
  }

  private search(from: number): number {
    const key = this.operate('at_or_after', from);
    this.deletedAt += this.index.latency * this.plan.cycle;
    return key;
  }

  private operate(operation: Operation, key: number): number {
    const { index, plan } = this;
    const answer = index.apply(operation, key);
    this.indexFreeAt += index.steps * plan.cycle;
    plan.tally.operations++;
    plan.tally.steps += index.steps;
    return answer;
  }
}

import { KeyedPermutation } from '../../../core/keyed-permutation.js';
import type { Random } from '../../../core/random.js';
import { BankQueues } from './bank-queues.js';
import type { DramPlan } from './properties.js';
import type { Tally } from './tally.js';
import type { Tickets } from './tickets.js';

/** Where one port's packets are: in a write queue, in a bank, or in the departure buffer. Times are in slots. */
export class PacketDram {
  /** Until then a full read queue holds up the next selection. */
  readyAt = 0;
  private readonly permutation?: KeyedPermutation;
  private readonly writes: BankQueues;
  private readonly reads: BankQueues;
  /** The entries of the departure buffer that are in use, and those of them that wait to be selected. */
  private entries = 0;
  private bypassing = 0;

  constructor(
    readonly plan: DramPlan,
    keys: number,
    random: Random,
    private readonly tickets: Tickets,
    private readonly tally: Tally,
  ) {
    this.permutation = plan.permuted ? new KeyedPermutation(keys, random) : undefined;
    this.writes = new BankQueues(plan);
    this.reads = new BankQueues(plan);
  }

  /**
   * False if the write queue is full. `dueIn` decides on the bypass. A packet that `waitsForStamp` has the entry of
   * its slot; any other must leave entries for the reads under way.
   */
  store(ticket: number, slot: number, dueIn: number, waitsForStamp: boolean): boolean {
    const { plan, tickets, tally, writes } = this;
    const room = plan.departureBuffer - 1 - (waitsForStamp ? 0 : plan.latency);
    if (dueIn < plan.departureBuffer && this.bypassing < room && this.entries < plan.departureBuffer) {
      this.bypassing++;
      this.occupy();
      tally.bypassed++;
      return true;
    }
    const key = tickets.key.of[ticket];
    const bank = (this.permutation?.of(key) ?? key) % plan.banks;
    if (writes.roomFrom(bank, slot) > slot) return false;
    tickets.bank.of[ticket] = bank;
    tickets.writtenAt[ticket] = writes.push(bank, slot);
    tally.writeQueue = Math.max(tally.writeQueue, writes.length(bank, slot));
    return true;
  }

  /** False if the packet needs an entry of the departure buffer, and none is free. */
  canFetch(ticket: number): boolean {
    return this.entries < this.plan.departureBuffer || this.tickets.writtenAt[ticket] === Infinity;
  }

  /** Returns the slot from which the packet is in the departure buffer. */
  fetch(ticket: number, slot: number): number {
    const { tickets, tally, reads } = this;
    if (tickets.writtenAt[ticket] === Infinity) {
      this.bypassing--;
      return slot;
    }
    this.occupy();
    if (tickets.writtenAt[ticket] >= slot) {
      tally.forwarded++;
      return slot;
    }
    const bank = tickets.bank.of[ticket];
    this.readyAt = reads.roomFrom(bank, slot);
    const start = reads.push(bank, this.readyAt);
    tally.readQueue = Math.max(tally.readQueue, reads.length(bank, this.readyAt));
    return start + this.plan.rotation;
  }

  departed(): void {
    this.entries--;
  }

  private occupy(): void {
    this.tally.departureBuffer = Math.max(this.tally.departureBuffer, ++this.entries);
  }
}

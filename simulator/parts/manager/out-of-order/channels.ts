import type { Plan } from './plan.js';

/**
 * The DRAM channels and their banks, slot by slot. Banks are numbered across all channels, as the blocks are: bank b
 * is in channel b mod the channels.
 */
export class Channels {
  readonly count: number;
  readonly banks: number;
  accesses = 0;
  /** The channels that have started nothing in this slot. */
  idle = 0;
  private slot = 0;
  private readonly busySlots: number;
  private readonly concurrency: number;
  /** 1 where an access leaves its neighbours alone. */
  private readonly chipBanks: number;
  private readonly freeAt: Float64Array;
  private readonly startedAt: Float64Array;
  /** When an access of the channel last found its bank busy. */
  private readonly blockedAt: Float64Array;
  /** For each channel, a ring of the ends of its latest bank cycles, and the place of the oldest. */
  private readonly cycleEnds: Float64Array;
  private readonly oldest: Int32Array;

  constructor({ values, channel, busySlots }: Plan) {
    this.count = values.channels;
    this.banks = values.channels * channel.banks;
    this.busySlots = busySlots;
    this.concurrency = values.concurrency;
    this.chipBanks = values.adjacency ? values.chip_banks : 1;
    this.freeAt = new Float64Array(this.banks);
    this.startedAt = new Float64Array(this.count).fill(-1);
    this.blockedAt = new Float64Array(this.count).fill(-1);
    this.cycleEnds = new Float64Array(this.count * this.concurrency);
    this.oldest = new Int32Array(this.count);
  }

  begin(slot: number): void {
    this.slot = slot;
    this.idle = this.count;
  }

  /** Starts an access if the bank and its channel allow that in this slot. */
  start(bank: number): boolean {
    const { slot, count, freeAt } = this;
    const channel = bank % count;
    if (this.startedAt[channel] === slot) return false;
    const cycle = channel * this.concurrency + this.oldest[channel];
    if (freeAt[bank] > slot || this.cycleEnds[cycle] > slot) {
      this.blockedAt[channel] = slot;
      return false;
    }
    const end = slot + this.busySlots;
    const inChip = ((bank / count) | 0) % this.chipBanks;
    freeAt[bank] = this.cycleEnds[cycle] = end;
    if (inChip > 0) freeAt[bank - count] = end;
    if (inChip < this.chipBanks - 1 && bank + count < this.banks) freeAt[bank + count] = end;
    this.oldest[channel] = (this.oldest[channel] + 1) % this.concurrency;
    this.startedAt[channel] = slot;
    this.idle--;
    this.accesses++;
    return true;
  }

  /** Whether an access of its own or of a neighbour blocks the bank in that slot. */
  isBusy(bank: number, slot: number): boolean {
    return this.freeAt[bank] > slot;
  }

  /** The idle channels that had an access ready, and its bank busy. */
  get blocked(): number {
    const { slot } = this;
    let blocked = 0;
    for (let channel = 0; channel < this.count; channel++) {
      if (this.blockedAt[channel] === slot && this.startedAt[channel] !== slot) blocked++;
    }
    return blocked;
  }
}

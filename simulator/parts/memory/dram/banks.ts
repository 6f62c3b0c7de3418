import { NONE } from '../../../core/arrays.js';
import { later } from '../../../core/times.js';

/** In cycles. */
export interface Timing {
  banks: number;
  precharge: number;
  activate: number;
}

/** The banks of a DRAM and its one data bus. They know when a command can take effect, and nothing of queues. */
export class Banks {
  /** The cycle at which the last transfer ends. */
  busFreeAt = 0;
  transfers = 0;
  /** Transfers that needed no row to be opened, be it ahead of time. */
  hits = 0;
  /** The row that is open or being opened, or `NONE`. */
  readonly openRow: Int32Array;
  private readonly readyAt: Float64Array;
  private readonly justOpened: Uint8Array;

  constructor(private readonly timing: Timing) {
    this.openRow = new Int32Array(timing.banks).fill(NONE);
    this.readyAt = new Float64Array(timing.banks);
    this.justOpened = new Uint8Array(timing.banks);
  }

  /** It is closing or opening a row, or on the bus. */
  isBusy(bank: number, cycle: number): boolean {
    return cycle < this.readyAt[bank];
  }

  precharge(bank: number, cycle: number): void {
    if (this.openRow[bank] === NONE) return;
    this.openRow[bank] = NONE;
    this.readyAt[bank] = later(cycle, this.readyAt[bank]) + this.timing.precharge;
  }

  /** Returns the first cycle in which the row can be transferred. */
  open(bank: number, row: number, cycle: number): number {
    if (this.openRow[bank] !== row) {
      this.precharge(bank, cycle);
      this.openRow[bank] = row;
      this.justOpened[bank] = 1;
      this.readyAt[bank] = later(cycle, this.readyAt[bank]) + this.timing.activate;
    }
    return later(later(cycle, this.readyAt[bank]), this.busFreeAt);
  }

  /** Takes the bus for the bank's open row, from a cycle that `open` allowed. */
  transfer(bank: number, cycle: number, cycles: number): void {
    this.transfers++;
    this.hits += 1 - this.justOpened[bank];
    this.justOpened[bank] = 0;
    this.busFreeAt = this.readyAt[bank] = cycle + cycles;
  }
}

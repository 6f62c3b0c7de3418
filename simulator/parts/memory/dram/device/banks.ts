import { NONE } from '../../../../core/arrays.js';
import { banksPerChannel, dataCycles, type Device, type Timing } from './device.js';

export const ACTIVATE = 0;
export const PRECHARGE = 1;
export const READ = 2;
export const WRITE = 3;
/** It goes to several banks, and so has no place in the tables. */
export const REFRESH = 4;

export const COMMANDS = 4;
/** The activations that the longer of the two windows counts. */
const REMEMBERED = 32;

/** The cycles from a read or write to the next read and the next write, by where that one goes. */
interface ColumnGaps {
  sameGroup: [read: number, write: number];
  sameRank: [read: number, write: number];
  otherRank: [read: number, write: number];
}

function columnGaps(timing: Timing, write: boolean): ColumnGaps {
  const { burst, CL, CWL, tCCD_S, tCCD_L, tCCD_L_WR, tWTR_S, tWTR_L, tRTRS } = timing;
  const [short, long] = [Math.max(burst, tCCD_S), Math.max(burst, tCCD_L)];
  if (write) {
    return {
      sameGroup: [Math.max(long, CWL + burst + tWTR_L), Math.max(long, tCCD_L_WR)],
      sameRank: [Math.max(short, CWL + burst + tWTR_S), short],
      otherRank: [CWL + burst + tRTRS - CL, burst],
    };
  }
  const turn = CL + burst + tRTRS - CWL;
  return {
    sameGroup: [long, Math.max(long, turn)],
    sameRank: [short, Math.max(short, turn)],
    otherRank: [burst + tRTRS, turn],
  };
}

function delay(ready: Float64Array, index: number, until: number): void {
  if (ready[index] < until) ready[index] = until;
}

/** The banks of one channel. They know from which cycle the timing allows each command, and nothing of queues. */
export class Banks {
  /** The open row of each, or `NONE`. */
  readonly openRow: Int32Array;
  /** The reads and writes since the row was opened. */
  readonly accesses: Int32Array;
  /** The cycle until which each is closing or opening a row, moving data or being refreshed. */
  readonly busyUntil: Float64Array;
  openBanks = 0;
  /**
   * By bank and command, and by bank group and command, with a last entry that stays 0. What holds for a whole rank
   * is kept in each of its groups.
   */
  readonly bankReady: Float64Array;
  readonly groupReady: Float64Array;
  readonly groupOf: Int32Array;
  /** By command: when its command bus is free. */
  private readonly busReady = new Float64Array(COMMANDS);
  /** For each rank, a ring of the cycles of its last activations. */
  private readonly activations: Float64Array;
  private readonly oldest: Int32Array;
  private readonly afterRead: ColumnGaps;
  private readonly afterWrite: ColumnGaps;
  private readonly timing: Timing;

  constructor(private readonly device: Device) {
    const banks = banksPerChannel(device);
    this.timing = device.timing;
    this.openRow = new Int32Array(banks).fill(NONE);
    this.accesses = new Int32Array(banks);
    this.busyUntil = new Float64Array(banks);
    this.bankReady = new Float64Array(banks * COMMANDS);
    this.groupReady = new Float64Array(device.ranks * device.bankGroups * COMMANDS + 1);
    this.groupOf = Int32Array.from({ length: banks }, (_, bank) => bank / device.banksPerGroup);
    this.activations = new Float64Array(device.ranks * REMEMBERED).fill(-Infinity);
    this.oldest = new Int32Array(device.ranks);
    this.afterRead = columnGaps(device.timing, false);
    this.afterWrite = columnGaps(device.timing, true);
  }

  readyAt(bank: number, command: number): number {
    const own = this.bankReady[bank * COMMANDS + command];
    const shared = this.groupReady[this.groupOf[bank] * COMMANDS + command];
    const bus = this.busReady[command];
    const later = own > shared ? own : shared;
    return later > bus ? later : bus;
  }

  /** For a closed bank. To the other banks, the refresh of a single one is an activation. */
  refreshReadyAt(bank: number): number {
    if (this.device.refresh.scope === 'bank') return this.readyAt(bank, ACTIVATE);
    return Math.max(this.bankReady[bank * COMMANDS + ACTIVATE], this.busReady[ACTIVATE]);
  }

  activate(bank: number, row: number, cycle: number): void {
    const { bankReady, timing } = this;
    const at = bank * COMMANDS;
    this.openRow[bank] = row;
    this.accesses[bank] = 0;
    this.openBanks++;
    bankReady[at + ACTIVATE] = cycle + timing.tRC;
    bankReady[at + PRECHARGE] = cycle + timing.tRAS;
    bankReady[at + READ] = cycle + Math.max(1, timing.tRCDRD - timing.AL);
    bankReady[at + WRITE] = cycle + Math.max(1, timing.tRCDWR - timing.AL);
    this.busyUntil[bank] = cycle + timing.tRCDRD;
    this.spaceActivations(bank, cycle);
    this.takeBus(ACTIVATE, cycle);
  }

  precharge(bank: number, cycle: number): void {
    this.close(bank, cycle);
    if (this.timing.tPPD > 1) this.delayRank(bank, PRECHARGE, cycle + this.timing.tPPD);
    this.takeBus(PRECHARGE, cycle);
  }

  /** Reads or writes the open row. Returns the cycle at which the data ends. */
  access(bank: number, write: boolean, cycle: number): number {
    const { groupReady, timing, device } = this;
    const { sameGroup, sameRank, otherRank } = write ? this.afterWrite : this.afterRead;
    const own = this.groupOf[bank];
    const first = own - (own % device.bankGroups);
    for (let group = 0, groups = device.ranks * device.bankGroups; group < groups; group++) {
      const gaps =
        group === own ? sameGroup : group >= first && group < first + device.bankGroups ? sameRank : otherRank;
      delay(groupReady, group * COMMANDS + READ, cycle + gaps[0]);
      delay(groupReady, group * COMMANDS + WRITE, cycle + gaps[1]);
    }
    const end = cycle + dataCycles(timing, write);
    const precharge = bank * COMMANDS + PRECHARGE;
    delay(this.bankReady, precharge, write ? end + timing.tWR : cycle + Math.max(1, timing.AL + timing.tRTP));
    this.accesses[bank]++;
    delay(this.busyUntil, bank, end);
    if (device.closedPage) this.close(bank, this.bankReady[precharge]);
    this.takeBus(READ, cycle);
    return end;
  }

  /** The banks are closed. */
  refresh(first: number, count: number, cycle: number): void {
    const { duration, scope } = this.device.refresh;
    for (let bank = first; bank < first + count; bank++) {
      this.bankReady[bank * COMMANDS + ACTIVATE] = this.busyUntil[bank] = cycle + duration;
    }
    if (scope === 'bank') this.spaceActivations(first, cycle);
    this.takeBus(ACTIVATE, cycle);
  }

  private close(bank: number, cycle: number): void {
    this.openRow[bank] = NONE;
    this.openBanks--;
    delay(this.bankReady, bank * COMMANDS + ACTIVATE, cycle + this.timing.tRP);
    delay(this.busyUntil, bank, cycle + this.timing.tRP);
  }

  private spaceActivations(bank: number, cycle: number): void {
    const { activations, timing } = this;
    const group = this.groupOf[bank];
    const rank = (group / this.device.bankGroups) | 0;
    const ring = rank * REMEMBERED;
    activations[ring + this.oldest[rank]] = cycle;
    const oldest = (this.oldest[rank] = (this.oldest[rank] + 1) % REMEMBERED);
    const fourthLast = activations[ring + ((oldest + REMEMBERED - 4) % REMEMBERED)];
    const windows = Math.max(fourthLast + timing.tFAW, activations[ring + oldest] + timing.t32AW);
    this.delayRank(bank, ACTIVATE, Math.max(cycle + timing.tRRD_S, windows));
    delay(this.groupReady, group * COMMANDS + ACTIVATE, cycle + timing.tRRD_L);
  }

  private delayRank(bank: number, command: number, until: number): void {
    const { bankGroups } = this.device;
    const first = this.groupOf[bank] - (this.groupOf[bank] % bankGroups);
    for (let group = first; group < first + bankGroups; group++)
      delay(this.groupReady, group * COMMANDS + command, until);
  }

  private takeBus(command: number, cycle: number): void {
    const { busReady } = this;
    const both = !this.device.dualCommand;
    if (both || command < READ) busReady[ACTIVATE] = busReady[PRECHARGE] = cycle + 1;
    if (both || command >= READ) busReady[READ] = busReady[WRITE] = cycle + 1;
  }
}

import { NONE } from '../../../../core/arrays.js';
import { PRECHARGE, REFRESH, type Banks } from './banks.js';
import type { CommandQueues } from './command-queues.js';
import { banksPerChannel, banksPerRefresh, refreshRound, type Device } from './device.js';
import type { CommandListener } from './requests.js';

/** Refreshes the banks of one channel in turn. When their time comes it keeps requests from them, and closes them. */
export class Refresher {
  /** The next cycle in which it has work. */
  wake: number;
  private due: number;
  private started = false;
  /** The banks whose turn it is. */
  private first = 0;
  private readonly count: number;
  private readonly round: number;

  constructor(
    private readonly device: Device,
    private readonly banks: Banks,
    private readonly commands: CommandQueues,
    private readonly listener?: CommandListener,
  ) {
    this.count = banksPerRefresh(device);
    this.round = refreshRound(device);
    this.wake = this.due = device.refresh.interval;
  }

  /** Issues a command if the timing allows one. Other commands may have put off the one that it woke for. */
  step(cycle: number): void {
    const { banks, first, count } = this;
    if (!this.started) this.commands.suspend(first, count, (this.started = true));
    let [open, closing, refreshing] = [NONE, Infinity, cycle];
    for (let bank = first; bank < first + count; bank++) {
      if (banks.openRow[bank] === NONE) refreshing = Math.max(refreshing, banks.refreshReadyAt(bank));
      else if (banks.readyAt(bank, PRECHARGE) < closing) closing = banks.readyAt((open = bank), PRECHARGE);
    }
    this.wake = open === NONE ? refreshing : closing;
    if (this.wake > cycle) return;
    if (open === NONE) return this.refresh(cycle);
    this.listener?.(cycle, PRECHARGE, open, NONE);
    banks.precharge(open, cycle);
    this.wake = cycle + 1;
  }

  /** For a channel without requests. Once its banks are closed every round is like the last, so most are left out. */
  catchUp(cycle: number): void {
    while (this.wake < cycle) {
      const onTime = !this.started && this.wake === this.due && this.banks.openBanks === 0;
      const rounds = onTime ? Math.floor((cycle - this.due) / this.round) - 1 : 0;
      if (rounds > 0) this.wake = this.due += rounds * this.round;
      this.step(this.wake);
    }
  }

  private refresh(cycle: number): void {
    const { first, count, device } = this;
    this.listener?.(cycle, REFRESH, first, NONE);
    this.banks.refresh(first, count, cycle);
    this.commands.suspend(first, count, (this.started = false));
    this.first = (first + count) % banksPerChannel(device);
    this.due += device.refresh.interval;
    this.wake = Math.max(this.due, cycle + 1);
  }
}

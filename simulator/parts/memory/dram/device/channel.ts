import { NONE } from '../../../../core/arrays.js';
import { DelayLine } from '../../../../core/delay-line.js';
import { ACTIVATE, Banks, READ, WRITE } from './banks.js';
import { CommandQueues } from './command-queues.js';
import type { Device } from './device.js';
import { Refresher } from './refresher.js';
import type { CommandListener, Requests } from './requests.js';
import { TransactionQueues } from './transaction-queues.js';

/**
 * The controller of one channel. In a cycle it completes a request, issues a command (refresh first), and moves one
 * request to its bank. It knows the next cycle in which any of these can happen, so the others cost nothing.
 */
export class Channel {
  wake = Infinity;
  held = 0;
  accesses = 0;
  /** Accesses that found their row opened for another. */
  hits = 0;
  readonly banks: Banks;
  readonly transactions: TransactionQueues;
  /** The accesses whose data is under way. It passes the bus in the order of the commands. */
  readonly underWay = new DelayLine();
  private readonly commands: CommandQueues;
  private readonly refresher: Refresher;
  /** The next cycle in which a request may move, and the next in which it is worth trying. */
  private mayMoveAt = 0;
  private moveAt = Infinity;

  constructor(
    private readonly device: Device,
    private readonly requests: Requests,
    private readonly listener?: CommandListener,
  ) {
    this.banks = new Banks(device);
    this.commands = new CommandQueues(device, this.banks, requests);
    this.transactions = new TransactionQueues(device, requests, this.commands);
    this.refresher = new Refresher(device, this.banks, this.commands, listener);
  }

  accept(request: number, write: boolean, cycle: number): void {
    this.catchUp(cycle);
    this.held++;
    this.transactions.add(request, write);
    this.moveAt = Math.max(cycle, this.mayMoveAt);
    this.wake = Math.min(this.wake, this.moveAt, this.refresher.wake);
  }

  /** Makes up for the refreshes before that cycle, which an idle channel does not wake for. */
  catchUp(cycle: number): void {
    if (this.held === 0) this.refresher.catchUp(cycle);
  }

  step(cycle: number): void {
    const { commands, refresher, underWay } = this;
    if (underWay.due <= cycle) {
      this.held--;
      this.requests.complete(underWay.pop());
    }
    if (refresher.wake <= cycle) {
      refresher.step(cycle);
      commands.plan(cycle);
    }
    while (commands.nextCycle <= cycle) this.issue(commands.nextBank, cycle);
    if (this.moveAt <= cycle) this.move(cycle);
    this.wake = this.held === 0 ? Infinity : Math.min(underWay.due, refresher.wake, commands.nextCycle, this.moveAt);
  }

  private issue(bank: number, cycle: number): void {
    const { banks, commands, requests } = this;
    const rowCommand = commands.rowCommand(bank, cycle);
    const request = rowCommand === NONE ? commands.takeHit(bank, cycle) : commands.oldestAt(bank);
    const write = requests.isWrite.of[request] === 1;
    const row = requests.row.of[request];
    this.listener?.(cycle, rowCommand !== NONE ? rowCommand : write ? WRITE : READ, bank, row);
    requests.served(request);
    if (rowCommand === NONE) {
      this.accesses++;
      if (banks.accesses[bank] > 0) this.hits++;
      this.underWay.push(request, banks.access(bank, write, cycle));
      if (this.transactions.total > 0) this.moveAt = Math.max(cycle, this.mayMoveAt);
    } else if (rowCommand === ACTIVATE) {
      banks.activate(bank, row, cycle);
    } else {
      banks.precharge(bank, cycle);
    }
    commands.issued(bank);
    commands.plan(this.device.dualCommand ? cycle : cycle + 1);
  }

  private move(cycle: number): void {
    const request = this.transactions.take();
    this.moveAt = Infinity;
    if (request === NONE) return;
    this.mayMoveAt = cycle + 1;
    if (this.transactions.total > 0) this.moveAt = cycle + 1;
    this.commands.add(request, cycle + 1);
  }
}

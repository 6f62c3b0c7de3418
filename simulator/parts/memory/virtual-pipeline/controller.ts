import { NONE } from '../../../core/arrays.js';
import { KeyedPermutation, MOST_PERMUTED } from '../../../core/keyed-permutation.js';
import { Queues } from '../../../core/queues.js';
import { ClockedMemory } from '../clocked.js';
import type { MemorySocket } from '../role.js';
import { BankControllers } from './banks.js';
import type { Plan } from './plan.js';
import { StallLog } from './stall-log.js';

export interface Policy {
  hashed: boolean;
  onStall: 'hold' | 'drop' | 'restart';
  rekeyAfter: number;
}

/** Takes one request in a cycle to its bank's controller, and answers it a fixed number of cycles later. */
export class PipelineController extends ClockedMemory {
  readonly banks: BankControllers;
  readonly stalls: StallLog;
  private readonly hash?: KeyedPermutation;
  /** The circular delay buffer: the accepted requests, in order. */
  private readonly inFlight = new Queues(this.requests, 1);
  /** Modulo 2^32. */
  private readonly due = this.requests.column();
  /** `NONE` for a write. */
  private readonly row = this.requests.column();
  /** The first request in flight whose cycle has not come yet. Those before it wait behind late data. */
  private upcoming = NONE;
  private overdue = 0;
  private nextCycle = 0;
  /** The first waiting request has stalled already, and is not counted again. */
  private holding = false;
  private stallsOnKey = 0;
  private readonly busyPerAccess: number;

  constructor(
    socket: MemorySocket,
    period: number,
    private readonly plan: Plan,
    private readonly policy: Policy,
  ) {
    super(socket, period);
    this.busyPerAccess = plan.bankLatency / plan.busRatio / plan.banks;
    this.banks = new BankControllers(plan, (access) => this.started(access));
    this.stalls = new StallLog(socket, plan, this.banks, () => this.cycle);
    this.hash = policy.hashed ? new KeyedPermutation(MOST_PERMUTED, socket.run.random(socket.self)) : undefined;
    const [{ self, run }, banks] = [socket, { noun: 'bank', count: plan.banks }];
    run.timeline?.busy(self, 'busy banks', banks, (bank) => !this.banks.bus.isIdle(bank));
    run.timeline?.levels(self, 'accesses waiting', banks, (bank) => this.banks.queues.length[bank]);
  }

  protected override isIdle(): boolean {
    return this.banks.queues.total === 0;
  }

  protected step(): void {
    const { banks } = this;
    if (this.cycle > this.nextCycle) banks.bus.skip(this.cycle - this.nextCycle);
    this.nextCycle = this.cycle + 1;
    banks.beginCycle();
    this.reply();
    if (this.hasWaiting && (this.stallsOnKey < this.policy.rekeyAfter || this.rekeyOnceEmpty())) this.accept();
    banks.endCycle();
    this.stalls.queuedCycles += banks.queues.total;
  }

  private started(access: number): void {
    this.log.started(this.now - this.banks.accesses.arrival[access]);
    this.busyCycles += this.busyPerAccess;
    this.stalls.accesses++;
  }

  private hasData(request: number): boolean {
    const row = this.row.of[request];
    return row === NONE || this.banks.accesses.filled[row] <= this.banks.bus.cycle;
  }

  /** Replies stay in order, so late data holds back those behind it. */
  private reply(): void {
    const { inFlight, upcoming } = this;
    if (upcoming !== NONE && this.due.of[upcoming] === (this.cycle | 0)) {
      this.upcoming = ++this.overdue < inFlight.total ? this.requests.next[upcoming] : NONE;
      if (!this.hasData(upcoming)) {
        this.stalls.late(this.cycle);
        if (this.policy.onStall === 'restart') this.restart(this.cycle);
      }
    }
    while (this.overdue > 0 && this.hasData(inFlight.head[0])) {
      this.overdue--;
      this.complete(this.retire());
    }
  }

  private retire(): number {
    const request = this.inFlight.pop(0);
    if (this.row.of[request] !== NONE) this.banks.answered(this.row.of[request]);
    return request;
  }

  private accept(): void {
    const { banks } = this;
    const request = this.peek();
    const address = this.address.of[request];
    const writes = this.isWrite.of[request] === 1;
    const bank = (this.hash ? this.hash.of(address & (MOST_PERMUTED - 1)) : address) % this.plan.banks;
    const arrival = this.requests.arrival[request];
    const access = writes ? banks.write(bank, address, arrival) : banks.read(bank, address, arrival);
    if (!this.holding) this.stalls.presented++;
    if (access < 0) return this.stall(access);
    this.holding = false;
    this.take();
    if (!writes) {
      this.stalls.reads++;
      if (banks.accesses.readers.of[access] > 1) this.begin(request);
    }
    this.row.of[request] = writes ? NONE : access;
    this.due.of[request] = this.cycle + this.plan.latency;
    this.inFlight.push(0, request);
    if (this.upcoming === NONE) this.upcoming = request;
  }

  private stall(cause: number): void {
    if (this.holding) return;
    this.stalls.stalled(cause, this.cycle);
    this.stallsOnKey++;
    const { onStall } = this.policy;
    if (onStall === 'hold') this.holding = true;
    else this.lose(this.take());
    if (onStall === 'restart') this.restart(this.cycle + 1);
  }

  /** Under a new key an address has another bank, where a read could overtake an earlier write. */
  private rekeyOnceEmpty(): boolean {
    if (this.inFlight.total > 0 || !this.isIdle()) return false;
    this.hash?.rekey();
    this.stalls.rekeys++;
    this.stallsOnKey = 0;
    return true;
  }

  private restart(cycle: number): void {
    this.banks.abandonQueues();
    while (this.inFlight.total > 0) this.lose(this.retire());
    this.upcoming = NONE;
    this.overdue = 0;
    this.stallsOnKey = 0;
    this.hash?.rekey();
    this.stalls.beginTrial(cycle);
  }
}

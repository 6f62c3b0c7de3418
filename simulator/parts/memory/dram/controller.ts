import { IntegerList, NONE } from '../../../core/arrays.js';
import { Pool } from '../../../core/pool.js';
import { Queues } from '../../../core/queues.js';
import type { Banks } from './banks.js';

export interface Policy {
  banks: number;
  rows: number;
  batch: number;
  prefetch: boolean;
}

export interface ControllerClient {
  /** The controller has turned to this access. */
  started(tag: number): void;
  finished(tag: number): void;
}

const READS = 0;

/** Queues accesses, and serves one at a time: first its row is opened, then it takes the bus. */
export abstract class Controller {
  batches = 0;
  protected readonly accesses = new Pool();
  protected readonly bank = this.accesses.column();
  protected readonly queues = new Queues(this.accesses, 3);
  /** The queue of the current batch, and how many of it were served. */
  protected queue = READS;
  private served = 0;
  private readonly row = this.accesses.column();
  private readonly cycles = this.accesses.column();
  private readonly tag = this.accesses.column();
  private current = NONE;
  private transferring = false;
  /** When the current access has its row, or has left the bus. */
  private due = 0;
  private cyclesGranted = 0;

  constructor(
    protected readonly banks: Banks,
    protected readonly policy: Policy,
    private readonly client: ControllerClient,
  ) {}

  protected abstract bankOf(row: number): number;
  protected abstract queueOf(bank: number, write: boolean): number;
  /** The queue to serve if the choice were made now. Some queue is not empty. */
  protected abstract choose(): number;
  /** `busyBank` begins a transfer, or is `NONE` as the bus falls idle. */
  protected tendBanks?(busyBank: number, cycle: number): void;

  /** The first cycle in which `step` may have work. */
  get wake(): number {
    return this.accesses.held === 0 ? Infinity : this.due;
  }

  /** The cycles before that one in which the bus moved data. */
  busyBefore(cycle: number): number {
    return this.cyclesGranted - Math.max(0, this.banks.busFreeAt - cycle);
  }

  submit(tag: number, row: number, cycles: number, write: boolean): void {
    const access = this.accesses.allocate(0);
    const bank = this.bankOf(row);
    this.tag.of[access] = tag;
    this.row.of[access] = row;
    this.bank.of[access] = bank;
    this.cycles.of[access] = cycles;
    this.queues.push(this.queueOf(bank, write), access);
  }

  step(cycle: number): void {
    if (cycle < this.due) return;
    if (this.transferring) this.finish(cycle);
    if (this.current === NONE) {
      if (this.queues.total === 0) return;
      this.begin(cycle);
    }
    if (cycle >= this.due) this.transfer(cycle);
  }

  protected hits(access: number): boolean {
    return this.banks.openRow[this.bank.of[access]] === this.row.of[access];
  }

  protected get batchGoesOn(): boolean {
    return this.batchHasRoom && this.hits(this.queues.head[this.queue]);
  }

  private get batchHasRoom(): boolean {
    return this.served < this.policy.batch && this.queues.length[this.queue] > 0;
  }

  private begin(cycle: number): void {
    const queue = this.choose();
    if (queue !== this.queue || !this.batchGoesOn || this.batches === 0) {
      this.queue = queue;
      this.served = 0;
      this.batches++;
    }
    this.served++;
    const access = (this.current = this.queues.pop(queue));
    this.due = this.banks.open(this.bank.of[access], this.row.of[access], cycle);
    this.client.started(this.tag.of[access]);
  }

  private transfer(cycle: number): void {
    const bank = this.bank.of[this.current];
    const cycles = this.cycles.of[this.current];
    this.banks.transfer(bank, cycle, cycles);
    this.cyclesGranted += cycles;
    this.transferring = true;
    this.due = cycle + cycles;
    if (this.policy.prefetch && this.queues.total > 0) this.prefetch(bank, cycle);
    this.tendBanks?.(bank, cycle);
  }

  /** Opening the row of the batch's next access lets the batch go on. Failing that, the next batch gets its row. */
  private prefetch(busyBank: number, cycle: number): void {
    const { head } = this.queues;
    const own = this.batchHasRoom && this.bank.of[head[this.queue]] !== busyBank;
    const next = head[own ? this.queue : this.choose()];
    if (this.bank.of[next] !== busyBank) this.banks.open(this.bank.of[next], this.row.of[next], cycle);
  }

  private finish(cycle: number): void {
    const tag = this.tag.of[this.current];
    this.accesses.release(this.current);
    this.current = NONE;
    this.transferring = false;
    this.client.finished(tag);
    if (this.queues.total === 0) this.tendBanks?.(NONE, cycle);
  }
}

/** Expects hits: a row stays open until another is needed, and reads and writes take turns. */
export class LocalityController extends Controller {
  protected bankOf(row: number): number {
    return row % this.policy.banks;
  }

  protected queueOf(_bank: number, write: boolean): number {
    return write ? 1 : READS;
  }

  protected choose(): number {
    const other = 1 - this.queue;
    return this.queues.length[other] === 0 || this.batchGoesOn ? this.queue : other;
  }
}

/** Expects misses: it hides the precharge by alternating between odd and even banks. Reads go first. */
export class OddEvenController extends Controller {
  private lastWriteQueue = 1;
  private readonly leftOpen = new IntegerList();

  /** The lower half of the rows is in the odd banks. */
  protected bankOf(row: number): number {
    const { banks, rows } = this.policy;
    const odd = banks > 1 && 2 * (row % rows) < rows ? 1 : 0;
    return 2 * (row % ((banks + 1 - odd) >> 1)) + odd;
  }

  protected queueOf(bank: number, write: boolean): number {
    return write ? 1 + (bank & 1) : READS;
  }

  protected choose(): number {
    const { length } = this.queues;
    if (length[READS] > 0) return READS;
    if (this.batchGoesOn) return this.queue;
    const other = 3 - this.lastWriteQueue;
    return length[other] > 0 ? other : this.lastWriteQueue;
  }

  protected override tendBanks(busyBank: number, cycle: number): void {
    const { leftOpen, queues } = this;
    if (this.queue !== READS) this.lastWriteQueue = this.queue;
    const next = queues.total > 0 ? queues.head[this.choose()] : NONE;
    const wanted = next !== NONE && this.hits(next) ? this.bank.of[next] : NONE;
    for (let index = 0; index < leftOpen.length; index++) {
      const bank = leftOpen.items[index];
      if (bank !== busyBank && bank !== wanted) this.banks.precharge(bank, cycle);
    }
    leftOpen.clear();
    if (busyBank !== NONE) leftOpen.push(busyBank);
    if (wanted !== NONE) leftOpen.push(wanted);
  }
}

import { grown, NONE } from '../../../core/arrays.js';
import { AssociativeStore } from '../../../core/associative-store.js';
import { Fullest } from '../../../core/fullest.js';
import { INITIAL_HANDLES, Pool } from '../../../core/pool.js';
import { Queues } from '../../../core/queues.js';
import { RoundRobinBus, WorkConservingBus, type Bus } from './bus.js';
import type { Plan } from './plan.js';

/** Why a request finds no room. They are negative, so that they can stand in place of an access. */
export const [NO_ROW, QUEUE_FULL, WRITE_BUFFER_FULL] = [-1, -2, -3];

/** The accesses that the controllers hold. A read is a row of delay storage, and a write is in the write buffer. */
class Accesses extends Pool {
  readonly address = this.column();
  readonly bank = this.column();
  /** The reads that a row is still to answer. A write has none. */
  readonly readers = this.column();
  /** The bus cycle at which a row has its data. */
  filled = new Float64Array(INITIAL_HANDLES);

  protected override grow(capacity: number): void {
    super.grow(capacity);
    this.filled = grown(this.filled, capacity);
  }
}

/** The controllers of all banks: delay storage, access queue and write buffer, and the bus that they share. */
export class BankControllers {
  readonly accesses = new Accesses();
  readonly queues: Queues;
  readonly rowsUsed: Int32Array;
  readonly writesHeld: Int32Array;
  readonly fullest: Record<'queue' | 'rows' | 'writes', Fullest>;
  readonly bus: Bus;
  merges = 0;
  private readonly validRows = new AssociativeStore(this.accesses, this.accesses.address);
  private readonly mostReaders: number;
  /** The bus cycles of the present interface cycle. */
  private busCycles = 0;

  /** `started` is told of each access as its bank begins it. */
  constructor(
    private readonly plan: Plan,
    private readonly started: (access: number) => void,
  ) {
    this.queues = new Queues(this.accesses, plan.banks);
    this.rowsUsed = new Int32Array(plan.banks);
    this.writesHeld = new Int32Array(plan.banks);
    this.fullest = {
      queue: new Fullest(this.queues.length),
      rows: new Fullest(this.rowsUsed),
      writes: new Fullest(this.writesHeld),
    };
    this.bus = new (plan.workConserving ? WorkConservingBus : RoundRobinBus)(plan, this.queues.length);
    this.mostReaders = 2 ** plan.counterBits - 1;
  }

  beginCycle(): void {
    this.busCycles = this.bus.tick();
  }

  /** Returns the row that will answer the read, or why it stalls. */
  read(bank: number, address: number, arrival: number): number {
    const { accesses, validRows } = this;
    const match = validRows.find(address);
    if (match !== NONE && accesses.readers.of[match] < this.mostReaders) {
      accesses.readers.of[match]++;
      this.merges++;
      return match;
    }
    if (this.rowsUsed[bank] === this.plan.rows) return NO_ROW;
    if (!this.hasRoom(bank)) return QUEUE_FULL;
    if (match !== NONE) validRows.remove(match);
    this.rowsUsed[bank]++;
    this.fullest.rows.note(bank);
    const row = this.enqueue(bank, address, arrival, 1);
    validRows.add(row);
    return row;
  }

  /** Returns the access, or why it stalls. */
  write(bank: number, address: number, arrival: number): number {
    if (this.writesHeld[bank] === this.plan.writeBuffer) return WRITE_BUFFER_FULL;
    if (!this.hasRoom(bank)) return QUEUE_FULL;
    // The row still answers the reads that came before this write.
    const stale = this.validRows.find(address);
    if (stale !== NONE) this.validRows.remove(stale);
    this.writesHeld[bank]++;
    this.fullest.writes.note(bank);
    return this.enqueue(bank, address, arrival, 0);
  }

  /** Runs the bus to the end of the interface cycle. */
  endCycle(): void {
    const { bus, queues } = this;
    for (let left = this.busCycles; left > 0; left--) {
      const bank = bus.grant();
      if (bank !== NONE) this.start(queues.pop(bank), bank);
      bus.cycle++;
    }
  }

  /** One reader of the row has had its reply. */
  answered(row: number): void {
    const { accesses } = this;
    if (--accesses.readers.of[row] > 0) return;
    this.validRows.remove(row);
    this.rowsUsed[accesses.bank.of[row]]--;
    accesses.release(row);
  }

  /** Forgets the queued accesses. Rows go as their readers are `answered`. */
  abandonQueues(): void {
    const { accesses, queues } = this;
    for (let bank = 0; queues.total > 0; bank++) {
      while (queues.length[bank] > 0) {
        const access = queues.pop(bank);
        if (accesses.readers.of[access] === 0) accesses.release(access);
      }
    }
    this.writesHeld.fill(0);
    this.bus.clear();
  }

  private hasRoom(bank: number): boolean {
    const { queue } = this.plan;
    return queue > 0 ? this.queues.length[bank] < queue : this.busCycles > 0 && this.bus.isIdle(bank);
  }

  private enqueue(bank: number, address: number, arrival: number, readers: number): number {
    const { accesses } = this;
    const access = accesses.allocate(arrival);
    accesses.address.of[access] = address;
    accesses.bank.of[access] = bank;
    accesses.readers.of[access] = readers;
    accesses.filled[access] = Infinity;
    if (this.plan.queue === 0) {
      this.start(access, bank);
    } else {
      this.queues.push(bank, access);
      this.fullest.queue.note(bank);
      this.bus.queued(bank);
    }
    return access;
  }

  private start(access: number, bank: number): void {
    const { accesses } = this;
    accesses.filled[access] = this.bus.occupy(bank);
    this.started(access);
    if (accesses.readers.of[access] > 0) return;
    this.writesHeld[bank]--;
    accesses.release(access);
  }
}

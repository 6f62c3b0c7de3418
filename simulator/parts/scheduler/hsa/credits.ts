/**
 * The credit of each queue, in cells of data. It grows at the queue's rate while the queue holds cells; an empty queue only
 * works off a debt. Credits are brought up to date when touched, so idle queues cost nothing.
 */
export class Credits {
  private readonly balance: Float64Array;
  /** The last slot whose credit is in `balance`. */
  private readonly settled: Float64Array;

  /** `rate` is in cells per slot, for each queue. */
  constructor(private readonly rate: Float64Array) {
    this.balance = new Float64Array(rate.length);
    this.settled = new Float64Array(rate.length).fill(-1);
  }

  /** The queue, empty until now, has got a cell in this slot. */
  wake(queue: number, slot: number): void {
    const balance = this.balance[queue];
    if (balance < 0) this.balance[queue] = Math.min(0, this.of(queue, slot - 1));
    this.settled[queue] = slot - 1;
  }

  /** The credit in this slot of a queue that holds cells. */
  of(queue: number, slot: number): number {
    return this.balance[queue] + this.rate[queue] * (slot - this.settled[queue]);
  }

  /** The first slot in which a queue that holds cells, and has no credit now, will have some. */
  hungryFrom(queue: number): number {
    const rate = this.rate[queue];
    return rate === 0 ? Infinity : this.settled[queue] + Math.floor(-this.balance[queue] / rate) + 1;
  }

  /** The new rate counts from this slot. An empty queue must be woken first. */
  setRate(queue: number, slot: number, rate: number): void {
    if (this.settled[queue] < slot) {
      this.balance[queue] = this.of(queue, slot - 1);
      this.settled[queue] = slot - 1;
    }
    this.rate[queue] = rate;
  }

  /** A queue too short to request would otherwise save up without bound, and later spend that against the others. */
  limit(queue: number, slot: number, most: number): void {
    if (this.of(queue, slot) <= most) return;
    this.balance[queue] = most;
    this.settled[queue] = slot;
  }

  /** Service beyond the guarantee is free: charging for it would take the guarantee away later. */
  charge(queue: number, slot: number, cells: number): void {
    const credit = this.of(queue, slot);
    this.balance[queue] = credit > 0 ? credit - cells : credit;
    this.settled[queue] = slot;
  }
}

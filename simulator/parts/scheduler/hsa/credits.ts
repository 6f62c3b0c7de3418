/**
 * The credit of each queue, in cells. It grows at the queue's rate while the queue holds cells; an empty queue only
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

  /** Service beyond the guarantee is free: charging for it would take the guarantee away later. */
  charge(queue: number, slot: number, cells: number): void {
    const credit = this.of(queue, slot);
    this.balance[queue] = credit > 0 ? credit - cells : credit;
    this.settled[queue] = slot;
  }
}

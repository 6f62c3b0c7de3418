import { Fullest } from '../../core/fullest.js';
import type { Counter } from '../../core/meter.js';
import type { Pool } from '../../core/pool.js';
import { Queues } from '../../core/queues.js';
import type { MemorySocket } from '../memory/role.js';

/** The bounded queues in front of DRAM banks. They measure `queueMetrics`. */
export class UpdateQueues extends Queues {
  private readonly fullest = new Fullest(this.length);
  private offered = 0;
  private refused = 0;
  private queuedCycles = 0;

  constructor(
    { self, run: { meter, timeline } }: MemorySocket,
    updates: Pool,
    banks: number,
    private readonly capacity: number,
    cycles: Counter,
  ) {
    super(updates, banks);
    meter.share(
      self,
      'queue_loss',
      () => this.refused,
      () => this.offered,
    );
    meter.ratio(
      self,
      'mean_queue',
      () => this.queuedCycles,
      () => cycles() * banks,
    );
    meter.peak(self, 'peak_queue', this.fullest.take);
    timeline?.levels(self, 'updates waiting', { noun: 'bank', count: banks }, (bank) => this.length[bank]);
  }

  /** False if the queue is full. */
  offer(bank: number, entry: number): boolean {
    this.offered++;
    if (this.length[bank] === this.capacity) {
      this.refused++;
      return false;
    }
    this.push(bank, entry);
    this.fullest.note(bank);
    return true;
  }

  endCycle(): void {
    this.queuedCycles += this.total;
  }
}

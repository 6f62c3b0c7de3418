import { NONE } from '../../../core/arrays.js';
import { IndexedHeaps } from '../../../core/indexed-heaps.js';
import { Pool } from '../../../core/pool.js';
import { Queues } from '../../../core/queues.js';
import { PAYLOAD } from './aal5.js';
import { clockOf, type Settings } from './properties.js';

/** The node at the far end of the outputs. A cell that leaves it sends its credit back. Times are in cycles. */
export class NextNode {
  /** Dated when they are back. */
  private readonly credits = new Pool();
  private readonly byLane: Queues;
  private readonly soonest: IndexedHeaps;
  private readonly lastDeparture: Float64Array;
  private readonly roundTrip: number;
  private readonly congestedCycles: number;

  constructor(values: Settings) {
    this.byLane = new Queues(this.credits, values.queues);
    this.soonest = new IndexedHeaps(new Int32Array(values.queues), 1);
    this.lastDeparture = new Float64Array(values.queues);
    this.roundTrip = values.credit_delay * clockOf(values);
    this.congestedCycles = (PAYLOAD * clockOf(values)) / values.congested_rate;
  }

  /** When the next credit is back. */
  get dueAt(): number {
    const lane = this.soonest.top(0);
    return lane === NONE ? Infinity : this.soonest.key[lane];
  }

  receive(lane: number, congested: boolean, cycle: number): void {
    const leaves = Math.max(cycle, this.lastDeparture[lane]) + (congested ? this.congestedCycles : 0);
    this.lastDeparture[lane] = leaves;
    if (this.byLane.length[lane] === 0) this.soonest.put(lane, leaves + this.roundTrip);
    this.byLane.push(lane, this.credits.allocate(leaves + this.roundTrip));
  }

  /** Takes that credit, and returns its lane. */
  takeCredit(): number {
    const { byLane, soonest, credits } = this;
    const lane = soonest.top(0);
    credits.release(byLane.pop(lane));
    if (byLane.length[lane] === 0) soonest.remove(lane);
    else soonest.put(lane, credits.arrival[byLane.head[lane]]);
    return lane;
  }
}

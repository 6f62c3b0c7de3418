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
  private readonly lane = this.credits.column();
  /** Credits that come back in order: a stream for each output, and then one for each congested connection. */
  private readonly streams: Queues;
  private readonly congestedStream: Map<number, number>;
  private readonly soonest: IndexedHeaps;
  private readonly lastDeparture: Float64Array;
  private readonly roundTrip: number;
  private readonly congestedCycles: number;

  constructor(values: Settings) {
    const { outputs, congested = [] } = values;
    const count = outputs + congested.length;
    this.congestedStream = new Map(congested.map((connection, index) => [connection, outputs + index]));
    this.streams = new Queues(this.credits, count);
    this.soonest = new IndexedHeaps(new Int32Array(count), 1);
    this.lastDeparture = new Float64Array(count);
    this.roundTrip = values.credit_delay * clockOf(values);
    this.congestedCycles = (PAYLOAD * clockOf(values)) / values.congested_rate;
  }

  /** When the next credit is back. */
  get dueAt(): number {
    const stream = this.soonest.top(0);
    return stream === NONE ? Infinity : this.soonest.key[stream];
  }

  receive(output: number, connection: number, lane: number, cycle: number): void {
    const stream = this.congestedStream.get(connection) ?? output;
    const leaves = stream === output ? cycle : Math.max(cycle, this.lastDeparture[stream]) + this.congestedCycles;
    const credit = this.credits.allocate(leaves + this.roundTrip);
    this.lane.of[credit] = lane;
    this.lastDeparture[stream] = leaves;
    if (this.streams.length[stream] === 0) this.soonest.put(stream, leaves + this.roundTrip);
    this.streams.push(stream, credit);
  }

  /** Takes that credit, and returns its lane. */
  takeCredit(): number {
    const { streams, soonest, credits } = this;
    const stream = soonest.top(0);
    const credit = streams.pop(stream);
    credits.release(credit);
    if (streams.length[stream] === 0) soonest.remove(stream);
    else soonest.put(stream, credits.arrival[streams.head[stream]]);
    return this.lane.of[credit];
  }
}

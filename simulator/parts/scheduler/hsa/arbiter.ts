import { IntegerList, NONE } from '../../../core/arrays.js';
import { guaranteeOf } from '../../group/group.js';
import type { Matcher, MatcherSocket } from '../role.js';
import { Credits } from './credits.js';

/**
 * Matches the hungry queues (those with credit) and then the satisfied ones, greedily and least recently served
 * first. Each match moves `speedup` cells of one queue.
 */
export class HungrySatisfiedArbiter implements Matcher {
  readonly credits: Credits;
  /** The queues long enough to request, least recently served first. */
  private readonly backlogged = new IntegerList();
  private readonly winners = new IntegerList();
  private readonly lastServed: Float64Array;
  /** The slot in which each port was last matched. */
  private readonly inputMatched: Float64Array;
  private readonly outputMatched: Float64Array;
  /** A shorter queue would waste part of its match, and the guarantees rest on none being wasted. */
  private threshold: number;

  constructor(private readonly socket: MatcherSocket) {
    const { datapath, queues, speedup } = socket;
    const { groups, slot, cell, ports } = datapath.host;
    const cellsPerSlot = (group: number): number =>
      group === NONE ? 0 : (guaranteeOf(groups[group]) * slot) / cell / groups[group].from.length;
    this.credits = new Credits(Float64Array.from(queues.group, cellsPerSlot));
    this.lastServed = new Float64Array(queues.count).fill(-1);
    this.inputMatched = new Float64Array(ports).fill(-1);
    this.outputMatched = new Float64Array(ports).fill(-1);
    this.threshold = speedup;
  }

  enqueued(queue: number): void {
    const length = this.socket.queues.length[queue];
    if (length === 1) this.credits.wake(queue, this.socket.datapath.slot);
    if (length === this.threshold) this.enlist(queue);
  }

  match(served: IntegerList): void {
    const { datapath, queues, speedup } = this.socket;
    if (datapath.draining && this.threshold > 1) this.enlistShortQueues();
    this.winners.clear();
    this.matchTier(true);
    this.matchTier(false);
    for (let index = 0; index < this.winners.length; index++) {
      const queue = this.winners.items[index];
      const cells = Math.min(speedup, queues.length[queue]);
      for (let moved = 0; moved < cells; moved++) served.push(queue);
      this.credits.charge(queue, datapath.slot, cells);
      this.lastServed[queue] = datapath.slot;
      if (queues.length[queue] - cells >= this.threshold) this.enlist(queue);
    }
  }

  /** Moves the queues that it matches from `backlogged` to `winners`. */
  private matchTier(hungry: boolean): void {
    const { backlogged, inputMatched, outputMatched } = this;
    const { datapath, queues, egressBuffer, speedup } = this.socket;
    const { occupancy, capacity } = egressBuffer;
    const { slot } = datapath;
    let kept = 0;
    for (let index = 0; index < backlogged.length; index++) {
      const queue = backlogged.items[index];
      const input = queues.input[queue];
      const output = queues.output[queue];
      const wins =
        inputMatched[input] !== slot &&
        outputMatched[output] !== slot &&
        occupancy[output] + speedup <= capacity[output] &&
        // Satisfied queues may fill only part of the egress, which keeps room for the hungry.
        (hungry ? this.credits.of(queue, slot) > 0 : occupancy[output] * speedup <= capacity[output]);
      if (wins) {
        inputMatched[input] = outputMatched[output] = slot;
        this.winners.push(queue);
      } else {
        backlogged.items[kept++] = queue;
      }
    }
    backlogged.length = kept;
  }

  /** Inserts the queue by the time of its last service, then by its number. */
  private enlist(queue: number): void {
    const { backlogged, lastServed } = this;
    let position = backlogged.length;
    backlogged.push(queue);
    for (; position > 0; position--) {
      const other = backlogged.items[position - 1];
      if ((lastServed[other] - lastServed[queue] || other - queue) < 0) break;
      backlogged.items[position] = other;
    }
    backlogged.items[position] = queue;
  }

  /** Once traffic has stopped, a lone cell would otherwise wait for ever. */
  private enlistShortQueues(): void {
    this.socket.queues.length.forEach((length, queue) => {
      if (length > 0 && length < this.threshold) this.enlist(queue);
    });
    this.threshold = 1;
  }
}

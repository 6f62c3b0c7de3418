import { IntegerList, NONE } from '../../../core/arrays.js';
import { hasPort, type PortMask } from '../../../core/port-sets.js';
import { fractionOf, ONE_CELL } from './credit.js';

/** An arbiter's clock is set back before it grows so large that one cell is lost in rounding. */
const LATEST_TIME = 2 ** 40;

/**
 * Credit-based fair queueing. The counters of an arbiter's backlogged flows grow in proportion to their shares, and
 * one whole credit makes a flow a candidate. Rather than add to every counter, an arbiter moves a clock and lists
 * its backlogged flows by the time at which each has a whole credit. Idle flows cost nothing.
 */
export class CreditCounters {
  private readonly clock: Float64Array;
  private readonly largestShare: Float64Array;
  /** Of a backlogged flow. The entries after the flows are the heads of the arbiters' circular lists. */
  private readonly due: Float64Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  /** Of an idle flow. */
  private readonly credit: Float64Array;
  private readonly flows: number;
  private readonly lapsed = new IntegerList();

  constructor(
    arbiters: number,
    private readonly arbiterOf: Int32Array,
    private readonly share: Float64Array,
    private readonly inputOf: Int32Array,
  ) {
    this.flows = arbiterOf.length;
    this.clock = new Float64Array(arbiters);
    this.largestShare = new Float64Array(arbiters);
    this.due = new Float64Array(this.flows + arbiters).fill(-Infinity);
    this.next = new Int32Array(this.due.length).map((_, entry) => entry);
    this.previous = this.next.slice();
    this.credit = new Float64Array(this.flows);
  }

  /** The flow has become backlogged. */
  join(flow: number): void {
    const arbiter = this.arbiterOf[flow];
    const share = this.share[flow];
    if (share > this.largestShare[arbiter]) this.largestShare[arbiter] = share;
    this.due[flow] = this.clock[arbiter] + (ONE_CELL - this.credit[flow]) / share;
    this.link(flow);
  }

  /** The chosen flow sends a cell, its `last` one perhaps. */
  charge(flow: number, last: boolean): void {
    this.due[flow] += 1 / this.share[flow];
    if (last) return this.leave(flow);
    this.unlink(flow);
    this.link(flow);
  }

  /**
   * Of the flows on `inputs`, or of all, the one that became a candidate first, or `NONE`. Choosing the largest
   * counter instead would turn into strict priority for the largest share whenever credit piles up behind busy inputs.
   */
  choose(arbiter: number, inputs?: PortMask): number {
    const { next, inputOf, clock, flows } = this;
    if (clock[arbiter] > LATEST_TIME) this.lapse(arbiter);
    let flow = next[flows + arbiter];
    if (inputs !== undefined) while (flow < flows && !hasPort(inputs, inputOf[flow])) flow = next[flow];
    if (flow >= flows) return NONE;
    // As many updates, each worth one credit to the largest share, as it takes to make the flow a candidate.
    const largest = this.largestShare[arbiter];
    const updates = Math.ceil((this.due[flow] - clock[arbiter]) * largest);
    if (updates > 0) clock[arbiter] += updates / largest;
    return flow;
  }

  /** Cancels the whole credits of the arbiter's flows, and sets its clock back to 0. */
  lapse(arbiter: number): void {
    const { next, due, lapsed, flows } = this;
    const now = this.clock[arbiter];
    this.clock[arbiter] = 0;
    lapsed.clear();
    for (let flow = next[flows + arbiter]; flow < flows; flow = next[flow]) {
      if ((due[flow] -= now) <= 0) lapsed.push(flow);
    }
    for (let index = 0; index < lapsed.length; index++) this.leave(lapsed.items[index]);
    for (let index = 0; index < lapsed.length; index++) this.join(lapsed.items[index]);
  }

  private leave(flow: number): void {
    const { next, share, flows } = this;
    const arbiter = this.arbiterOf[flow];
    this.credit[flow] = fractionOf(ONE_CELL + (this.clock[arbiter] - this.due[flow]) * share[flow]);
    this.unlink(flow);
    if (share[flow] < this.largestShare[arbiter]) return;
    let largest = 0;
    for (let other = next[flows + arbiter]; other < flows && largest < share[flow]; other = next[other]) {
      if (share[other] > largest) largest = share[other];
    }
    this.largestShare[arbiter] = largest;
  }

  private link(flow: number): void {
    const { next, previous, due } = this;
    let before = previous[this.flows + this.arbiterOf[flow]];
    while (due[before] > due[flow]) before = previous[before];
    next[flow] = next[before];
    previous[flow] = before;
    previous[next[before]] = flow;
    next[before] = flow;
  }

  private unlink(flow: number): void {
    const { next, previous } = this;
    next[previous[flow]] = next[flow];
    previous[next[flow]] = previous[flow];
  }
}

import { NONE } from '../../../core/arrays.js';
import type { Column, Pool } from '../../../core/pool.js';
import { Queues } from '../../../core/queues.js';

export interface LaneShape {
  banks: number;
  oldestFirst: boolean;
  /** The first weight of each class. */
  weights: readonly number[];
  requests: Pool;
  /** The slot in which each request entered its FIFO, modulo 2^32. */
  enqueued: Column;
}

/** One direction of one group: a FIFO for each class and bank, with the bank arbiter and the class scheduler. */
export class Lane {
  /** FIFO number class x banks + bank. */
  readonly fifos: Queues;
  readonly weights: Int32Array;
  /** By class, since the last update of the weights. */
  readonly issued: Float64Array;
  readonly late: Float64Array;
  private readonly credits: Int32Array;
  private readonly waiting: Int32Array;
  private turn = 0;
  private lastIssue = -Infinity;

  /** `freeAt` is the slot from which each bank of the group is free. */
  constructor(
    private readonly shape: LaneShape,
    private readonly freeAt: Float64Array,
  ) {
    const classes = shape.weights.length;
    this.fifos = new Queues(shape.requests, classes * shape.banks);
    this.weights = Int32Array.from(shape.weights);
    this.credits = Int32Array.from(shape.weights);
    this.waiting = new Int32Array(classes);
    this.issued = new Float64Array(classes);
    this.late = new Float64Array(classes);
  }

  push(trafficClass: number, bank: number, request: number, slot: number): void {
    // A slot without any cell has begun a new round.
    if (this.fifos.total === 0 && slot > this.lastIssue + 1) this.reload();
    this.fifos.push(trafficClass * this.shape.banks + bank, request);
    this.waiting[trafficClass]++;
  }

  pop(trafficClass: number, fifo: number, slot: number): number {
    this.waiting[trafficClass]--;
    this.lastIssue = slot;
    return this.fifos.pop(fifo);
  }

  /** The FIFO to issue from, which has then been charged, or `NONE` if every request's bank is busy. */
  choose(slot: number): number {
    if (this.fifos.total === 0) return NONE;
    const { credits } = this;
    const classes = credits.length;
    if (classes === 1) return this.arbitrate(0, slot);
    if (!this.roundGoesOn()) this.reload();
    let uncharged = NONE;
    for (let left = classes, each = this.turn; left > 0; left--, each = each + 1 === classes ? 0 : each + 1) {
      if (this.waiting[each] === 0 || (credits[each] === 0 && uncharged !== NONE)) continue;
      const fifo = this.arbitrate(each, slot);
      if (fifo === NONE) continue;
      if (credits[each] > 0) {
        credits[each]--;
        this.turn = each + 1 === classes ? 0 : each + 1;
        return fifo;
      }
      uncharged = fifo;
    }
    return uncharged;
  }

  private roundGoesOn(): boolean {
    for (let each = 0; each < this.credits.length; each++)
      if (this.credits[each] > 0 && this.waiting[each] > 0) return true;
    return false;
  }

  private reload(): void {
    for (let each = 0; each < this.credits.length; each++) this.credits[each] = this.weights[each];
  }

  private arbitrate(trafficClass: number, slot: number): number {
    const { banks, oldestFirst, enqueued } = this.shape;
    const { length, head } = this.fifos;
    let best = NONE;
    let highest = -1;
    for (let bank = 0, fifo = trafficClass * banks; bank < banks; bank++, fifo++) {
      if (length[fifo] === 0 || this.freeAt[bank] > slot) continue;
      const claim = oldestFirst ? (slot - enqueued.of[head[fifo]]) | 0 : length[fifo];
      if (claim <= highest) continue;
      highest = claim;
      best = fifo;
    }
    return best;
  }
}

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
  /** For each class, `words` of bits for the banks whose FIFOs are not empty. */
  private readonly occupied: Int32Array;
  private readonly words: number;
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
    this.words = Math.ceil(shape.banks / 32);
    this.occupied = new Int32Array(classes * this.words);
    this.issued = new Float64Array(classes);
    this.late = new Float64Array(classes);
  }

  push(trafficClass: number, bank: number, request: number, slot: number): void {
    // A slot without any cell has begun a new round.
    if (this.fifos.total === 0 && slot > this.lastIssue + 1) this.reload();
    this.fifos.push(trafficClass * this.shape.banks + bank, request);
    this.occupied[trafficClass * this.words + (bank >> 5)] |= 1 << bank;
    this.waiting[trafficClass]++;
  }

  pop(trafficClass: number, bank: number, slot: number): number {
    const fifo = trafficClass * this.shape.banks + bank;
    if (this.fifos.length[fifo] === 1) this.occupied[trafficClass * this.words + (bank >> 5)] &= ~(1 << bank);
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
    for (let word = 0; word < this.words; word++) {
      for (let bits = this.occupied[trafficClass * this.words + word]; bits !== 0; bits &= bits - 1) {
        const bank = 32 * word + 31 - Math.clz32(bits & -bits);
        const fifo = trafficClass * banks + bank;
        const claim = oldestFirst ? (slot - enqueued.of[head[fifo]]) | 0 : length[fifo];
        if (claim <= highest || this.freeAt[bank] > slot) continue;
        highest = claim;
        best = fifo;
      }
    }
    return best;
  }
}

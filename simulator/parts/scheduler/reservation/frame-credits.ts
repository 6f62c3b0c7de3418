import { PortSets } from '../../../core/port-sets.js';
import type { Datapath } from '../../switch/datapath.js';
import { fractionOf, FrameClock, ONE_CELL } from './credit.js';
import type { Flows } from './flows.js';

/** In each frame, a pair may send its reservation x frame cells ahead of the pairs that have used up theirs. */
export class FrameCredits {
  /** For each output, the inputs with both a cell and a credit for it. */
  readonly requests: PortSets;
  private readonly credit: Float64Array;
  private readonly clock: FrameClock;

  constructor(
    private readonly flows: Flows,
    datapath: Datapath,
    private readonly frame: number,
  ) {
    const { ports, pairs } = flows.queues;
    this.requests = new PortSets(ports, ports);
    this.credit = new Float64Array(pairs);
    this.clock = new FrameClock(datapath, frame, flows.queues);
  }

  has(pair: number): boolean {
    return this.credit[pair] >= ONE_CELL;
  }

  /** True if a new frame has begun. */
  refillIfDue(): boolean {
    const frames = this.clock.newFrames();
    if (frames === 0) return false;
    const { credit, flows } = this;
    for (let pair = 0; pair < credit.length; pair++) {
      const reserved = flows.reservations.ofPair[pair] * this.frame;
      credit[pair] = fractionOf(credit[pair] + (frames - 1) * reserved) + reserved;
      if (flows.backlog[pair] > 0) this.update(pair);
    }
    return true;
  }

  /** Call it after the pair has sent. */
  charge(pair: number): void {
    if (!this.has(pair)) return;
    this.credit[pair]--;
    this.update(pair);
  }

  /** Call it after the pair's backlog has changed. */
  update(pair: number): void {
    const { backlog, queues } = this.flows;
    const { bits, words } = this.requests;
    const input = queues.input[pair];
    const word = queues.output[pair] * words + (input >> 5);
    const requesting = this.has(pair) ? -backlog[pair] >> 31 : 0;
    bits[word] ^= (bits[word] ^ requesting) & (1 << input);
  }
}

import type { DelayLine } from '../../../core/delay-line.js';
import type { Hop } from '../role.js';
import type { Credits } from './credits.js';
import type { Wire } from './wire.js';

/**
 * Times are in the slots of the network. Something is due at a time if it is no later than this much after it, which
 * absorbs the rounding between nodes of different rates.
 */
export function toleranceAt(time: number): number {
  // Late in a replay, a millionth of a slot is less than a number's last bit.
  return time < 2 ** 30 ? 1e-6 : time * 2 ** -50;
}

/** What brings cells to one ingress of a node: a link, or the sources. */
export interface Feeder {
  readonly port: number;
  /** The numbers of the passages whose credits are on their way back. */
  readonly returning: DelayLine;
  /** The next cell or packet that has arrived by `now`, as its handle in the network; or `NONE`. */
  take(now: number): number;
  /** When the first bit of that one came. */
  readonly firstBit: number;
  /** A place in the node was freed at `time`, in the step that began at `now`. */
  returnCredit(passage: number, time: number, now: number): void;
}

/** A `Hop` in a run. */
export class Passage {
  /** Its index among the groups of its node's switch. */
  group = 0;
  readonly output: number;
  /** The credits on which its cells come in, and those on which they go out. */
  creditsIn?: Credits;
  creditsOut?: Credits;
  /** Its cells in the node that have not yet returned their credit. */
  owing = 0;
  feeder!: Feeder;
  wire?: Wire;
  previous?: Passage;
  next?: Passage;

  /** `number` is its index among all passages of the network, and `circuit` that of its circuit. */
  constructor(
    readonly hop: Hop,
    readonly number: number,
    readonly circuit: number,
  ) {
    this.output = hop.group.to;
  }
}

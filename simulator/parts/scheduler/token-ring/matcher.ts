import { NONE, type IntegerList } from '../../../core/arrays.js';
import { lowestBit } from '../../../core/port-sets.js';
import type { InputQueues } from '../../fabric/crossbar/input-queues.js';
import type { Datapath } from '../../switch/datapath.js';
import type { Matcher, MatcherSocket } from '../role.js';
import { TokenRings } from './rings.js';

export interface TokenRingSettings {
  iterations: number;
  /** In slots. */
  hold_limit?: number;
  wait_limit?: number;
}

/**
 * How long a queue may go unserved. A hold limit promises one lap of the ring, and cannot keep that alone: an input
 * that exchanges its token before the limit never has to pass it on.
 */
export function waitLimitOf(
  { hold_limit: hold, wait_limit: wait }: TokenRingSettings,
  ports: number,
): number | undefined {
  return wait ?? (hold && hold * (ports - 1));
}

export class TokenRingMatcher implements Matcher {
  private readonly rings: TokenRings;
  private readonly queues: InputQueues;
  private readonly datapath: Datapath;
  /** For each token, the slot since which it has stayed with the input in `holder`. */
  private readonly heldSince: Float64Array;
  private readonly holder: Int32Array;
  private readonly waitLimit?: number;
  private readonly lastServed: Float64Array;
  /** No queue has been waiting since before this slot. */
  private longestWaitingSince = 0;

  constructor(
    { queues, datapath }: MatcherSocket,
    private readonly settings: TokenRingSettings,
    cooperative: boolean,
  ) {
    this.rings = new TokenRings(queues.ports, cooperative);
    this.queues = queues;
    this.datapath = datapath;
    this.heldSince = new Float64Array(queues.ports);
    this.holder = new Int32Array(queues.ports).fill(NONE);
    this.waitLimit = waitLimitOf(settings, queues.ports);
    this.lastServed = new Float64Array(queues.pairs);
  }

  match(served: IntegerList): void {
    const { rings, queues, holder, waitLimit } = this;
    const { iterations, hold_limit: holdLimit } = this.settings;
    const { slot } = this.datapath;
    rings.unlock();
    for (let output = 0; output < queues.ports; output++) {
      const input = rings.inputOf[output];
      if (input !== NONE && queues.length[queues.pair(input, output)] === 0) rings.release(input);
    }
    if (waitLimit !== undefined && this.longestWaitingSince <= slot - waitLimit) this.serveOverdue(slot - waitLimit);
    if (holdLimit !== undefined) this.passOnExpired(slot - holdLimit);
    rings.circulate(queues.requests, iterations);
    for (let output = 0; output < queues.ports; output++) {
      const input = rings.inputOf[output];
      if (input !== holder[output]) this.heldSince[output] = slot;
      holder[output] = input;
      if (input === NONE) continue;
      const queue = queues.pair(input, output);
      if (waitLimit !== undefined) this.lastServed[queue] = slot;
      served.push(queue);
    }
  }

  /** Merely releasing the token would not do: its holder would win it back whenever the next input is matched. */
  private passOnExpired(takenBy: number): void {
    const { rings, queues } = this;
    for (let output = 0; output < queues.ports; output++) {
      const input = rings.inputOf[output];
      if (input === NONE || input !== this.holder[output] || this.heldSince[output] > takenBy) continue;
      const next = queues.requests.firstFrom(output, rings.movable, rings.after(input));
      if (next !== NONE && next !== input) rings.force(next, output);
    }
  }

  /** Each token goes to the queue that has gone unserved longest, if that is since `deadline` or earlier. */
  private serveOverdue(deadline: number): void {
    const { rings, queues, lastServed } = this;
    const { bits, words } = queues.requests;
    const { arrival } = this.datapath.cells;
    this.longestWaitingSince = this.datapath.slot;
    // The first output to choose has the pick of the inputs, so they take turns at that.
    let output = this.datapath.slot % queues.ports;
    for (let count = 0; count < queues.ports; count++, output = rings.after(output)) {
      let overdue = NONE;
      let earliest = deadline + 1;
      for (let word = 0; word < words; word++) {
        for (let left = bits[output * words + word] & rings.movable[word]; left !== 0; left &= left - 1) {
          const input = (word << 5) + lowestBit(left);
          const queue = queues.pair(input, output);
          const since = Math.max(lastServed[queue], arrival[queues.head[queue]]);
          if (since < this.longestWaitingSince) this.longestWaitingSince = since;
          if (since >= earliest) continue;
          earliest = since;
          overdue = input;
        }
      }
      if (overdue === NONE) continue;
      rings.force(overdue, output);
      this.heldSince[output] = this.datapath.slot;
    }
  }
}

import { countBits } from '../../../core/port-sets.js';
import type { MulticastScheduler } from './role.js';
import type { LocalWeights } from './weights.js';

/** The heaviest decision, by dynamic programming over inputs and sets of outputs. Ties go to the most copies. */
export class MaximumWeight implements MulticastScheduler {
  /** By set of outputs: the best score that the inputs so far reach within it. */
  private readonly best: Float64Array;
  private readonly previous: Float64Array;
  /** By input and set of outputs: what the input sends in that best. */
  private readonly choice: Int32Array;

  constructor(private readonly ports: number) {
    this.best = new Float64Array(1 << ports);
    this.previous = new Float64Array(1 << ports);
    this.choice = new Int32Array(ports << ports);
  }

  decide({ weight }: LocalWeights, transmit: Int32Array): void {
    const { best, previous, choice, ports } = this;
    const all = (1 << ports) - 1;
    best.fill(0);
    choice.fill(0);
    for (let input = 0; input < ports; input++) {
      const base = input << ports;
      previous.set(best);
      for (let sent = 1; sent <= all; sent++) {
        if (weight[base | sent] === 0) continue;
        // All the copies of a slot together count for less than one unit of weight.
        const score = weight[base | sent] * (ports + 1) + countBits(sent);
        const others = all ^ sent;
        let rest = 0;
        do {
          if (previous[rest] + score > best[rest | sent]) {
            best[rest | sent] = previous[rest] + score;
            choice[base | rest | sent] = sent;
          }
          rest = (rest - others) & others;
        } while (rest !== 0);
      }
    }
    for (let input = ports - 1, free = all; input >= 0; input--) {
      transmit[input] = choice[(input << ports) | free];
      free ^= transmit[input];
    }
  }
}

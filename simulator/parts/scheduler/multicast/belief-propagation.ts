import { countBits, lowestBit } from '../../../core/port-sets.js';
import type { MulticastScheduler } from './role.js';
import type { LocalWeights } from './weights.js';

/**
 * Min-sum belief propagation with decimation: after some exchanges of messages, the input with the strongest belief
 * is fixed, and the rest start again. `(set - free) & free` steps through the subsets of `free` in rising order.
 */
export class DecimatedBeliefPropagation implements MulticastScheduler {
  /** By `input * ports + output`: what the input bids for the output, and the best bid of its rivals. */
  private readonly forward: Float64Array;
  private readonly backward: Float64Array;
  /** For one input, by set of outputs: the backward messages added up, and the weight less that. */
  private readonly price: Float64Array;
  private readonly belief: Float64Array;
  private freeInputs = 0;
  private freeOutputs = 0;

  constructor(
    private readonly ports: number,
    private readonly iterations: number,
  ) {
    this.forward = new Float64Array(ports * ports);
    this.backward = new Float64Array(ports * ports);
    this.price = new Float64Array(1 << ports);
    this.belief = new Float64Array(1 << ports);
  }

  decide({ weight, busyInputs }: LocalWeights, transmit: Int32Array): void {
    transmit.fill(0);
    // An input without cells bids nothing, so its round would change nothing.
    this.freeInputs = busyInputs;
    this.freeOutputs = (1 << this.ports) - 1;
    while (this.freeInputs !== 0 && this.freeOutputs !== 0) {
      this.backward.fill(0);
      for (let iteration = 0; iteration < this.iterations; iteration++) {
        for (let left = this.freeInputs; left !== 0; left &= left - 1) this.sendForward(weight, lowestBit(left));
        if (!this.sendBackward()) break;
      }
      this.fixStrongest(weight, transmit);
    }
  }

  private believe(weight: Int32Array, input: number): void {
    const { price, belief, backward, ports, freeOutputs: free } = this;
    for (let set = -free & free; set !== 0; set = (set - free) & free) {
      price[set] = price[set & (set - 1)] + backward[input * ports + lowestBit(set)];
      belief[set] = weight[(input << ports) | set] - price[set];
    }
  }

  private sendForward(weight: Int32Array, input: number): void {
    const { belief, forward, backward, ports, freeOutputs: free } = this;
    this.believe(weight, input);
    for (let left = free; left !== 0; left &= left - 1) {
      const bit = left & -left;
      const others = free ^ bit;
      let withOutput = belief[bit];
      let without = 0;
      for (let set = -others & others; set !== 0; set = (set - others) & others) {
        if (belief[set | bit] > withOutput) withOutput = belief[set | bit];
        if (belief[set] > without) without = belief[set];
      }
      const edge = input * ports + lowestBit(bit);
      forward[edge] = Math.max(0, withOutput + backward[edge] - without);
    }
  }

  /** False if no message changed, so that further iterations would repeat this one. */
  private sendBackward(): boolean {
    const { forward, backward, ports, freeInputs } = this;
    let changed = false;
    for (let outputs = this.freeOutputs; outputs !== 0; outputs &= outputs - 1) {
      const output = lowestBit(outputs);
      let highest = 0;
      let second = 0;
      for (let left = freeInputs; left !== 0; left &= left - 1) {
        const bid = forward[lowestBit(left) * ports + output];
        second = Math.max(second, Math.min(highest, bid));
        highest = Math.max(highest, bid);
      }
      for (let left = freeInputs; left !== 0; left &= left - 1) {
        const edge = lowestBit(left) * ports + output;
        const rival = forward[edge] === highest ? second : highest;
        changed ||= rival !== backward[edge];
        backward[edge] = rival;
      }
    }
    return changed;
  }

  /** Ties go to the largest set, since a smaller one splits a cell needlessly; then to the lowest input and set. */
  private fixStrongest(weight: Int32Array, transmit: Int32Array): void {
    const { belief, freeOutputs: free } = this;
    let chosenInput = lowestBit(this.freeInputs);
    let chosenSet = 0;
    let strongest = 0;
    for (let left = this.freeInputs; left !== 0; left &= left - 1) {
      const input = lowestBit(left);
      this.believe(weight, input);
      for (let set = -free & free; set !== 0; set = (set - free) & free) {
        if (belief[set] < strongest || (belief[set] === strongest && countBits(set) <= countBits(chosenSet))) continue;
        strongest = belief[set];
        chosenInput = input;
        chosenSet = set;
      }
    }
    this.freeInputs ^= 1 << chosenInput;
    if (strongest === 0) return;
    transmit[chosenInput] = chosenSet;
    this.freeOutputs ^= chosenSet;
  }
}

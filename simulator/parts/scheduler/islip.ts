import type { IntegerList } from '../../core/arrays.js';
import { firstInWord, lowestBit } from '../../core/port-sets.js';
import { defineKind } from '../../description/kind.js';
import type { InputQueues } from '../fabric/crossbar/input-queues.js';
import { iterative, iterativeModel } from './iterative.js';
import type { Matcher } from './role.js';
import { RoundRobinMatcher } from './round-robin-matcher.js';

export class Islip extends RoundRobinMatcher {
  protected accepted(input: number, output: number, round: number): void {
    // Moving pointers in later rounds could starve a queue.
    if (round === 0) this.movePointersPast(input, output);
  }
}

/** The same matchings for up to 32 ports, where a set of ports is one integer and round robin one rotation. */
export class OneWordIslip implements Matcher {
  private readonly grantPointer = new Int32Array(32);
  private readonly acceptPointer = new Int32Array(32);
  private readonly grants = new Int32Array(32);
  private readonly requests = this.queues.requests.bits;

  constructor(
    private readonly queues: InputQueues,
    private readonly rounds: number,
  ) {}

  match(served: IntegerList): void {
    const items = served.reserve(this.queues.ports);
    let count = served.length;
    let freeInputs = -1;
    let freeOutputs = (-1 >>> (32 - this.queues.ports)) | 0;
    for (let round = 0; round < this.rounds; round++) {
      freeOutputs = this.requested(freeOutputs, freeInputs);
      if (freeOutputs === 0) break;
      let granted = this.grant(freeOutputs, freeInputs);
      freeInputs &= ~granted;
      for (; granted !== 0; granted &= granted - 1) {
        const input = lowestBit(granted);
        const output = this.accept(input, round);
        freeOutputs &= ~(1 << output);
        items[count++] = input * this.queues.ports + output;
      }
    }
    served.length = count;
  }

  private requested(outputs: number, inputs: number): number {
    const { requests } = this;
    let requested = 0;
    for (; outputs !== 0; outputs &= outputs - 1) {
      const asking = requests[lowestBit(outputs)] & inputs;
      requested |= outputs & -outputs & ((asking | -asking) >> 31);
    }
    return requested;
  }

  private grant(outputs: number, inputs: number): number {
    let granted = 0;
    for (; outputs !== 0; outputs &= outputs - 1) {
      const output = lowestBit(outputs);
      const input = firstInWord(this.requests[output] & inputs, this.grantPointer[output]);
      this.grants[input] |= 1 << output;
      granted |= 1 << input;
    }
    return granted;
  }

  private accept(input: number, round: number): number {
    const output = firstInWord(this.grants[input], this.acceptPointer[input]);
    this.grants[input] = 0;
    if (round === 0) {
      this.grantPointer[output] = (input + 1) & 31;
      this.acceptPointer[input] = (output + 1) & 31;
    }
    return output;
  }
}

export const islip = defineKind({
  ...iterative,
  name: 'islip',
  doc: 'Request, grant and accept by round robin. Pointers move only on a match of the first iteration.',
  model: (self) =>
    iterativeModel(
      self,
      ({ queues }) => new (queues.ports <= 32 ? OneWordIslip : Islip)(queues, self.values.iterations),
    ),
});

import type { IntegerList } from '../../core/arrays.js';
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

  constructor(
    private readonly queues: InputQueues,
    private readonly rounds: number,
  ) {}

  match(served: IntegerList): void {
    const { grantPointer, acceptPointer, grants, rounds } = this;
    const { ports } = this.queues;
    const requests = this.queues.requests.bits;
    const items = served.reserve(ports);
    let count = served.length;
    let freeInputs = -1;
    let freeOutputs = (-1 >>> (32 - ports)) | 0;
    for (let round = 0; round < rounds && freeOutputs !== 0; round++) {
      let requested = 0;
      for (let left = freeOutputs; left !== 0; left &= left - 1) {
        const bit = left & -left;
        const asking = requests[31 - Math.clz32(bit)] & freeInputs;
        requested |= bit & ((asking | -asking) >> 31);
      }
      freeOutputs = requested;
      let granted = 0;
      for (; requested !== 0; requested &= requested - 1) {
        const output = 31 - Math.clz32(requested & -requested);
        const input = roundRobin(requests[output] & freeInputs, grantPointer[output]);
        grants[input] |= 1 << output;
        granted |= 1 << input;
      }
      freeInputs &= ~granted;
      for (; granted !== 0; granted &= granted - 1) {
        const input = 31 - Math.clz32(granted & -granted);
        const output = roundRobin(grants[input], acceptPointer[input]);
        grants[input] = 0;
        freeOutputs &= ~(1 << output);
        if (round === 0) {
          grantPointer[output] = (input + 1) & 31;
          acceptPointer[input] = (output + 1) & 31;
        }
        items[count++] = input * ports + output;
      }
    }
    served.length = count;
  }
}

/** The first port of a non-empty set at or after `pointer`, wrapping round. */
function roundRobin(set: number, pointer: number): number {
  const turned = (set >>> pointer) | (set << (32 - pointer));
  return (31 - Math.clz32(turned & -turned) + pointer) & 31;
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

import { NONE, type IntegerList } from '../../core/arrays.js';
import { defineKind } from '../../description/kind.js';
import { iterative, iterativeModel } from './iterative.js';
import { RoundRobinMatcher } from './round-robin-matcher.js';

class ExhaustiveIslip extends RoundRobinMatcher {
  private readonly heldOutput = new Int32Array(this.queues.ports).fill(NONE);

  protected override begin(served: IntegerList): void {
    const { heldOutput, queues } = this;
    for (let input = 0; input < heldOutput.length; input++) {
      const output = heldOutput[input];
      if (output === NONE) continue;
      if (queues.length[queues.pair(input, output)] > 0) this.keep(input, output, served);
      else heldOutput[input] = NONE;
    }
  }

  protected accepted(input: number, output: number): void {
    this.heldOutput[input] = output;
    this.movePointersPast(input, output);
  }
}

export const eislip = defineKind({
  ...iterative,
  name: 'eislip',
  doc: 'Exhaustive iSLIP: a matched pair stays matched until its queue is empty, so a queue that never empties shuts out its rivals.',
  model: (self) => iterativeModel(self, ({ queues }) => new ExhaustiveIslip(queues, self.values.iterations)),
});

import { defineKind } from '../../description/kind.js';
import { iterative, iterativeModel } from './iterative.js';
import { RoundRobinMatcher } from './round-robin-matcher.js';

class Irrm extends RoundRobinMatcher {
  protected override grant(output: number): number {
    const input = super.grant(output);
    this.grantPointer[output] = this.after(input);
    return input;
  }

  protected override accepted(input: number, output: number, round: number): void {
    if (round === 0) this.acceptPointer[input] = this.after(output);
  }
}

export const irrm = defineKind({
  ...iterative,
  name: 'irrm',
  doc: 'Iterative round-robin matching: as `islip`, but a grant pointer moves even if its grant is refused, so the pointers can fall into step.',
  model: (self) => iterativeModel(self, ({ queues }) => new Irrm(queues, self.values.iterations)),
});

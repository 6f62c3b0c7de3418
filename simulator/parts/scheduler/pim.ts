import type { Random } from '../../core/random.js';
import { defineKind } from '../../description/kind.js';
import type { InputQueues } from '../fabric/crossbar/input-queues.js';
import { switchRole } from '../switch/role.js';
import { iterative, iterativeModel } from './iterative.js';
import { RequestGrantAccept } from './request-grant-accept.js';
import type { MatcherModel } from './role.js';

class Pim extends RequestGrantAccept {
  constructor(
    queues: InputQueues,
    rounds: number,
    private readonly random: Random,
  ) {
    super(queues, rounds);
  }

  protected grant(output: number): number {
    return this.requests.pick(output, this.freeInputs, this.random);
  }

  protected accept(input: number): number {
    return this.grants.pick(input, this.freeOutputs, this.random);
  }
}

export const pim = defineKind({
  ...iterative,
  name: 'pim',
  doc: 'Parallel iterative matching: request, grant and accept at random.',
  model(self): MatcherModel {
    const ports = self.enclosing(switchRole)?.ports;
    return {
      ...iterativeModel(
        self,
        ({ queues, datapath }) => new Pim(queues, self.values.iterations, datapath.run.random(self)),
      ),
      saturation:
        ports && self.values.iterations === 1
          ? { load: 1 - (1 - 1 / ports) ** ports, cause: 'a single iteration of pim; add iterations' }
          : undefined,
    };
  },
});

import { defineKind } from '../../description/kind.js';
import { fewIterations, iterations, RequestGrantAccept } from './request-grant-accept.js';
import { matcherRole, type MatcherModel } from './role.js';

class Islip extends RequestGrantAccept {
  private readonly grantPointer = new Int32Array(this.queues.ports);
  private readonly acceptPointer = new Int32Array(this.queues.ports);

  protected grant(output: number): number {
    return this.requests.firstFrom(output, this.freeInputs, this.grantPointer[output]);
  }

  protected accept(input: number, round: number): number {
    const output = this.grants.firstFrom(input, this.freeOutputs, this.acceptPointer[input]);
    // Moving pointers in later rounds could starve a queue.
    if (round === 0) {
      const { ports } = this.queues;
      this.grantPointer[output] = input + 1 === ports ? 0 : input + 1;
      this.acceptPointer[input] = output + 1 === ports ? 0 : output + 1;
    }
    return output;
  }
}

export const islip = defineKind({
  role: matcherRole,
  name: 'islip',
  doc: 'Request, grant and accept by round robin. Pointers move only on a match of the first iteration.',
  source: 'Gourgy, "On Packet Switch Scheduling in High-Speed Data Networks"',
  properties: { iterations },
  rules: [fewIterations],
  model: (self): MatcherModel => ({ start: ({ queues }) => new Islip(queues, self.values.iterations) }),
});

import { defineKind } from '../../description/kind.js';
import { iterative, iterativeModel } from './iterative.js';
import { RequestGrantAccept } from './request-grant-accept.js';

class DoubleStaticRoundRobin extends RequestGrantAccept {
  /** How far every pointer is ahead of its own port. It is 0 in the first matching. */
  private turn = this.queues.ports - 1;

  protected override begin(): void {
    this.turn = this.after(this.turn);
  }

  rest(matchings: number): void {
    this.turn = (this.turn + matchings) % this.queues.ports;
  }

  protected grant(output: number): number {
    return this.requests.firstFrom(output, this.freeInputs, this.pointer(output));
  }

  protected accept(input: number): number {
    return this.grants.firstFrom(input, this.freeOutputs, this.pointer(input));
  }

  private pointer(port: number): number {
    const ahead = port + this.turn;
    return ahead < this.queues.ports ? ahead : ahead - this.queues.ports;
  }
}

export const dsrr = defineKind({
  ...iterative,
  name: 'dsrr',
  doc: 'Double static round robin: the pointers start on different ports and all move one on with each matching, whatever was matched.',
  source: 'Chen, Sha and Zheng, "Fast and Noniterative Scheduling in Input-Queued Switches"',
  model: (self) => iterativeModel(self, ({ queues }) => new DoubleStaticRoundRobin(queues, self.values.iterations)),
});

import type { IntegerList } from '../../../core/arrays.js';
import { RequestGrantAccept } from '../request-grant-accept.js';
import type { Flows } from './flows.js';

/** Request, grant and accept among port pairs, each of which may hold the queues of several groups. */
export abstract class ReservingMatcher extends RequestGrantAccept {
  constructor(
    protected readonly flows: Flows,
    rounds: number,
  ) {
    super(flows.queues, rounds, flows.requests);
  }

  enqueued(queue: number): void {
    this.flows.enqueued(queue);
  }

  /** Called before the rounds of each matching, once the full outputs are out of it. */
  protected prepare?(served: IntegerList): void;

  protected override begin(served: IntegerList): void {
    this.flows.holdBack(this.freeOutputs);
    this.prepare?.(served);
  }

  protected override serve(input: number, output: number): number {
    return this.flows.sendFrom(this.queues.pair(input, output));
  }
}

import { RequestGrantAccept } from './request-grant-accept.js';

/** Grants and accepts the first port at or after a pointer. A subclass says when the pointers move. */
export abstract class RoundRobinMatcher extends RequestGrantAccept {
  protected readonly grantPointer = new Int32Array(this.queues.ports);
  protected readonly acceptPointer = new Int32Array(this.queues.ports);

  protected abstract accepted(input: number, output: number, round: number): void;

  protected grant(output: number): number {
    return this.requests.firstFrom(output, this.freeInputs, this.grantPointer[output]);
  }

  protected accept(input: number, round: number): number {
    const output = this.grants.firstFrom(input, this.freeOutputs, this.acceptPointer[input]);
    this.accepted(input, output, round);
    return output;
  }

  protected movePointersPast(input: number, output: number): void {
    this.grantPointer[output] = this.after(input);
    this.acceptPointer[input] = this.after(output);
  }
}

import type { DramPlan } from './properties.js';

/** The writes, or the reads, that wait for each bank. A bank starts the first of them whenever its turn comes. */
export class BankQueues {
  /** For each bank, the slot in which its last request starts. */
  private readonly lastStart: Float64Array;

  constructor(private readonly plan: DramPlan) {
    this.lastStart = new Float64Array(plan.banks).fill(-Infinity);
  }

  /** The requests that have not started before that slot. */
  length(bank: number, slot: number): number {
    return Math.max(0, Math.floor((this.lastStart[bank] - slot) / this.plan.rotation) + 1);
  }

  /** The first slot from that one in which the queue is not full. */
  roomFrom(bank: number, slot: number): number {
    return Math.max(slot, this.lastStart[bank] - (this.plan.queue - 1) * this.plan.rotation + 1);
  }

  /** Returns the slot in which the request will start. */
  push(bank: number, slot: number): number {
    const { rotation } = this.plan;
    const turn = bank + Math.ceil((slot - bank) / rotation) * rotation;
    return (this.lastStart[bank] = Math.max(turn, this.lastStart[bank] + rotation));
  }
}

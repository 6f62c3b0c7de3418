import { Records } from '../../../../core/records.js';

/**
 * An output in a mask of 32 bits. Outputs 32 apart share a bit, which is safe: a flow group has either one output,
 * or several among the first 31.
 */
export function bitOf(output: number): number {
  return 1 << (output & 31);
}

/** What the routing table says of each outgoing flow group. Groups are numbered as they first occur. */
export class FlowTable extends Records {
  readonly outputs = this.column();
  /** The outputs for which its cells need a credit. */
  readonly credited = this.column();
  readonly rank = this.column();
  readonly queue = this.column();

  constructor() {
    super(10);
  }

  add(rank: number, queue: number, outputs: number, credited: number): number {
    const flow = this.append();
    this.rank.of[flow] = rank;
    this.queue.of[flow] = queue;
    this.outputs.of[flow] = outputs;
    this.credited.of[flow] = credited;
    return flow;
  }
}

export const ALL_CREDITS = -1;

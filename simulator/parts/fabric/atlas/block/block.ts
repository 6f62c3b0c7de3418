import type { Enforcement } from './enforcer.js';
import type { FreeList, Partition } from './free-list.js';
import type { ReadyMasks } from './ready-masks.js';

export interface BlockShape {
  /** The outputs, without the control port. */
  links: number;
  /** The cells of the shared buffer. */
  places: number;
  /** One for each class. */
  partitions: readonly Partition[];
  enforcer: Enforcement;
}

/** An operation has left both pipelines this many cycles after it started. */
export const LONGEST_PIPELINE = 4;

/**
 * The queue management block. A cycle is `tick`, then at most one `depart` or `arrive`, then at most one `credit`.
 * It knows cells only by their place in the buffer.
 */
export interface QueueBlock {
  readonly freeList: FreeList;
  readonly ready: ReadyMasks;
  /** The cells that wait for a credit. */
  readonly creditless: number;
  /** Cycles from the start of a credit until its cell can leave. */
  readonly creditLatency: number;
  /** Cycles may be left out once nothing has started for `LONGEST_PIPELINE` of them. */
  tick(cycle: number): void;
  mayDepart(queue: number): boolean;
  /** Returns the place of the cell that is sent. */
  depart(queue: number, output: number): number;
  /** Returns the cell's place, or a `Refusal`. */
  arrive(flow: number): number;
  /** Returns the place of the cell that gets it, or `NONE` if the credit table does. */
  credit(flow: number, link: number): number;
  /** The places in a ready queue, from its head. Meaningful while nothing is in a pipeline. */
  listOf(queue: number): number[];
}

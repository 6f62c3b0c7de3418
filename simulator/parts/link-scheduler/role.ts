import type { Role } from '../../description/kind.js';
import type { RateClause } from '../sla/sla.js';
import type { GroupQueues } from './group-queues.js';

/** The scheduler of all egress links of a switch. It reads the queues and changes none. Times are in slots. */
export interface LinkScheduler {
  /** Asked just before `enqueued`, of a cell that the buffer has let in. False loses the cell. */
  admits?(queue: number, cell: number): boolean;
  /** A cell, or a whole packet, has joined the queue. */
  enqueued(queue: number, cell: number, now: number): void;
  /** The port's link is free and some queue of it is not empty. Returns the one to send from, or `NONE` to idle. */
  next(port: number, now: number): number;
  /** The head of the queue that `next` chose has left it. */
  sent(queue: number, bits: number, now: number): void;
}

export interface LinkSchedulerModel {
  enforces: readonly RateClause[];
  /** Slots for which it holds every cell, even on an idle link. */
  latency?: number;
  /** It keeps a record of every cell, so none may be taken from its queues. */
  tracksCells?: boolean;
  /**
   * Without it a port has one queue for all groups. One `inFabric` only chooses what a fabric reads, ahead of the
   * one at the egress, and admits every cell.
   */
  start?(queues: GroupQueues, inFabric?: boolean): LinkScheduler;
}

export const linkSchedulerRole: Role<LinkSchedulerModel> = {
  name: 'link_scheduler',
  keyword: 'scheduler',
  noun: 'a link scheduler',
  doc: 'What decides which of the queues of an egress port sends next.',
};

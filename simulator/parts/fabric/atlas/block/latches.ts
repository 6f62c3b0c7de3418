import { NONE } from '../../../../core/arrays.js';

export const [IDLE, ARRIVAL, DEPARTURE] = [0, 1, 2];

/** What an arrival or a departure carries from stage to stage. It turns `IDLE` once it has nothing left to do. */
export class CellLatch {
  kind = IDLE;
  queue = NONE;
  place = NONE;
  /** Of an arrival: its group, the credits that it holds, and whether those are all that it needs. */
  flow = NONE;
  credits = 0;
  ready = false;
  /** Of an arrival: the queue as it read it, and whether it is to write the tail. */
  tail = NONE;
  valid = false;
  writesTail = false;
  /** Of a departure: its output, and whether this is the cell's last copy and the queue's last cell. */
  bit = 0;
  dequeues = false;
  last = false;
  /** Of a departure: the head that it writes, or `NONE`; the outputs that it reserves; and the valid bit that it leaves. */
  next = NONE;
  nextOutputs = 0;
  staysValid = false;
}

/** What a credit carries from stage to stage. */
export class CreditLatch {
  active = false;
  flow = NONE;
  bit = 0;
  /** The cell that the search found, or `NONE`. */
  place = NONE;
  queue = NONE;
  outputs = 0;
  tail = NONE;
  valid = false;
}

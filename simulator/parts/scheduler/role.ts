import type { IntegerList } from '../../core/arrays.js';
import type { Role } from '../../description/kind.js';
import type { InputQueues } from '../fabric/crossbar/input-queues.js';
import type { ShadowSwitch } from '../fabric/crossbar/shadow-switch.js';
import type { FabricModel } from '../fabric/role.js';
import type { Buffer } from '../port/buffer.js';
import type { RateClause } from '../sla/sla.js';
import type { Datapath } from '../switch/datapath.js';

/** What a running matcher may look at. It changes none of it. */
export interface MatcherSocket {
  datapath: Datapath;
  queues: InputQueues;
  egressBuffer: Buffer;
  speedup: number;
  /** Present if the model `needsShadow`. */
  shadow?: ShadowSwitch;
}

export interface Matcher {
  /** Adds to `served` a queue for every cell that is to cross now. */
  match(served: IntegerList): void;
  /** A cell has joined the queue. */
  enqueued?(queue: number): void;
  /** As a `Fabric` has them, for a matcher that holds cells back or changes in a matching that serves none. */
  restsUntil?(): number;
  rest?(matchings: number, slots: number): void;
}

export interface MatcherModel {
  /** Each group gets queues of its own beside the virtual output queues. */
  queuePerGroup?: boolean;
  /** Speedup means more cells for each match, rather than more matchings in each slot. */
  speedupWidensTransfers?: boolean;
  /** The most cells that one ingress sends in a matching, if that is more than one. */
  cellsAtOnce?: number;
  /** Seconds that one matching takes. If that is too long for the slot, the crossbar makes fewer. */
  matchingTime?: number;
  /** It reads the lags of cells behind an output-queued switch. */
  needsShadow?: boolean;
  enforces?: readonly RateClause[];
  waitsForGrain?: FabricModel['waitsForGrain'];
  egressBuffer?: FabricModel['egressBuffer'];
  saturation?: FabricModel['saturation'];
  start(socket: MatcherSocket): Matcher;
}

export const matcherRole: Role<MatcherModel> = {
  name: 'matcher',
  keyword: 'scheduler',
  noun: 'a crossbar scheduler',
  doc: 'What decides, each slot, which ingress sends to which egress.',
};

import type { IntegerList } from '../../core/arrays.js';
import type { Instance } from '../../description/instance.js';
import type { Role } from '../../description/kind.js';
import type { Fix, Place } from '../../description/rule.js';
import type { AdmissionModel } from '../admission/role.js';
import type { Group } from '../group/group.js';
import type { MemoryModel } from '../memory/role.js';
import type { Buffer } from '../port/buffer.js';
import type { RateClause } from '../sla/sla.js';
import type { Datapath } from '../switch/datapath.js';
import type { Clocked, OwnCredits } from '../switch/node-links.js';

/** What a running fabric is plugged into. */
export interface FabricSocket {
  datapath: Datapath;
  ingressBuffer: Buffer;
  egressBuffer: Buffer;
}

export interface Fabric {
  /**
   * One slot. `arrivals` is in port order and may be reordered. Unless the model `takesBursts`, it holds at most
   * one cell for each ingress.
   * Each cell is in the end added to `crossed`, refused by a buffer, or dropped through the ledger.
   */
  step(arrivals: IntegerList, crossed: IntegerList): void;
  /** The cells in its own queues and memories. */
  readonly held: number;
  /** Those of them in its `ingressQueues`, if it queues elsewhere too. */
  readonly heldAtIngress?: number;
  /** Without arrivals, no cell moves before this slot. Without the method, it rests for as long as it is empty. */
  restsUntil?(): number;
  /**
   * Takes the place of that many steps of a rest, from the current slot. A fabric needs it if such steps count or turn
   * anything. Real steps without arrivals come before it and after it.
   */
  rest?(slots: number): void;
  /** Used only in a network. */
  readonly clocked?: Clocked;
}

/** Why a clause of an SLA is not enforced, and what would enforce it. */
export interface EnforcementGap {
  at: Place;
  culprit: string;
  cure?: string;
  fix?: Fix;
  /** If the fabric enforces the clause for some groups: the others. Its own cure then stands. */
  groups?: Group[];
}

export interface FabricModel {
  /** Where cells wait when they contend. The groups' queues are there. */
  queuesAt: 'ingress' | 'fabric' | 'egress';
  /** How the ingress queues are organised, for the diagram. A fabric that queues elsewhere may have some too. */
  ingressQueues?: string;
  /** Slots that a cell takes through the empty fabric. */
  latency: number;
  /** Cells of one queue that move together, and so may wait for each other. */
  grain: number;
  /** A queue is not served until it holds `grain` cells. */
  waitsForGrain?: boolean;
  /** At most one cell crosses to each egress in a slot, so a link at the fastest rate never has a queue. */
  paced?: boolean;
  /** With queues at the ingress: the part that keeps a policy from taking cells out of them, if one does. */
  discardObstacle?: Instance;
  /** It queues cells itself, and lets the egress's scheduler choose which to read. */
  schedulable?: boolean;
  /** It takes any number of cells from an ingress in one slot. Other fabrics are fed one at a time. */
  takesBursts?: boolean;
  /** It copies cells itself: see `Datapath.fanout` and `Ledger.copyFor`. Its `held` counts copies. */
  multicast?: boolean;
  /** The egress queues of all ports share this buffer, in place of one each. */
  sharedBuffer?: {
    cells: number;
    admission: Instance<unknown, AdmissionModel>;
    memory?: Instance<unknown, MemoryModel>;
  };
  /** The most bit/s of cells that it can carry in all, if that may be below the capacity of the ports. */
  ceiling?: number;
  /** The default egress buffer in cells, if the fabric is back-pressured by it. */
  egressBuffer?: number;
  /** It tells groups apart by circuit numbers, so those of one class may share a port pair, be `pooled` or have a `path`. */
  circuits?: boolean;
  /** It keeps credits for each circuit itself: see `Datapath.links`. */
  credits?: OwnCredits;
  /** The uniform load above which it is known to fall behind. */
  saturation?: { load: number; cause: string };
  /** Undefined if the clause is enforced. */
  unenforced(clause: RateClause): EnforcementGap | undefined;
  start(socket: FabricSocket): Fabric;
}

export function keepsIngressQueues({ queuesAt, ingressQueues }: FabricModel): boolean {
  return queuesAt === 'ingress' || ingressQueues !== undefined;
}

export const fabricRole: Role<FabricModel> = {
  name: 'fabric',
  keyword: 'fabric',
  noun: 'a fabric',
  doc: 'What carries cells from the ingress ports to the egress ports.',
};

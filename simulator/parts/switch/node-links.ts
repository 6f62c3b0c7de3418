import type { Group } from '../group/group.js';
import type { CreditGate } from '../port/credit-gate.js';
import type { Datapath } from './datapath.js';

/**
 * The links of a switch that is a node of a network. Each circuit is a group of the switch, so `cells.group` says
 * which circuit a cell is of. Times are in the switch's own slots, and may have a fraction.
 *
 * A fabric need not know of any of this. The egress then holds a cell back until its link has a credit for it, and
 * the credit that the cell came in on goes back upstream when the cell leaves or is dropped.
 */
export interface NodeLinks {
  /** The credits that the group starts with on its egress. Infinity where it needs none. */
  windowOf(group: number): number;
  /** Whether its egress has a credit for one more cell of the group. */
  maySend(group: number): boolean;
  /** When the first bit of the cell came in. Only a fabric with `credits` of its own may ask. */
  arrivalOf(cell: number): number;
  /** How long ago its source sent it into the network. */
  ageOf(cell: number): number;
  /** The cell's place is free before the cell has left: its credit starts upstream at `time`. Only the first call counts. */
  free(cell: number, time: number): void;
  /** Starts the cell on its egress at `time`, in place of adding it to `crossed`. This uses a credit and the handle. */
  send(cell: number, time: number): void;
  /** Told of each credit that comes back from downstream, before the slot or step in which it can be used. */
  readonly onCredit: ((group: number, time: number) => void)[];
  /** The node behind an egress, the port at which the link enters it, and the link's latency in seconds. Ask once the run has begun. */
  downstreamOf(port: number): { datapath: Datapath; port: number; latency: number } | undefined;
  /** For the egress. Absent where no link can hold it back. */
  readonly gate?: CreditGate;
}

/** What a fabric with credits of its own says of them. */
export interface OwnCredits {
  /** The cells that it holds of each circuit. A link or source that feeds it has so many credits, unless it gives its own. */
  window: number;
  /** The cells of such a group need no credit, to come in or to leave. */
  exempts?(group: Group): boolean;
  /** For the checker: the slots in which a credit comes back between two such fabrics, over a link without latency. */
  roundTrip?: { usual: number; worst: number };
}

/**
 * A fabric that works in steps finer than a slot. In each slot of a network it first gets `Fabric.step`, and then
 * `advance` for each step, in turn with the other nodes. So a cell and its credit can cross a link within a slot.
 */
export interface Clocked {
  readonly stepsPerSlot: number;
  /** Does the step that begins at `time`. What it sends or frees reaches a neighbour in a later step. */
  advance(time: number): void;
  /**
   * The first bit of a cell came over a link at `time`. Cells from a source, and those that must first pass a lookup
   * or an ingress memory, come through `Fabric.step` instead.
   */
  receive(cell: number, time: number): void;
}

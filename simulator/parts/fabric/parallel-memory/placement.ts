import type { CellPool } from '../../../core/cell-pool.js';
import type { Meter } from '../../../core/meter.js';
import type { Drawing } from '../../../description/drawing.js';
import type { Instance } from '../../../description/instance.js';
import type { Role } from '../../../description/kind.js';
import { schedulesEgress } from '../../admission/room.js';
import { switchRole, type Switch } from '../../switch/role.js';
import { wholePart } from '../../../description/compare.js';
import type { AccessLimits } from './sequential-placement.js';

export interface Placement {
  /** Begins the next slot. Returns the first of the cells read in it; the others follow by `next`. */
  beginSlot(): number;
  /** Returns the memory or the row that the cell went to, or `NONE`. It is read its plan's `delay` after `departure`. */
  place(cell: number, departure: number): number;
  /** Does the rest of the slot's work. `fail` takes each cell that had been accepted and finds no memory after all. */
  endSlot?(fail: (cell: number) => void): void;
  /** That many slots pass while it holds no cell. */
  rest(slots: number): void;
  /** The reads and writes that a memory has made in this slot. */
  accessesOf(memory: number): number;
  /** The most memories that any placement has needed so far. */
  readonly memoriesUsed: number;
  /** The most reads and writes that one memory has made in a slot. */
  readonly peakAccesses: number;
  readonly writes: number;
}

/** A count of memories, with the formula that messages quote. */
export interface Bound {
  count: number;
  formula: string;
}

/** A placement for a number of ports and a speed of memory. */
export interface PlacementPlan {
  /** With this many no placement ever fails. Undefined if no such number is known. */
  sufficient?: Bound;
  /** With fewer, some traffic defeats any placement. */
  necessary: Bound;
  /** With fewer, not even the accesses of full load fit. */
  lineRate: Bound;
  /** What to build if the design does not say. */
  usual: number;
  /** The cells of one departure slot that a memory holds. */
  perDeparture: number;
  /** The accesses in a slot that the busiest port of a memory is to make. */
  portAccesses: number;
  /** What a memory can do in a slot. Present if cells can be stored without knowing their departures. */
  limits?: AccessLimits;
  /** The most cells in a slot that so many memories pass, at the speed they really have. */
  cellsPerSlot(memories: number): number;
  /** The slots by which every departure is put off. */
  delay(memories: number): number;
  drawing(memories: number): Drawing;
  start(cells: CellPool, memories: number, meter: Meter): Placement;
}

export interface PlacementModel {
  /** `accessTime` is that of one port of a memory, if the design gives it. */
  plan(host: Switch, accessTime?: number): PlacementPlan;
}

export const placementRole: Role<PlacementModel> = {
  name: 'placement',
  keyword: 'placement',
  noun: 'a placement',
  doc: 'How a memory is chosen for each arriving cell.',
};

export const MOST_MEMORIES = 1_048_576;

/** A parallel memory in its switch. */
export interface Bank {
  host: Switch;
  plan: PlacementPlan;
  memories: number;
  /** An egress scheduler chooses what is read. */
  scheduled: boolean;
}

interface BankValues {
  memories?: number;
  access_time?: number;
  placement: Instance<unknown, PlacementModel>;
}

/** Of the fabric, or of its placement. Undefined outside a switch. */
export function bankOf(part: Instance): Bank | undefined {
  const host = part.enclosing(switchRole);
  if (!host) return undefined;
  const { memories, access_time: accessTime, placement } = host.fabric.values as BankValues;
  const plan = placement.model.plan(host, accessTime);
  return { host, plan, memories: memories ?? plan.usual, scheduled: !!plan.limits && schedulesEgress(host) };
}

/** How many things of that duration fit a slot. */
export function inOneSlot(host: Switch, seconds = 0): number {
  return seconds > 0 ? wholePart(host.slot / seconds) : Infinity;
}

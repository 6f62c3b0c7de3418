import { NONE } from '../../../core/arrays.js';
import { roundUp, wholePart } from '../../../description/compare.js';
import { enforcedGuarantee } from '../../group/group.js';
import type { GroupQueues } from '../group-queues.js';
import type { Lanes } from './lanes.js';
import { hasDeadlines, maxDelayOf, type Edf } from './properties.js';

/** How many slots beyond a port's longest `max_delay` the stamps being served may run ahead of its clock. */
export const LEAD_SLOTS = 256;

/** Where the stamps of arriving packets come from. */
export interface StampSource {
  /** How many of the index's keys the port's deadlines have. The others are for packets without one. */
  datedKeys(port: number): number;
  /** The stamp that stands for this slot. */
  clock(port: number): number;
  /** Infinite if the packet has no deadline. `isFirst` says that its queue is empty. */
  wanted(lane: number, cell: number, isFirst: boolean): number;
  /** The least stamp with which the lane's next packet follows its last. */
  least(lane: number): number;
  stamped(lane: number, cell: number, stamp: number): void;
  /** A packet with that stamp has left. */
  served(port: number, stamp: number): void;
}

/**
 * A packet is due `max_delay` after it came to the switch or network, but no sooner than a link of the guaranteed rate would
 * start it. Without a `max_delay` it is due when that link would finish it.
 */
export class SlaStamps implements StampSource {
  /** By queue, in slots. Infinite without a `max_delay`. */
  private readonly allowance: Float64Array;
  /** By queue. 0 without a guarantee. */
  private readonly slotsPerBit: Float64Array;
  /** By lane: when a link of its guaranteed rate would have sent what it holds. */
  private readonly finish: Float64Array;
  private readonly last: Float64Array;
  /** By port: how far its clock has leapt ahead of time, and how far ahead of that served stamps may be. */
  private readonly leap: Float64Array;
  private readonly lead: Float64Array;
  private readonly keysAt: Float64Array;

  constructor(
    private readonly queues: GroupQueues,
    private readonly lanes: Lanes,
    keys: number,
    private readonly leaps: boolean,
  ) {
    const { count, ports, groups } = queues;
    const { slot } = queues.datapath.host;
    this.allowance = new Float64Array(count).fill(Infinity);
    [this.slotsPerBit, this.finish, this.last] = [0, 1, 2].map(() => new Float64Array(count));
    [this.leap, this.keysAt] = [0, 1].map(() => new Float64Array(ports));
    this.lead = new Float64Array(ports).fill(LEAD_SLOTS);
    groups.forEach((group, queue) => {
      if (hasDeadlines(group)) this.keysAt[group.to] = keys >> 1;
      if (enforcedGuarantee(group) > 0) this.slotsPerBit[queue] = 1 / (enforcedGuarantee(group) * slot);
      if (maxDelayOf(group) === Infinity) return;
      this.allowance[queue] = Math.min(wholePart(maxDelayOf(group) / slot), (keys >> 1) - 1);
      this.lead[group.to] = Math.max(this.lead[group.to], this.allowance[queue] + LEAD_SLOTS);
    });
  }

  datedKeys(port: number): number {
    return this.keysAt[port];
  }

  clock(port: number): number {
    return this.queues.datapath.slot + this.leap[port];
  }

  wanted(lane: number, cell: number, isFirst: boolean): number {
    const { datapath } = this.queues;
    const queue = this.lanes.queue[lane];
    const port = this.lanes.port[lane];
    // A group that holds nothing owes nothing.
    if (isFirst) this.finish[lane] = this.last[lane] = NONE;
    const start = this.startOf(lane);
    if (this.allowance[queue] < Infinity) {
      const age = datapath.links?.ageOf(cell) ?? datapath.slot - datapath.cells.arrival[cell];
      return Math.max(this.clock(port) - roundUp(age) + this.allowance[queue], Math.floor(start));
    }
    if (this.slotsPerBit[queue] === 0) return Infinity;
    return Math.floor(start + Math.min(datapath.bitsOf(cell) * this.slotsPerBit[queue], this.keysAt[port] - 1));
  }

  least(lane: number): number {
    return this.last[lane] + 1;
  }

  stamped(lane: number, cell: number, stamp: number): void {
    const slots = this.queues.datapath.bitsOf(cell) * this.slotsPerBit[this.lanes.queue[lane]];
    this.finish[lane] = this.startOf(lane) + slots;
    this.last[lane] = stamp;
  }

  /** Without the leap, a group that had used a free link would be starved until time caught up with its stamps. */
  served(port: number, stamp: number): void {
    if (this.leaps) this.leap[port] += Math.max(0, stamp - this.lead[port] - this.clock(port));
  }

  private startOf(lane: number): number {
    return Math.max(this.clock(this.lanes.port[lane]), this.finish[lane]);
  }
}

/** Stamps that follow a pattern, to try the banks with. */
export function patternStamps(self: Edf, { datapath }: GroupQueues, { port, ports }: Lanes, keys: number): StampSource {
  const { stamps, distance, banks = 1 } = self.values;
  const random = datapath.run.random(self, 'stamps');
  const nextKey = new Float64Array(ports);
  const strided = (lane: number): number => {
    const key = nextKey[port[lane]];
    nextKey[port[lane]] = (key + (distance?.value ?? banks)) % keys;
    return datapath.slot + ((key + keys - (datapath.slot % keys)) % keys);
  };
  const reach = Math.min(keys, distance?.value ?? keys);
  return {
    datedKeys: () => keys,
    clock: () => datapath.slot,
    wanted: stamps === 'strided' ? strided : () => datapath.slot + random.below(reach),
    least: () => 0,
    stamped: () => {},
    served: () => {},
  };
}

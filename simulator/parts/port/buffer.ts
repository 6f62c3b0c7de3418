import type { Instance } from '../../description/instance.js';
import { classesOf, Gate } from '../admission/gate.js';
import { PushOut, type Discardable } from '../admission/push-out.js';
import type { AdmissionModel } from '../admission/role.js';
import type { Datapath } from '../switch/datapath.js';
import type { PortSide } from './port.js';
import { StorageBound, STORED_CELL_LIMIT } from './storage-bound.js';

export { STORED_CELL_LIMIT };

/**
 * The room on one side of every port, or the one buffer that the egress ports share. It decides which cells are kept;
 * the queues that keep them are the caller's. By default a port has one queue, numbered as the port.
 */
export class Buffer {
  /** The most that each port can hold. */
  readonly capacity: Float64Array;
  readonly occupancy: Float64Array;
  readonly bounded: boolean;
  /** The highest occupancy of a port since the last sample. */
  peak = 0;
  /** If the ports share the buffer: what they hold together, and the most that was since its owner last reset it. */
  sharedOccupancy = 0;
  sharedPeak = 0;
  /** Cells that wait here without being stored. They keep their room and never leave. */
  unstored = 0;
  /** The cells lost for want of room, and those refused although there was some. */
  readonly lost = { full: 0, threshold: 0 };
  /** The rest of a broken packet is lost for the same cause as the cell before it. */
  private cause: keyof Buffer['lost'] = 'full';
  private readonly shared: boolean;
  /** The fabric looks before it sends, and what it has sent is never dropped. */
  private readonly backPressures: boolean;
  private readonly policy: AdmissionModel;
  private readonly classes: Int32Array;
  private readonly bound: StorageBound;
  /** Absent while any cell that fits is admitted. */
  private gate?: Gate;
  /** Present if the policy frees queues, and their owner lets it. */
  private pushOut?: PushOut;
  /** Cells pass `stage` before they come to `admit`. */
  private stages = false;
  /** Cells pass `admitAhead` before they come to `admit`. */
  private judgesAhead = false;
  /** The queue that a cell will join. Whoever divides the buffer otherwise than by port replaces it. */
  queueOf = (cell: number): number => this.datapath.cells.output[cell];

  constructor(
    side: Instance<unknown, PortSide>,
    private readonly datapath: Datapath,
  ) {
    const { host, run, ledger } = datapath;
    const shared = side === host.egress ? host.fabric.model.sharedBuffer : undefined;
    this.shared = shared !== undefined;
    this.capacity = Float64Array.from(host.rates, (_, port) => shared?.cells ?? side.model.bufferCells(port));
    this.occupancy = new Float64Array(host.ports);
    this.bounded = this.capacity[0] < Infinity;
    this.backPressures = side === host.egress && host.fabric.model.egressBuffer !== undefined;
    this.policy = (shared ?? side.model).admission.model;
    this.classes = classesOf(host);
    this.bound = new StorageBound(datapath, host.ports);
    this.divide(host.ports);
    run.meter.share(side, 'loss', () => this.lost.full + this.lost.threshold, ledger.totalOffered);
    if (!shared) run.meter.share(side.model.admission, 'loss', () => this.lost.threshold, ledger.totalOffered);
    run.meter.peak(side, 'peak', () => {
      const peak = this.peak;
      this.peak = Math.max(...this.occupancy);
      return peak;
    });
  }

  /**
   * Says, before the first cell, how many queues share the ports. Half of the room is divided among the
   * `protectedQueues` in it, so that a flood beside them cannot lock them out.
   * `portOf` gives the port of each queue; without it every port is taken to have as many.
   */
  divide(
    queueCount: number,
    protectedQueues: readonly { queue: number; port: number }[] = [],
    portOf?: Iterable<number>,
  ): void {
    this.bound.queueCount = queueCount;
    this.gate = undefined;
    if (!this.bounded || this.backPressures || (this.policy.sharesCompletely && protectedQueues.length === 0)) return;
    const pools = this.shared ? this.capacity.subarray(0, 1) : this.capacity;
    const queues = Array.from(pools, (): number => (portOf ? 0 : Math.ceil(queueCount / pools.length)));
    for (const port of portOf ?? []) queues[this.poolOf(port)]++;
    const owners = protectedQueues.map(({ queue, port }) => ({ queue, pool: this.poolOf(port) }));
    this.gate = new Gate(this.policy, pools, queues, owners, STORED_CELL_LIMIT);
  }

  /** The owner of the queues says, before the first cell, that a policy may take cells out of them. */
  allowDiscards(owner: Discardable): void {
    const { discard } = this.policy;
    if (!discard || !this.bounded || this.backPressures) return;
    if (this.datapath.host.fabric.model.queuesAt === 'fabric') return;
    this.pushOut = new PushOut(this.datapath, discard, owner, (port) => this.poolOf(port));
  }

  /** No cell can be refused now, so the caller may keep `occupancy` and `peak` itself in place of `admit` and `release`. */
  get admitsAll(): boolean {
    return !this.bounded && !this.shared && this.bound.storesAll;
  }

  /** True if the caller is to store the cell in its queue, now `length` cells long. Otherwise the cell is gone. */
  admit(cell: number, port: number, queue: number, length: number): boolean {
    return (this.judgesAhead || this.judge(cell, port, queue)) && this.enter(cell, port, queue, length);
  }

  /** As `admit`, for a fabric that keeps the queue itself. What it lets in is not refused when it comes again. */
  admitAhead(cell: number, port: number, queue: number, length: number, hadPlace: boolean): boolean {
    this.judgesAhead = true;
    return (hadPlace || this.judge(cell, port, queue)) && this.enter(cell, port, queue, length);
  }

  private judge(cell: number, port: number, queue: number): boolean {
    const { gate, pushOut } = this;
    if (pushOut !== undefined) this.makeRoom(pushOut, cell, port);
    const places = this.datapath.placesOf(cell);
    const cells = this.placesNeeded(cell);
    // The other cells of a staged packet have their places already.
    const needed = this.stages && cells < Infinity ? places : cells;
    if (!this.fits(port, needed)) return this.refuse(cell);
    return gate === undefined || this.passes(gate, cell, port, queue, needed, cells) || this.refuse(cell);
  }

  /** The places that queues own count as in use, and so do all that a packet needs. */
  private makeRoom(pushOut: PushOut, cell: number, port: number): void {
    const pool = this.poolOf(port);
    const further = this.placesNeeded(cell) - 1;
    const capacity = this.capacity[port];
    while (
      further < capacity &&
      this.policy.discard!.isDue(this.taken(port) + this.gate!.keptIn(pool) + further, capacity)
    ) {
      const lost = pushOut.freeFor(pool, cell);
      if (lost === 0) break;
      this.lost.threshold += lost;
    }
    pushOut.note(pool, cell);
  }

  private enter(cell: number, port: number, queue: number, length: number): boolean {
    const { gate } = this;
    this.reserve(port, queue, this.datapath.placesOf(cell));
    return (gate !== undefined && length < gate.protectionOf(queue)) || this.stores(cell, queue, length);
  }

  /** Takes places, perhaps for cells that are still to come. `release` gives them back. */
  reserve(port: number, queue: number, places: number): void {
    this.gate?.enter(this.poolOf(port), queue, places);
    this.occupy(port, places);
  }

  /** A cell, or a packet of that many places, has left its queue. */
  release(port: number, queue: number, places = 1): void {
    this.occupy(port, -places);
    this.gate?.leave(this.poolOf(port), queue, places);
  }

  /** As `admit`, for a cell that waits behind `length` others before it can join its queue, as for a memory. */
  stage(cell: number, port: number, length: number): boolean {
    this.stages = true;
    if (this.pushOut !== undefined) this.makeRoom(this.pushOut, cell, port);
    if (!this.judgesAhead && !this.fits(port, this.placesNeeded(cell))) return this.refuse(cell);
    this.occupy(port, 1);
    return this.stores(cell, -1 - port, length);
  }

  unstage(port: number): void {
    this.occupy(port, -1);
  }

  private poolOf(port: number): number {
    return this.shared ? 0 : port;
  }

  private taken(port: number): number {
    return this.shared ? this.sharedOccupancy : this.occupancy[port];
  }

  /** A packet is let in only if all of it fits, and the rest of a broken one is not. */
  private placesNeeded(cell: number): number {
    const { packets } = this.datapath;
    if (packets === undefined) return 1;
    if (packets.isDamaged(cell) && !this.bound.crowded) return Infinity;
    return packets.leads(cell) ? packets.lengthOf(cell) : 1;
  }

  private fits(port: number, needed: number): boolean {
    if (needed === Infinity) return false;
    if (needed <= this.capacity[port] - this.taken(port) || this.backPressures) return true;
    this.cause = 'full';
    return false;
  }

  /** The policy judges a packet once, at its first cell, for all its `cells`. */
  private passes(gate: Gate, cell: number, port: number, queue: number, needed: number, cells: number): boolean {
    const { packets, cells: pool } = this.datapath;
    const taken = this.taken(port);
    const passes =
      gate.hasRoom(this.poolOf(port), queue, needed, taken) &&
      (this.pushOut !== undefined ||
        packets?.leads(cell) === false ||
        gate.permits(this.poolOf(port), queue, cells, taken + needed - cells, this.classes[pool.group[cell]]));
    if (!passes) this.cause = 'threshold';
    return passes;
  }

  private refuse(cell: number): false {
    const count = this.datapath.ledger.drop(cell);
    if (this.cause === 'full') this.lost.full += count;
    else this.lost.threshold += count;
    return false;
  }

  private occupy(port: number, places: number): void {
    const occupancy = (this.occupancy[port] += places);
    if (occupancy > this.peak) this.peak = occupancy;
    if (this.shared && (this.sharedOccupancy += places) > this.sharedPeak) this.sharedPeak = this.sharedOccupancy;
  }

  private stores(cell: number, queue: number, length: number): boolean {
    if (this.bound.storesAll || this.bound.stores(cell, queue, length)) return true;
    this.unstored += this.datapath.discard(cell);
    return false;
  }
}

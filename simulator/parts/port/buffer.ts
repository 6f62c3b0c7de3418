import type { Instance } from '../../description/instance.js';
import type { Datapath } from '../switch/datapath.js';
import type { PortSide } from './port.js';

/** Once a run holds this many cells, arrivals to its long queues are counted and no longer stored. */
export const STORED_CELL_LIMIT = 4_000_000;

/**
 * The room on one side of every port. It decides which cells are kept; the queues that keep them are the caller's.
 * By default a port has one queue, numbered as the port.
 */
export class Buffer {
  readonly capacity: Float64Array;
  readonly occupancy: Float64Array;
  readonly bounded: boolean;
  /** Cells that wait here without being stored. They keep their room and never leave. */
  unstored = 0;
  /** The fabric looks before it sends, and what it has sent is never dropped. */
  private readonly backPressures: boolean;
  private dropped = 0;
  /** The highest occupancy since the last sample. */
  peak = 0;
  private queueCount: number;
  /** The places that each queue owns, and of each port those that are owned and empty. */
  private reserved?: Int32Array;
  private readonly reservedAndEmpty: Float64Array;
  private crowded = false;
  private readonly closedQueues = new Set<number>();

  constructor(
    side: Instance<unknown, PortSide>,
    private readonly datapath: Datapath,
  ) {
    const { host, run, ledger } = datapath;
    this.capacity = Float64Array.from(host.rates, (_, port) => side.model.bufferCells(port));
    this.occupancy = new Float64Array(host.ports);
    this.reservedAndEmpty = new Float64Array(host.ports);
    this.bounded = this.capacity[0] < Infinity;
    this.backPressures = side === host.egress && host.fabric.model.egressBuffer !== undefined;
    this.queueCount = host.ports;
    run.meter.share(side, 'loss', () => this.dropped, ledger.totalOffered);
    run.meter.peak(side, 'peak', () => {
      const peak = this.peak;
      this.peak = Math.max(...this.occupancy);
      return peak;
    });
  }

  /**
   * Says how many queues share the ports. Half of each port's room is divided among its `protectedQueues`,
   * so that a flood beside them cannot lock them out.
   */
  divide(queueCount: number, protectedQueues: readonly { queue: number; port: number }[] = []): void {
    this.queueCount = queueCount;
    if (!this.bounded || protectedQueues.length === 0) return;
    const sharers = new Int32Array(this.capacity.length);
    for (const { port } of protectedQueues) sharers[port]++;
    this.reserved = new Int32Array(queueCount);
    for (const { queue, port } of protectedQueues) {
      this.reserved[queue] = Math.min(STORED_CELL_LIMIT, this.capacity[port] / (2 * sharers[port]));
      this.reservedAndEmpty[port] += this.reserved[queue];
    }
  }

  /** No cell can be refused now, so the caller may keep `occupancy` and `peak` itself in place of `admit` and `release`. */
  get admitsAll(): boolean {
    return !this.bounded && !this.crowded && this.datapath.cells.held <= STORED_CELL_LIMIT;
  }

  /** True if the caller is to store the cell in its queue, now `length` long. Otherwise the cell is gone. */
  admit(cell: number, port: number, queue: number, length: number): boolean {
    const needed = this.placesNeeded(cell);
    const owned = this.reserved === undefined ? 0 : Math.max(0, this.reserved[queue] - length);
    const free = this.capacity[port] - this.occupancy[port] - this.reservedAndEmpty[port];
    if (!this.fits(needed, owned + Math.max(0, free))) return this.refuse(cell);
    if (owned > 0) this.reservedAndEmpty[port]--;
    this.occupy(port, this.datapath.placesOf(cell));
    return owned > 0 || this.stores(cell, queue, length);
  }

  /** A cell, or a packet of that many places, has left its queue, now `length` long. */
  release(port: number, queue: number, length: number, places = 1): void {
    this.occupancy[port] -= places;
    if (this.reserved !== undefined && length < this.reserved[queue]) this.reservedAndEmpty[port]++;
  }

  /** As `admit`, for a cell that waits behind `length` others before it can join its queue, as for a memory. */
  stage(cell: number, port: number, length: number): boolean {
    if (!this.fits(this.placesNeeded(cell), this.capacity[port] - this.occupancy[port])) return this.refuse(cell);
    this.occupy(port, 1);
    return this.stores(cell, -1 - port, length);
  }

  unstage(port: number): void {
    this.occupancy[port]--;
  }

  /** A packet is let in only if all of it fits, and the rest of a broken one is not. */
  private placesNeeded(cell: number): number {
    const { packets } = this.datapath;
    if (packets === undefined) return 1;
    if (packets.isDamaged(cell) && !this.crowded) return Infinity;
    return packets.leads(cell) ? packets.lengthOf(cell) : 1;
  }

  private fits(needed: number, room: number): boolean {
    return needed < Infinity && (needed <= room || this.backPressures);
  }

  private refuse(cell: number): false {
    this.dropped += this.datapath.ledger.drop(cell);
    return false;
  }

  private occupy(port: number, places: number): void {
    const occupancy = (this.occupancy[port] += places);
    if (occupancy > this.peak) this.peak = occupancy;
  }

  /**
   * A long queue is served the same whether or not its tail is stored, so rates and loss stay right.
   * It closes and reopens at different lengths, lest the first arrival of each slot always be the one stored.
   */
  private stores(cell: number, queue: number, length: number): boolean {
    const { datapath } = this;
    if (!this.crowded && datapath.cells.held <= STORED_CELL_LIMIT) return true;
    this.crowded = true;
    const long = Math.max(
      16,
      2 * datapath.host.fabric.model.grain,
      STORED_CELL_LIMIT / this.queueCount / datapath.placesOf(cell),
    );
    if (datapath.packets?.leads(cell) ?? true) {
      if (length >= long) this.closedQueues.add(queue);
      else if (length < long / 2) this.closedQueues.delete(queue);
    }
    if (!this.closedQueues.has(queue)) return true;
    this.unstored += datapath.discard(cell);
    return false;
  }
}

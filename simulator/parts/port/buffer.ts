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
    const occupancy = this.occupancy[port];
    const ownsPlace = this.reserved !== undefined && length < this.reserved[queue];
    if (ownsPlace) {
      this.reservedAndEmpty[port]--;
    } else if (this.bounded && occupancy + this.reservedAndEmpty[port] >= this.capacity[port]) {
      this.dropped++;
      this.datapath.ledger.drop(cell);
      return false;
    }
    this.occupancy[port] = occupancy + 1;
    if (occupancy >= this.peak) this.peak = occupancy + 1;
    if (ownsPlace || (!this.crowded && this.datapath.cells.held <= STORED_CELL_LIMIT)) return true;
    return this.storesWhenCrowded(cell, queue, length);
  }

  /** A cell has left its queue, now `length` long. */
  release(port: number, queue: number, length: number): void {
    this.occupancy[port]--;
    if (this.reserved !== undefined && length < this.reserved[queue]) this.reservedAndEmpty[port]++;
  }

  /**
   * A long queue is served the same whether or not its tail is stored, so rates and loss stay right.
   * It closes and reopens at different lengths, lest the first arrival of each slot always be the one stored.
   */
  private storesWhenCrowded(cell: number, queue: number, length: number): boolean {
    this.crowded = true;
    const long = Math.max(16, 2 * this.datapath.host.fabric.model.grain, STORED_CELL_LIMIT / this.queueCount);
    if (length >= long) this.closedQueues.add(queue);
    else if (length < long / 2) this.closedQueues.delete(queue);
    if (!this.closedQueues.has(queue)) return true;
    this.unstored++;
    this.datapath.cells.release(cell);
    return false;
  }
}

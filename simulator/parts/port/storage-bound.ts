import type { Pool } from '../../core/pool.js';
import type { Datapath } from '../switch/datapath.js';

/** Once a run holds this many cells, arrivals to its long queues are counted and no longer stored. */
export const STORED_CELL_LIMIT = 4_000_000;

/** How a switch shares the limit with the rest of its run. */
export interface StorageShare {
  /** The cells that count against the limit. */
  cells: Pool;
  /** The switch has one part in so many of it. */
  sharers: number;
  /** Such a cell is stored however long its queue is. */
  keeps?(cell: number): boolean;
}

/**
 * Keeps an overloaded run within the computer's memory.
 * A long queue is served the same whether or not its tail is stored, so rates and loss stay right.
 */
export class StorageBound {
  /** The limit has been passed at some time. */
  crowded = false;
  private readonly closedQueues = new Set<number>();
  private readonly counted: Pool;

  constructor(
    private readonly datapath: Datapath,
    public queueCount: number,
  ) {
    this.counted = datapath.storage.cells;
  }

  get storesAll(): boolean {
    return !this.crowded && this.counted.held <= STORED_CELL_LIMIT;
  }

  /**
   * `length` is in cells. A queue closes and reopens at different lengths, lest the first arrival of each slot
   * always be the one stored.
   */
  stores(cell: number, queue: number, length: number): boolean {
    const { datapath } = this;
    this.crowded = true;
    if (datapath.storage.keeps?.(cell)) return true;
    const grain = Math.max(datapath.host.fabric.model.grain, datapath.placesOf(cell));
    const long = Math.max(16, 4 * grain, STORED_CELL_LIMIT / this.queueCount / datapath.storage.sharers);
    if (datapath.packets?.leads(cell) ?? true) {
      if (length >= long) this.closedQueues.add(queue);
      else if (length < long / 2) this.closedQueues.delete(queue);
    }
    return !this.closedQueues.has(queue);
  }
}

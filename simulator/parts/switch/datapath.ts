import { NONE } from '../../core/arrays.js';
import { CellPool } from '../../core/cell-pool.js';
import type { Column } from '../../core/pool.js';
import { countBits } from '../../core/port-sets.js';
import type { Run } from '../../description/testbed.js';
import { Packets } from '../packet/packets.js';
import type { StorageShare } from '../port/storage-bound.js';
import { Ledger } from './ledger.js';
import type { NodeLinks } from './node-links.js';
import type { Switch } from './role.js';

/** What the traffic brings besides unicast cells. A run without it pays nothing for it. */
export interface Cargo {
  packets?: boolean;
  multicast?: boolean;
}

/** What the stages of one running switch share. */
export class Datapath {
  /** The slot being simulated. */
  slot = 0;
  /** All traffic has stopped, so no stage should wait for more cells to come. */
  draining = false;
  readonly cells = new CellPool();
  storage: StorageShare = { cells: this.cells, sharers: 1 };
  readonly packets?: Packets;
  /** For a cell whose `output` is `NONE`: the egress ports that it is still to reach, one bit each. */
  readonly fanout?: Column;
  readonly ledger: Ledger;
  /** Present if the switch is a node of a network. It is set before any stage starts. */
  links?: NodeLinks;
  /** Told of each cell that is `dropped`, or else left unstored, so that a stage can free what it holds for it. */
  readonly onDiscard: ((cell: number, dropped: boolean) => void)[] = [];

  constructor(
    readonly host: Switch,
    readonly run: Run,
    readonly cargo: Cargo = {},
  ) {
    this.packets = cargo.packets ? new Packets(this.cells, host.cell) : undefined;
    this.fanout = host.fabric.model.multicast ? this.cells.column() : undefined;
    this.ledger = new Ledger(this);
  }

  /** The places that the handle takes in a buffer: more than one for a reassembled packet. */
  placesOf(cell: number): number {
    return this.packets === undefined ? 1 : this.packets.spanOf(cell);
  }

  /** What the handle counts for in the account: the cells of a packet, or the copies of a multicast cell. */
  countOf(cell: number): number {
    return this.cells.output[cell] === NONE ? countBits(this.fanout!.of[cell]) : this.placesOf(cell);
  }

  /** The data that the handle carries, without padding. */
  bitsOf(cell: number): number {
    return this.packets === undefined ? this.host.cell : this.packets.bitsOf(cell);
  }

  /** Frees a handle that goes no further, with the cells that cannot go on without it. Returns their count. */
  discard(cell: number, dropped = false): number {
    const { packets, cells } = this;
    let count = packets === undefined ? this.countOf(cell) - 1 : 0;
    packets?.retire(cell);
    for (let each = cell; each !== NONE; each = packets === undefined ? NONE : packets.after(each)) {
      for (const listener of this.onDiscard) listener(each, dropped);
      cells.release(each);
      count++;
    }
    return count;
  }
}

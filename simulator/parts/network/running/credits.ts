import { Queues } from '../../../core/queues.js';
import type { Datapath } from '../../switch/datapath.js';

/** One stock of credits, as its sender sees it: a circuit's on a link or at its source, or the pool of a link. */
export class Credits {
  available: number;
  /** The sender's cells that have yet to get one. */
  wanting = 0;
  /** What the first of those takes: more than one for a packet. */
  need = 1;
  /** The cells in the next node that came in on one. */
  heldDownstream = 0;
  /** Since the run began. */
  taken = 0;
  private blocks = false;

  /** `sender.blocked` counts its stocks for which a cell waits in vain. */
  constructor(
    readonly window: number,
    private readonly sender: { blocked: number },
  ) {
    this.available = window;
  }

  want(cells: number): void {
    this.wanting += cells;
    this.update();
  }

  /** For cells that wanted them. */
  take(cells: number): void {
    this.available -= cells;
    this.taken += cells;
    this.need = 1;
    this.want(-cells);
  }

  /** Whether a cell or packet of that many cells can have its credits now. If not, it is the one that waits. */
  covers(cells: number): boolean {
    if (cells <= this.available) return true;
    this.need = cells;
    this.update();
    return false;
  }

  restore(): void {
    this.available++;
    this.update();
  }

  private update(): void {
    const blocks = this.wanting > 0 && this.available < this.need;
    if (blocks !== this.blocks) this.sender.blocked += blocks ? 1 : -1;
    this.blocks = blocks;
  }
}

/** For each group of a datapath, the cells or packets that wait for credits of their own circuit. */
export class CreditQueues extends Queues {
  constructor(private readonly datapath: Datapath) {
    super(datapath.cells, datapath.host.groups.length);
  }

  /** True if the cell may go ahead, and the caller is to take its credits. Otherwise it now waits here. */
  passes(group: number, cell: number, credits: Credits): boolean {
    if (this.length[group] === 0 && credits.covers(this.datapath.placesOf(cell))) return true;
    this.push(group, cell);
    return false;
  }

  /** Whether the group's first cell can have its credits now. */
  isReady(group: number, credits: Credits): boolean {
    return this.length[group] > 0 && credits.covers(this.datapath.placesOf(this.head[group]));
  }
}

import type { Column } from '../../../core/pool.js';
import type { Datapath } from '../../switch/datapath.js';
import { slotsPerCell } from '../../switch/role.js';
import type { CrossbarProbe } from './probe.js';

/** Egress links that send in order of arrival, reduced to the times at which they do. */
export class FirstComeLinks {
  private readonly slotsPerCell: Float64Array;
  private readonly freeAt: Float64Array;

  constructor(private readonly datapath: Datapath) {
    this.slotsPerCell = slotsPerCell(datapath.host);
    this.freeAt = new Float64Array(datapath.host.ports);
  }

  /** Queues the cell now, and returns the slot in which it will leave. */
  book(cell: number): number {
    const { cells, slot } = this.datapath;
    const output = cells.output[cell];
    const start = this.freeAt[output] > slot ? this.freeAt[output] : slot;
    this.freeAt[output] = start + this.slotsPerCell[output];
    return Math.floor(start);
  }
}

/** An output-queued switch that is fed the same cells as the crossbar, and so gives each its ideal departure. */
export class ShadowSwitch implements CrossbarProbe {
  private readonly links: FirstComeLinks;
  /** The low 32 bits of the slot. Differences wrap the same way, so lags stay right however long the run. */
  readonly idealDeparture: Column;

  constructor(private readonly datapath: Datapath) {
    this.links = new FirstComeLinks(datapath);
    this.idealDeparture = datapath.cells.column();
  }

  admitted(cell: number): void {
    this.idealDeparture.of[cell] = this.links.book(cell);
  }

  /** The slots by which the cell is behind its ideal departure in that slot, or 0. */
  lag(cell: number, slot = this.datapath.slot): number {
    const behind = (slot - this.idealDeparture.of[cell]) | 0;
    return behind & ~(behind >> 31);
  }
}

import { Queues } from '../../core/queues.js';
import type { Datapath } from '../switch/datapath.js';
import { slotsPerCell } from '../switch/role.js';
import { Buffer } from './buffer.js';

/** Takes the cells that leave a switch: the ledger, or a link to the next switch. */
export interface CellSink {
  deliver(cell: number): void;
}

/** The egress queues and the links they feed. A slot's cells are all admitted first; then each free link sends one. */
export class Egress {
  readonly buffer: Buffer;
  private readonly queues: Queues;
  private readonly slotsPerCell: Float64Array;
  /** When each link has finished its last cell, in slots. */
  private readonly freeAt: Float64Array;

  constructor(
    private readonly datapath: Datapath,
    private readonly sink: CellSink,
  ) {
    const { host } = datapath;
    this.buffer = new Buffer(host.egress, datapath);
    this.queues = new Queues(datapath.cells, host.ports);
    this.slotsPerCell = slotsPerCell(host);
    this.freeAt = new Float64Array(host.ports);
  }

  get held(): number {
    return this.queues.total;
  }

  accept(cell: number): void {
    const port = this.datapath.cells.output[cell];
    const length = this.queues.length[port];
    // With no limit to count against, a cell that would leave in this slot anyway need not be queued.
    if (length === 0 && !this.buffer.bounded && this.linkIsFree(port)) this.send(port, cell);
    else if (this.buffer.admit(cell, port, port, length)) this.queues.push(port, cell);
  }

  transmit(): void {
    const { queues } = this;
    if (queues.total === 0) return;
    for (let port = 0; port < queues.count; port++) {
      if (queues.length[port] === 0 || !this.linkIsFree(port)) continue;
      this.send(port, queues.pop(port));
      this.buffer.release(port, port, queues.length[port]);
    }
  }

  private linkIsFree(port: number): boolean {
    return this.freeAt[port] < this.datapath.slot + 1;
  }

  private send(port: number, cell: number): void {
    const { slot } = this.datapath;
    const freeAt = this.freeAt[port];
    this.freeAt[port] = (freeAt > slot ? freeAt : slot) + this.slotsPerCell[port];
    this.sink.deliver(cell);
  }
}

import { memoryCells } from '../port/store.js';
import type { MatcherSocket } from './role.js';

/**
 * How many cells each egress may hold before it holds the crossbar back. The default buffer counts packets, each as
 * long as the longest so far: one smaller than a packet would stop the crossbar until the link ran dry.
 */
export class EgressRoom {
  readonly capacity: Float64Array;
  private readonly grows: boolean;
  private readonly most: number;
  private longest = 1;

  constructor(private readonly socket: MatcherSocket) {
    const { host, packets } = socket.datapath;
    const { memory } = host.egress.model;
    this.capacity = socket.egressBuffer.capacity.slice();
    this.grows = packets !== undefined && !('buffer' in host.egress.part.sources);
    this.most = memory ? memoryCells(memory.model, host.cell) : Infinity;
  }

  /** A cell has joined the queue. */
  enqueued(queue: number): void {
    if (!this.grows) return;
    const { datapath, queues, egressBuffer } = this.socket;
    const cells = datapath.packets!.lengthOf(queues.newest(queue));
    if (cells <= this.longest) return;
    this.longest = cells;
    this.capacity.set(egressBuffer.capacity.map((packets) => Math.min(packets * cells, this.most)));
  }
}

import { Queues } from '../../core/queues.js';
import { guaranteeOf, weightOf, type Group } from '../group/group.js';
import type { Datapath } from '../switch/datapath.js';

/** With less room than this for each queue, a port reserves only for its guaranteed groups. */
const AMPLE_CELLS = 32;

/** The egress queues that a link scheduler sees: one for each group, numbered as it is, then each port's best effort. */
export class GroupQueues extends Queues {
  readonly groups: readonly Group[];
  readonly ports: number;
  readonly port: Int32Array;
  /** Best effort weighs 1. */
  readonly weight: Float64Array;

  constructor(readonly datapath: Datapath) {
    const { groups, ports } = datapath.host;
    super(datapath.cells, groups.length + ports);
    this.groups = groups;
    this.ports = ports;
    this.port = new Int32Array(this.count).map((_, queue) => groups.at(queue)?.to ?? queue - groups.length);
    this.weight = new Float64Array(this.count).map((_, queue) => weightOf(groups.at(queue)));
  }

  queueOf(cell: number): number {
    const { group, output } = this.datapath.cells;
    return group[cell] < this.groups.length ? group[cell] : this.groups.length + output[cell];
  }

  /** The size of the packet at the head. The queue is not empty. */
  headBits(queue: number): number {
    return this.datapath.bitsOf(this.head[queue]);
  }

  /** The queues that need room of their own. Without it the buffer, not the scheduler, would decide who is served. */
  protectedIn(capacity: Float64Array): { queue: number; port: number }[] {
    const sharers = new Int32Array(this.ports);
    for (const port of this.port) sharers[port]++;
    const sold = new Set(this.groups.filter((group) => guaranteeOf(group) > 0).map((group) => group.to));
    return Array.from(this.port, (port, queue) => ({ queue, port })).filter(({ queue, port }) => {
      const tight = sold.has(port) && capacity[port] < 2 * AMPLE_CELLS * sharers[port];
      return tight ? queue < this.groups.length && guaranteeOf(this.groups[queue]) > 0 : sharers[port] > 1;
    });
  }
}

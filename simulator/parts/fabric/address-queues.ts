import { NONE } from '../../core/arrays.js';
import { Queues } from '../../core/queues.js';
import { GroupQueues } from '../link-scheduler/group-queues.js';
import type { LinkScheduler } from '../link-scheduler/role.js';
import type { Datapath } from '../switch/datapath.js';

/** The order in which stored cells are read: a queue for each output, or those of the egress's scheduler. */
export class AddressQueues {
  /** Only under a scheduler. */
  readonly byGroup?: GroupQueues;
  private readonly queues: Queues;
  private readonly scheduler?: LinkScheduler;
  private readonly atOutput: Int32Array;

  constructor(
    private readonly datapath: Datapath,
    scheduled: boolean,
  ) {
    const { host, cells } = datapath;
    this.byGroup = scheduled ? new GroupQueues(datapath) : undefined;
    this.scheduler = this.byGroup && host.egress.model.scheduler.model.start!(this.byGroup, true);
    this.queues = this.byGroup ?? new Queues(cells, host.ports);
    this.atOutput = new Int32Array(host.ports);
  }

  get count(): number {
    return this.queues.count;
  }

  queueOf(cell: number): number {
    return this.byGroup === undefined ? this.datapath.cells.output[cell] : this.byGroup.queueOf(cell);
  }

  push(cell: number): void {
    const queue = this.queueOf(cell);
    this.scheduler?.admits?.(queue, cell);
    this.queues.push(queue, cell);
    this.atOutput[this.datapath.cells.output[cell]]++;
    this.scheduler?.enqueued(queue, cell, this.datapath.slot);
  }

  /** `NONE` if the output has no cell, or its scheduler holds them all back. */
  pop(output: number): number {
    const { scheduler, datapath } = this;
    if (this.atOutput[output] === 0) return NONE;
    const queue = scheduler === undefined ? output : scheduler.next(output, datapath.slot);
    if (queue === NONE) return NONE;
    const cell = this.queues.pop(queue);
    this.atOutput[output]--;
    scheduler?.sent(queue, datapath.bitsOf(cell), datapath.slot);
    return cell;
  }
}

import { NONE } from '../../core/arrays.js';
import { Pool, type Column } from '../../core/pool.js';
import { Queues } from '../../core/queues.js';
import { segmentsPerCell, type AnyManager, type Manager } from '../manager/role.js';
import type { Datapath } from '../switch/datapath.js';
import { runOfCopy, type Completed, type Medium } from './medium.js';

/**
 * Enqueues and dequeues each cell in the manager of its port. A flow is the cells of one group and one port at the
 * other end. Flows take the queues in the order in which they appear, and share them once there are too few.
 */
export class ManagerMedium implements Medium {
  readonly copies: number;
  readonly requestsPerCell: number;
  private readonly managers: Manager[];
  private readonly queueByFlow: Map<number, number>[];
  /** One more than the queue that the cell is in, so that 0 is none. */
  private readonly queue: Column;
  /** A list gives up only its head, so a cell that is dropped after its enqueue still costs a dequeue. */
  private readonly discards = new Pool();
  private readonly discardQueue = this.discards.column();
  private readonly owed: Queues;
  private segmentsIn = 0;
  private segmentsOut = 0;

  constructor(
    private readonly datapath: Datapath,
    private readonly part: AnyManager,
    private readonly side: 'input' | 'output',
    completed: Completed,
  ) {
    const { cells, host, run } = datapath;
    this.copies = host.ports;
    this.requestsPerCell = segmentsPerCell(part.model, host.cell);
    this.queue = cells.column();
    this.owed = new Queues(this.discards, host.ports);
    this.queueByFlow = host.rates.map(() => new Map<number, number>());
    this.managers = host.rates.map((_, copy) =>
      part.model.start(runOfCopy(run, copy), {
        enqueued: (handle) => {
          this.segmentsIn++;
          completed(copy, handle);
        },
        dequeued: (handle) => {
          this.segmentsOut++;
          this.payDiscards(copy);
          completed(copy, handle);
        },
      }),
    );
    const bits = host.cell / this.requestsPerCell;
    const seconds = (): number => datapath.slot * host.slot * host.ports;
    run.meter.ratio(part, 'enqueue_rate', () => this.segmentsIn * bits, seconds);
    run.meter.ratio(part, 'dequeue_rate', () => this.segmentsOut * bits, seconds);
  }

  advanceTo(seconds: number): void {
    for (let copy = 0; copy < this.copies; copy++) {
      this.payDiscards(copy);
      this.managers[copy].advanceTo(seconds);
    }
  }

  request(copy: number, handle: number, cell: number, index: number, writes: boolean): boolean {
    const manager = this.managers[copy];
    if (writes) {
      const queue = this.queueOf(copy, cell);
      if (this.owed.length[copy] > 0 || !manager.accepts(queue, 1)) return false;
      manager.enqueue(queue, handle);
      this.queue.of[cell] = queue + 1;
      return true;
    }
    if (!manager.dequeue(this.queue.of[cell] - 1, handle)) return false;
    if (index === this.requestsPerCell - 1) this.queue.of[cell] = 0;
    return true;
  }

  free(copy: number, cell: number): void {
    if (this.queue.of[cell] === 0) return;
    for (let segment = 0; segment < this.requestsPerCell; segment++) {
      const discard = this.discards.allocate(0);
      this.discardQueue.of[discard] = this.queue.of[cell] - 1;
      this.owed.push(copy, discard);
    }
    this.queue.of[cell] = 0;
  }

  private payDiscards(copy: number): void {
    const { owed } = this;
    while (owed.length[copy] > 0 && this.managers[copy].dequeue(this.discardQueue.of[owed.head[copy]], NONE)) {
      this.discards.release(owed.pop(copy));
    }
  }

  private queueOf(copy: number, cell: number): number {
    const { cells, host } = this.datapath;
    // A multicast cell has no single output, and counts as one more port.
    const flow = cells.group[cell] * (host.ports + 1) + 1 + (this.side === 'input' ? cells.output : cells.input)[cell];
    const queues = this.queueByFlow[copy];
    let queue = queues.get(flow);
    if (queue === undefined) queues.set(flow, (queue = queues.size % this.part.model.flows));
    return queue;
  }
}

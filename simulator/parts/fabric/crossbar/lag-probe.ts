import type { Instance } from '../../../description/instance.js';
import type { Datapath } from '../../switch/datapath.js';
import type { InputQueues } from './input-queues.js';
import type { CrossbarProbe } from './probe.js';
import { SparseSet } from './sparse-set.js';
import { FirstComeLinks, type ShadowSwitch } from './shadow-switch.js';

/** Measures how far the crossbar is behind the shadow output-queued switch. */
export class LagProbe implements CrossbarProbe {
  private readonly backlogged: SparseSet;
  /** With a speedup or a slow port, a cell leaves later than it crosses. */
  private readonly egress: FirstComeLinks;
  private cells = 0;
  private cellLags = 0;
  private headLags = 0;

  constructor(
    crossbar: Instance,
    private readonly datapath: Datapath,
    private readonly queues: InputQueues,
    private readonly shadow: ShadowSwitch,
  ) {
    const { host, run } = datapath;
    this.backlogged = new SparseSet(queues.count);
    this.egress = new FirstComeLinks(datapath);
    run.meter.ratio(
      crossbar,
      'lag',
      () => this.cellLags * host.slot,
      () => this.cells,
    );
    run.meter.ratio(
      crossbar,
      'head_lag',
      () => this.headLags * host.slot,
      () => datapath.slot,
    );
  }

  enqueued(queue: number): void {
    if (this.queues.length[queue] === 1) this.backlogged.add(queue);
  }

  sample(): void {
    const { members, size } = this.backlogged;
    let lags = 0;
    for (let index = 0; index < size; index++) lags += this.shadow.lag(this.queues.head[members[index]]);
    this.headLags += lags;
  }

  rest(slots: number): void {
    const { members, size } = this.backlogged;
    const { slot } = this.datapath;
    for (let index = 0; index < size; index++) {
      // The lag grows by one in each slot, once the ideal departure has passed.
      const first = (slot - this.shadow.idealDeparture.of[this.queues.head[members[index]]]) | 0;
      const [from, to] = [Math.max(0, first), Math.max(0, first + slots)];
      this.headLags += ((to - from) * (from + to - 1)) / 2;
    }
  }

  crossed(cell: number, queue: number): void {
    if (this.queues.length[queue] === 0) this.backlogged.remove(queue);
    this.cells++;
    this.cellLags += this.shadow.lag(cell, this.egress.book(cell));
  }
}

import type { Instance } from '../../../description/instance.js';
import { guaranteedShares } from '../../scheduler/reservation/shares.js';
import type { Datapath } from '../../switch/datapath.js';
import { InputQueues } from './input-queues.js';
import type { CrossbarProbe } from './probe.js';
import { SparseSet } from './sparse-set.js';

/**
 * Measures the fairness index: the widest gap in cells sent / share between two flows of one port, both backlogged
 * since the window began. Trying every start of an interval would take memory for each two such flows.
 */
export class FairnessProbe implements CrossbarProbe {
  /** Only numbers the flows, which the scheduler's own queues may not tell apart. It holds no cells. */
  private readonly flows: InputQueues;
  /** 0 for a flow that is not compared. */
  private readonly share: Float64Array;
  private readonly backlog: Int32Array;
  private readonly backlogged: SparseSet;
  /** Since the window began. NaN for a flow that has not been backlogged all that time. */
  private readonly sent: Float64Array;
  /** Of each ingress, and then of each egress. */
  private readonly least: Float64Array;
  private readonly most: Float64Array;
  private widest = -1;

  constructor(
    crossbar: Instance,
    private readonly datapath: Datapath,
    private readonly window: number,
  ) {
    const { host, run, cells } = datapath;
    this.flows = new InputQueues(cells, host.ports, host.groups);
    this.share = guaranteedShares(host, this.flows);
    if (this.share.every((share) => share === 0)) this.share.fill(1 / host.ports);
    this.backlog = new Int32Array(this.flows.count);
    this.backlogged = new SparseSet(this.flows.count);
    this.sent = new Float64Array(this.flows.count);
    this.least = new Float64Array(2 * host.ports);
    this.most = new Float64Array(2 * host.ports);
    run.meter.peak(crossbar, 'fairness_index', () => {
      const { widest } = this;
      this.widest = -1;
      return widest < 0 ? NaN : widest * host.slot;
    });
  }

  admitted(cell: number): void {
    const flow = this.flows.queueOf(cell);
    if (this.share[flow] === 0 || this.backlog[flow]++ > 0) return;
    this.backlogged.add(flow);
    this.sent[flow] = NaN;
  }

  crossed(cell: number): void {
    const flow = this.flows.queueOf(cell);
    this.sent[flow]++;
    this.leave(flow);
  }

  discarded(cell: number): void {
    this.leave(this.flows.queueOf(cell));
  }

  sample(): void {
    const { flows, sent } = this;
    const { members, size } = this.backlogged;
    const windowEnds = this.datapath.slot % this.window === 0;
    this.least.fill(Infinity);
    this.most.fill(-Infinity);
    for (let index = 0; index < size; index++) {
      const flow = members[index];
      const service = sent[flow] / this.share[flow];
      if (windowEnds) sent[flow] = 0;
      if (Number.isNaN(service)) continue;
      this.compare(flows.input[flow], service);
      this.compare(flows.ports + flows.output[flow], service);
    }
  }

  rest(slots: number): void {
    const { members, size } = this.backlogged;
    const { slot } = this.datapath;
    if (Math.ceil(slot / this.window) * this.window >= slot + slots) return;
    for (let index = 0; index < size; index++) this.sent[members[index]] = 0;
  }

  private leave(flow: number): void {
    if (this.share[flow] !== 0 && --this.backlog[flow] === 0) this.backlogged.remove(flow);
  }

  private compare(port: number, service: number): void {
    const { least, most } = this;
    this.widest = Math.max(this.widest, service - least[port], most[port] - service);
    least[port] = Math.min(least[port], service);
    most[port] = Math.max(most[port], service);
  }
}

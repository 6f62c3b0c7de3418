import { NONE } from '../../../../core/arrays.js';
import { nearlyEqual } from '../../../../description/compare.js';
import type { InputQueues } from '../../../fabric/crossbar/input-queues.js';
import { enforcedGuarantee, weightOf } from '../../../group/group.js';
import type { Datapath } from '../../../switch/datapath.js';
import type { AllocatorModel, Claim, Contract } from './role.js';

/** A queue that is expected to get less than this many cells in an epoch is expected to get none. If empty, it is forgotten. */
const NEGLIGIBLE_CELLS = 1e-3;

/** Takes what an epoch brought and what it left waiting, both as rates, into the claim. */
export function endEpoch(claim: Claim, arrivals: number, backlog: number, gain: number): void {
  claim.arrivals += gain * (arrivals - claim.arrivals);
  claim.backlog = backlog;
}

/** Measures the queues and has the allocator set their rates. Only queues with recent traffic cost anything. */
export class Epochs {
  private readonly length: number;
  /** In cells of data: in this epoch, and now waiting. */
  private readonly arrived: Float64Array;
  private readonly queued: Float64Array;
  private readonly claims = new Map<number, Claim>();
  private readonly contracts = new Map<number, Contract>();
  private readonly links: number[];
  private readonly report: (bits: number, epochs: number) => void;
  private ended = 0;
  /** The last epoch changed no claim, so no later one will until a cell comes or goes. */
  private settled = false;
  private bitsWaiting = 0;

  /** `initialRates` hold for the first epoch. */
  constructor(
    private readonly datapath: Datapath,
    private readonly queues: InputQueues,
    private readonly allocator: AllocatorModel,
    initialRates: Float64Array,
  ) {
    const { rates, slot, cell } = datapath.host;
    this.length = allocator.epoch();
    this.arrived = new Float64Array(queues.count);
    this.queued = new Float64Array(queues.count);
    this.links = rates.map((rate) => (rate * slot) / cell);
    this.report = allocator.watch(datapath);
    initialRates.forEach((rate, queue) => rate > 0 && (this.claimOf(queue).rate = rate));
    // What a full buffer refuses is demand too.
    datapath.onDiscard.push((lost) => this.count(queues.queueOf(lost), lost));
  }

  enqueued(queue: number): void {
    this.queued[queue] += this.count(queue, this.queues.newest(queue));
  }

  sent(queue: number, data: number): void {
    this.queued[queue] -= data;
    this.settled = false;
  }

  get restsUntil(): number {
    return this.settled ? Infinity : (this.ended + 1) * this.length - 1;
  }

  rest(slots: number): void {
    const epochs = Math.max(0, Math.floor((this.datapath.slot + slots) / this.length) - this.ended);
    this.ended += epochs;
    this.report(this.bitsWaiting, epochs);
  }

  /** Call it in every slot, after the arrivals. If they end an epoch, `assign` is told the new rates. */
  beginSlot(assign: (queue: number, rate: number) => void): void {
    if (this.datapath.slot + 1 < (this.ended + 1) * this.length) return;
    const { arrived, queued, claims, length } = this;
    // There is no earlier estimate to smooth the first with.
    const gain = this.ended++ === 0 ? 1 : this.allocator.gain;
    let waiting = 0;
    this.settled = true;
    for (const [queue, claim] of claims) {
      const { arrivals, backlog } = claim;
      if (this.queues.length[queue] === 0) queued[queue] = 0;
      endEpoch(claim, arrived[queue] / length, Math.max(0, queued[queue]) / length, gain);
      waiting += queued[queue];
      if (arrived[queue] === 0 && claim.arrivals * length < NEGLIGIBLE_CELLS) claim.arrivals = 0;
      if (arrivals > 0 || claim.arrivals > 0 || claim.backlog !== backlog) this.settled = false;
      arrived[queue] = 0;
      if (claim.arrivals > 0 || queued[queue] !== 0) continue;
      claims.delete(queue);
      assign(queue, 0);
    }
    this.report((this.bitsWaiting = waiting * this.datapath.host.cell), 1);
    const active = [...claims.values()];
    const rates = active.map(({ rate }) => rate);
    this.allocator.allocate(active, this.links);
    this.settled &&= active.every(({ rate }, index) => nearlyEqual(rate, rates[index]));
    for (const [queue, { rate }] of claims) assign(queue, rate);
  }

  private count(queue: number, cell: number): number {
    const data = this.datapath.bitsOf(cell) / this.datapath.host.cell;
    if (this.arrived[queue] === 0) this.claimOf(queue);
    this.arrived[queue] += data;
    this.settled = false;
    return data;
  }

  private claimOf(queue: number): Claim {
    if (!this.claims.has(queue)) {
      const [input, contract] = [this.queues.input[queue], this.contractOf(queue)];
      this.claims.set(queue, { input, contract, arrivals: 0, backlog: 0, demand: 0, rate: 0 });
    }
    return this.claims.get(queue)!;
  }

  private contractOf(queue: number): Contract {
    const { groups, slot, cell } = this.datapath.host;
    const [index, output] = [this.queues.group[queue], this.queues.output[queue]];
    const key = index === NONE ? groups.length + output : index;
    if (!this.contracts.has(key)) {
      const group = groups.at(key);
      this.contracts.set(key, {
        output,
        guarantee: ((group ? enforcedGuarantee(group) : 0) * slot) / cell,
        ceiling: ((group?.sla?.ceiling ?? Infinity) * slot) / cell,
        weight: weightOf(group),
      });
    }
    return this.contracts.get(key)!;
  }
}

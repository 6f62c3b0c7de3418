import { NONE } from '../../../core/arrays.js';
import { Queues } from '../../../core/queues.js';
import { wholePart } from '../../../description/compare.js';
import type { Instance } from '../../../description/instance.js';
import { switchRole } from '../../switch/role.js';
import { ClockedMemory, ENTRY_DEPTH } from '../clocked.js';
import { LayoutAllocator } from '../layout/allocator.js';
import type { Allocator, MemorySocket } from '../role.js';
import { MOST_WEIGHT, nextWeight } from './feedback.js';
import { CellHash } from './hash.js';
import { Lane } from './lane.js';
import { bankSlots, classCount, sizeOrUsual, slasOf, slotRate, type QosValues } from './properties.js';
import { Tally } from './tally.js';

type Socket = MemorySocket & { self: Instance<QosValues> };

export function updateSlots(values: QosValues): number {
  return Math.max(1, wholePart(values.update_interval * slotRate(values)));
}

/** Room for what one slot of the memory, or of its switch, may bring. */
function entryDepth(self: Instance<QosValues>): number {
  return Math.max(ENTRY_DEPTH, 4 * self.values.groups, 2 * (self.enclosing(switchRole)?.ports ?? 0));
}

/** A running controller. A `cycle` is a slot: requests enter their FIFOs, and then each group issues one. */
export class QosMemory extends ClockedMemory {
  private readonly values: QosValues;
  private readonly hash: CellHash;
  private readonly tally: Tally;
  /** Lane 2g holds the reads of group g, and lane 2g + 1 its writes. */
  private readonly lanes: Lane[];
  private readonly freeAt: Float64Array[];
  /** The direction whose turn it is, in each group. */
  private readonly turn: Uint8Array;
  /** By lane and class. */
  private readonly inUse: Uint8Array;
  private readonly enqueued = this.requests.column();
  private readonly finishes = this.requests.column();
  private readonly inProgress = new Queues(this.requests, 1);
  private readonly classes: number;
  private readonly bankSlots: number;
  private queued = 0;
  private spilled = 0;
  /** The request that holds the input has been counted as an overflow. */
  private blocked = false;
  private nextUpdate: number;

  constructor(private readonly socket: Socket) {
    super(socket, 1 / slotRate(socket.self.values), entryDepth(socket.self));
    const values = (this.values = socket.self.values);
    const { groups, banks } = values;
    const weights = values.classes ? slasOf(values).map(({ weight }) => weight) : [1];
    const shape = {
      banks,
      weights,
      oldestFirst: values.arbiter === 'llf',
      requests: this.requests,
      enqueued: this.enqueued,
    };
    this.classes = classCount(values);
    this.bankSlots = bankSlots(values);
    this.hash = new CellHash(values.block, groups, banks);
    this.freeAt = Array.from({ length: groups }, () => new Float64Array(banks));
    this.lanes = Array.from({ length: 2 * groups }, (_, lane) => new Lane(shape, this.freeAt[lane >> 1]));
    this.turn = new Uint8Array(groups);
    this.inUse = new Uint8Array(2 * groups * this.classes);
    this.tally = new Tally(socket.self, socket.run, () => this.cycle);
    this.nextUpdate = this.classes > 1 ? updateSlots(values) : Infinity;
    const { self, run } = socket;
    const all = { noun: 'bank', count: groups * banks };
    run.timeline?.busy(self, 'busy banks', all, (at) => this.freeAt[Math.floor(at / banks)][at % banks] >= this.cycle);
    const lanes = this.lanes.map((_, lane) => `group ${lane >> 1} ${lane % 2 ? 'writes' : 'reads'}`);
    run.timeline?.levels(self, 'requests waiting', lanes, (lane) => this.lanes[lane].fifos.total);
  }

  override request(tag: number, address: number, write: boolean, trafficClass: number): boolean {
    const own = trafficClass === NONE || trafficClass >= this.classes ? this.classes - 1 : trafficClass;
    const accepted = super.request(tag, address, write, own);
    if (accepted || !this.client.waits) this.tally.arrived(own, accepted);
    return accepted;
  }

  /** Each queue fills one block after another, and takes each at random. */
  allocator(addressesPerCell: number): Allocator {
    const { values } = this;
    const cells = wholePart(sizeOrUsual(values) / (addressesPerCell * values.width));
    const plan = {
      cells,
      pageCells: values.block,
      order: 'random',
      opens: 'when_full',
      halves: false,
      perQueue: true,
    } as const;
    return new LayoutAllocator(this.socket, plan, addressesPerCell, this);
  }

  /** At the end of a run: a request that starves in its FIFO is late too. */
  countOverdue(): void {
    for (const { fifos } of this.lanes) {
      fifos.length.forEach((length, fifo) => {
        const own = this.tally.classes[Math.floor(fifo / this.values.banks)];
        for (let request = fifos.head[fifo]; length-- > 0; request = this.requests.next[request]) {
          if (((this.cycle - this.enqueued.of[request]) | 0) <= own.deadline) break;
          own.issued++;
          own.late++;
        }
      });
    }
  }

  protected step(): void {
    const { inProgress, finishes, cycle } = this;
    if (cycle >= this.nextUpdate) this.updateWeights();
    while (inProgress.total > 0 && finishes.of[inProgress.head[0]] === (cycle | 0)) this.complete(inProgress.pop(0));
    while (this.hasWaiting && this.enqueue(this.peek()));
    for (let group = 0; group < this.turn.length && this.queued > 0; group++) {
      const first = this.turn[group];
      if (!this.issue(group, first)) this.issue(group, 1 - first);
    }
    this.tally.requestSlots += this.queued;
  }

  /** False if the request holds the input. */
  private enqueue(request: number): boolean {
    const { values, hash, tally } = this;
    const place = hash.place(this.address.of[request]);
    const [write, own] = [this.isWrite.of[request], this.trafficClass.of[request]];
    const index = 2 * hash.groupOf(place) + write;
    const bank = hash.bankOf(place);
    const length = this.lanes[index].fifos.length[own * values.banks + bank];
    const full = length >= values.entries.value;
    if (full && !(write && this.spilled < values.spill.value)) return this.overflow(request);
    if (!write && this.overtakesWrite(this.lanes[index + 1], bank, this.address.of[request])) return false;
    if (full) this.spilled++;
    this.blocked = false;
    if (!this.inUse[index * this.classes + own]) tally.beginsToUse(values.banks, this.cycle);
    this.inUse[index * this.classes + own] = 1;
    this.enqueued.of[request] = this.cycle;
    this.lanes[index].push(own, bank, this.take(), this.cycle);
    this.queued++;
    tally.enqueued(full ? values.entries.value : length + 1);
    return true;
  }

  private overflow(request: number): boolean {
    if (!this.blocked) this.tally.overflows++;
    this.blocked = !(this.isWrite.of[request] && this.client.lost);
    if (this.blocked) return false;
    this.tally.classes[this.trafficClass.of[request]].lost++;
    this.lose(this.take());
    return true;
  }

  private overtakesWrite({ fifos }: Lane, bank: number, address: number): boolean {
    if (fifos.total === 0) return false;
    for (let fifo = bank; fifo < fifos.count; fifo += this.values.banks) {
      for (
        let left = fifos.length[fifo], write = fifos.head[fifo];
        left > 0;
        left--, write = this.requests.next[write]
      ) {
        if (this.address.of[write] === address) return true;
      }
    }
    return false;
  }

  private issue(group: number, direction: number): boolean {
    const { cycle, values } = this;
    const lane = this.lanes[2 * group + direction];
    const fifo = lane.choose(cycle);
    if (fifo === NONE) return false;
    const bank = fifo & (values.banks - 1);
    const own = this.trafficClass.of[lane.fifos.head[fifo]];
    // A spilled write waits behind its FIFO, and moves up into the place that falls free.
    if (lane.fifos.length[fifo] > values.entries.value) this.spilled--;
    const request = lane.pop(own, bank, cycle);
    this.queued--;
    this.turn[group] = 1 - direction;
    this.freeAt[group][bank] = cycle + this.bankSlots;
    this.busyCycles += 1 / values.groups;
    this.begin(request);
    lane.issued[own]++;
    if (this.tally.issued(own, group * values.banks + bank, (cycle - this.enqueued.of[request]) | 0)) lane.late[own]++;
    this.finishes.of[request] = cycle + this.bankSlots;
    this.inProgress.push(0, request);
    return true;
  }

  /** Also makes up for the updates that fell into an idle time. After `MOST_WEIGHT` of those, none changes anything. */
  private updateWeights(): void {
    const slots = updateSlots(this.values);
    const due = Math.floor((this.cycle - this.nextUpdate) / slots) + 1;
    for (let update = 0; update < Math.min(due, MOST_WEIGHT + 1); update++)
      this.update(this.nextUpdate + update * slots, slots);
    this.nextUpdate += due * slots;
  }

  private update(slot: number, slots: number): void {
    const { feedback: method, classes } = this.values;
    let [weight, used] = [0, 0];
    for (let index = 0; index < this.lanes.length; index++) {
      const { weights, issued, late } = this.lanes[index];
      if (this.inUse[index * this.classes]) {
        weight += weights[0];
        used++;
      }
      for (let own = 0; own < this.classes && method !== 'none'; own++) {
        const { maxDelay, percentile } = classes![own].model;
        if (maxDelay < Infinity)
          weights[own] = nextWeight({ method, slots }, weights[own], issued[own], late[own], 1 - percentile);
      }
      issued.fill(0);
      late.fill(0);
    }
    if (used > 0) this.tally.weighed(slot * this.period, weight / used);
  }
}

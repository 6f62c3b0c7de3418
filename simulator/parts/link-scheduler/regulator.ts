import { NONE } from '../../core/arrays.js';
import { IndexedHeaps } from '../../core/indexed-heaps.js';
import { enforcedGuarantee } from '../group/group.js';
import { RATE_CLAUSES } from '../sla/sla.js';
import { TokenBuckets } from '../sla/token-buckets.js';
import type { GroupQueues } from './group-queues.js';
import type { LinkScheduler, LinkSchedulerModel } from './role.js';
import { Timetable } from './timetable.js';

/** An order of service among the queues that have joined. A queue that has joined is not empty. */
export interface Discipline extends Pick<LinkScheduler, 'admits'> {
  join(queue: number): void;
  leave(queue: number): void;
  /** `NONE` if no queue of the port has joined. */
  next(port: number): number;
  /** The queue that `next` chose has sent. If that has emptied it, `leave` follows. */
  charge(queue: number, bits: number): void;
}

/** Serves the guarantees that are due, holds back the groups at their ceilings, and leaves the rest to a discipline. */
class Regulator implements LinkScheduler {
  /** Of each queue's guarantee; infinite if it has none. */
  private readonly slotsPerBit: Float64Array;
  /** When the guarantee next entitles the queue to a packet. Service beyond the guarantee does not move it. */
  private readonly dueAt: Float64Array;
  private readonly guarantees: Timetable;
  private readonly buckets?: TokenBuckets;
  private readonly heldBack: IndexedHeaps;
  private readonly joined: Uint8Array;
  private choseGuarantee = false;

  constructor(
    private readonly queues: GroupQueues,
    private readonly discipline: Discipline,
    keepsGuarantees: boolean,
  ) {
    const { host } = queues.datapath;
    this.slotsPerBit = new Float64Array(queues.count).fill(Infinity);
    if (keepsGuarantees) this.slotsPerBit.set(host.groups.map((group) => 1 / (enforcedGuarantee(group) * host.slot)));
    this.dueAt = new Float64Array(queues.count);
    this.guarantees = new Timetable(queues);
    // Cells held back a second time would fill an egress that back-pressures the fabric.
    this.buckets = host.fabric.model.unenforced('ceiling') && new TokenBuckets(host);
    this.heldBack = new IndexedHeaps(queues.port, queues.ports);
    this.joined = new Uint8Array(queues.count);
  }

  admits(queue: number, cell: number): boolean {
    return this.discipline.admits?.(queue, cell) ?? true;
  }

  enqueued(queue: number, _cell: number, now: number): void {
    if (this.queues.length[queue] > 1) return;
    this.dueAt[queue] = Math.max(this.dueAt[queue], now);
    this.place(queue, now);
  }

  next(port: number, now: number): number {
    const { heldBack } = this;
    for (let queue = heldBack.takeUpTo(port, now); queue !== NONE; queue = heldBack.takeUpTo(port, now)) {
      this.place(queue, now);
    }
    const due = this.guarantees.first(port, now);
    this.choseGuarantee = due !== NONE;
    return this.choseGuarantee ? due : this.discipline.next(port);
  }

  sent(queue: number, bits: number, now: number): void {
    if (this.choseGuarantee) this.dueAt[queue] += bits * this.slotsPerBit[queue];
    else this.discipline.charge(queue, bits);
    if (queue < this.queues.groups.length) this.buckets?.charge(queue, now, bits);
    this.place(queue, now);
  }

  private place(queue: number, now: number): void {
    const { queues, buckets, dueAt, slotsPerBit } = this;
    const waits = queues.length[queue] > 0;
    const openAt = buckets !== undefined && queue < queues.groups.length ? buckets.openAt[queue] : 0;
    if (!waits) this.guarantees.remove(queue);
    else if (slotsPerBit[queue] < Infinity)
      this.guarantees.put(queue, dueAt[queue], dueAt[queue] + queues.headBits(queue) * slotsPerBit[queue]);
    if (waits && openAt > now) this.heldBack.put(queue, openAt);
    else this.heldBack.remove(queue);
    const joins = waits && openAt <= now ? 1 : 0;
    if (joins === this.joined[queue]) return;
    this.joined[queue] = joins;
    if (joins) this.discipline.join(queue);
    else this.discipline.leave(queue);
  }
}

/** Where no guarantee comes first and no group has a ceiling, a queue has joined whenever it is not empty. */
class Unregulated implements LinkScheduler {
  constructor(
    private readonly queues: GroupQueues,
    private readonly discipline: Discipline,
  ) {}

  admits(queue: number, cell: number): boolean {
    return this.discipline.admits?.(queue, cell) ?? true;
  }

  enqueued(queue: number): void {
    if (this.queues.length[queue] === 1) this.discipline.join(queue);
  }

  next(port: number): number {
    return this.discipline.next(port);
  }

  sent(queue: number, bits: number): void {
    this.discipline.charge(queue, bits);
    if (this.queues.length[queue] === 0) this.discipline.leave(queue);
  }
}

type DisciplineOf = (queues: GroupQueues, inFabric?: boolean) => Discipline;

/** Guarantees first, and the rest by the discipline, up to the ceilings. */
export function weightedModel(discipline: DisciplineOf): LinkSchedulerModel {
  return { enforces: RATE_CLAUSES, start: (queues) => new Regulator(queues, discipline(queues), true) };
}

/** All by the discipline, up to the ceilings. */
export function unweightedModel(discipline: DisciplineOf): LinkSchedulerModel {
  return {
    enforces: ['ceiling'],
    start(queues, inFabric) {
      const order = discipline(queues, inFabric);
      const capped = queues.groups.some(({ sla }) => sla && sla.ceiling < Infinity);
      return capped ? new Regulator(queues, order, false) : new Unregulated(queues, order);
    },
  };
}

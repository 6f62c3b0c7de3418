import { NONE } from '../../../core/arrays.js';
import { Queues } from '../../../core/queues.js';
import { enforcedGuarantee } from '../../group/group.js';
import { PriorityIndex } from '../../index/priority-index.js';
import { slotsPerCell } from '../../switch/role.js';
import type { GroupQueues } from '../group-queues.js';
import type { Discipline } from '../regulator.js';
import { Timetable } from '../timetable.js';
import { DeadlineQueue, type QueuePlan } from './deadline-queue.js';
import { dramOf, type Edf } from './properties.js';
import { patternStamps, SlaStamps, type StampSource } from './stamps.js';
import { Tally } from './tally.js';

/** Added to the numbers of packets without a deadline, it ranks them behind all stamps. */
const NO_DEADLINE = 2 ** 52;

/** Half of these keys are more than the cells that a run stores, so every cell gets a stamp. */
const AMPLE_TREE = { word: 64, levels: 4, keys: 2 ** 24 };

/** The index and the DRAM are at the egress. A fabric that asks what to read gets only their order. */
function planOf(self: Edf, { datapath }: GroupQueues, inFabric: boolean): QueuePlan {
  const tally = new Tally();
  if (inFabric) {
    const startIndex = (): PriorityIndex => new PriorityIndex(AMPLE_TREE);
    return { startIndex, keys: AMPLE_TREE.keys, cycle: 0, timed: false, lossless: true, tally };
  }
  const index = self.values.index.model;
  tally.publish(self, datapath);
  return {
    startIndex: () => index.start(),
    keys: index.simulatedKeys,
    cycle: index.clock === undefined ? 0 : 1 / (index.clock * datapath.host.slot),
    timed: self.values.timed,
    lossless: false,
    dram: dramOf(self),
    tally,
  };
}

interface Link {
  deadlines: DeadlineQueue;
  /** For each of the port's queues, the tickets that have been selected and have not left. */
  selected: Queues;
  lastRank: number;
  lastSlot: number;
}

/** Stamps each packet, lets its port's queue select it, and sends the selected ones when their time has come. */
export class DeadlineOrder implements Discipline {
  private readonly plan: QueuePlan;
  private readonly stamps: StampSource;
  /** Each is made when its first packet comes, because an index is large. */
  private readonly links: (Link | undefined)[];
  private readonly leaving: Timetable;
  /** By queue: its number among those of its port. */
  private readonly place: Int32Array;
  private readonly queuesAt: Int32Array;
  /** By queue: the packets that have not been selected, and the first of them. */
  private readonly unselected: Int32Array;
  private readonly firstUnselected: Int32Array;
  /** By queue: whether its ceiling keeps it from sending. */
  private readonly heldBack: Uint8Array;
  /** By queue: the least rank of its next packet. Stamps that aged behind a ceiling claim no more than the guarantee. */
  private readonly leastRank: Float64Array;
  private readonly cappedSlotsPerBit: Float64Array;
  private readonly slotsPerCell: Float64Array;

  constructor(
    private readonly self: Edf,
    private readonly queues: GroupQueues,
    inFabric: boolean,
  ) {
    const { count, ports, groups } = queues;
    const { host } = queues.datapath;
    this.plan = planOf(self, queues, inFabric);
    const { keys, timed } = this.plan;
    const fromSla = self.values.stamps === 'from_sla';
    this.stamps = fromSla ? new SlaStamps(queues, keys, !timed) : patternStamps(self, queues, keys);
    this.links = Array.from({ length: ports }, () => undefined);
    this.leaving = new Timetable(queues);
    this.queuesAt = new Int32Array(ports);
    this.place = queues.port.map((port) => this.queuesAt[port]++);
    [this.unselected, this.firstUnselected] = [0, 1].map(() => new Int32Array(count));
    this.heldBack = new Uint8Array(count);
    this.leastRank = new Float64Array(count);
    this.cappedSlotsPerBit = new Float64Array(count);
    groups.forEach((group, queue) => {
      const capped = fromSla && enforcedGuarantee(group) > 0 && group.sla!.ceiling < Infinity;
      if (capped) this.cappedSlotsPerBit[queue] = 1 / (enforcedGuarantee(group) * host.slot);
    });
    this.slotsPerCell = slotsPerCell(host);
  }

  admits(queue: number, cell: number): boolean {
    const { stamps, queues } = this;
    const port = queues.port[queue];
    const { deadlines } = (this.links[port] ??= this.open(port));
    const wanted = stamps.wanted(queue, cell);
    const ticket = deadlines.accept(queues.datapath.slot, stamps.clock(port), wanted, stamps.least(queue));
    if (ticket === NONE) return false;
    deadlines.tickets.queue.of[ticket] = queue;
    stamps.stamped(queue, cell, deadlines.tickets.stamp[ticket]);
    if (this.unselected[queue]++ === 0) this.firstUnselected[queue] = cell;
    return true;
  }

  join(queue: number): void {
    this.heldBack[queue] = 0;
    this.offer(queue);
  }

  leave(queue: number): void {
    this.heldBack[queue] = 1;
    this.leaving.remove(queue);
    if (this.queues.length[queue] === 0) this.leastRank[queue] = 0;
  }

  next(port: number): number {
    const { slot } = this.queues.datapath;
    this.links[port]?.deadlines.serve(slot);
    return this.leaving.first(port, slot);
  }

  charge(queue: number, bits: number): void {
    const { stamps, leastRank, cappedSlotsPerBit } = this;
    const { tally } = this.plan;
    const { slot } = this.queues.datapath;
    const port = this.queues.port[queue];
    const link = this.links[port]!;
    const { tickets } = link.deadlines;
    const ticket = link.selected.pop(this.place[queue]);
    const rank = this.rankOf(link, ticket);
    tally.departures++;
    if (slot > tickets.dueAt[ticket]) tally.late++;
    if (rank < link.lastRank && tickets.arrival[ticket] <= link.lastSlot) tally.misordered++;
    link.lastRank = rank;
    link.lastSlot = slot;
    if (rank < NO_DEADLINE) stamps.served(port, Math.floor(rank));
    if (cappedSlotsPerBit[queue] > 0) {
      leastRank[queue] = Math.max(leastRank[queue], stamps.clock(port) - 1) + bits * cappedSlotsPerBit[queue];
    }
    link.deadlines.depart(ticket, slot);
    this.offer(queue);
  }

  private open(port: number): Link {
    const random = this.queues.datapath.run.random(this.self, `permutation ${port}`);
    const deadlines = new DeadlineQueue(this.plan, this.stamps.datedKeys(port), random, (ticket) =>
      this.noteSelection(port, ticket),
    );
    return { deadlines, selected: new Queues(deadlines.tickets, this.queuesAt[port]), lastRank: 0, lastSlot: NONE };
  }

  /** A group's packets leave in order, so whichever of its stamps is selected stands for its next packet. */
  private noteSelection(port: number, ticket: number): number {
    const { datapath } = this.queues;
    const { deadlines, selected } = this.links[port]!;
    const queue = deadlines.tickets.queue.of[ticket];
    const cell = this.firstUnselected[queue];
    if (--this.unselected[queue] > 0) this.firstUnselected[queue] = datapath.cells.next[cell];
    selected.push(this.place[queue], ticket);
    if (this.heldBack[queue]) return 0;
    if (selected.length[this.place[queue]] === 1) this.offer(queue);
    return (this.slotsPerCell[port] * datapath.bitsOf(cell)) / datapath.host.cell;
  }

  private offer(queue: number): void {
    const link = this.links[this.queues.port[queue]]!;
    if (link.selected.length[this.place[queue]] === 0) return this.leaving.remove(queue);
    const ticket = link.selected.head[this.place[queue]];
    this.leaving.put(queue, link.deadlines.tickets.leavesAt[ticket], this.rankOf(link, ticket));
  }

  private rankOf({ deadlines }: Link, ticket: number): number {
    const { stamp, queue } = deadlines.tickets;
    if (!deadlines.isDated(ticket)) return NO_DEADLINE + stamp[ticket];
    return Math.max(stamp[ticket], this.leastRank[queue.of[ticket]]);
  }
}

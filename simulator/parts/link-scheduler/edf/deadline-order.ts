import { NONE } from '../../../core/arrays.js';
import { enforcedGuarantee } from '../../group/group.js';
import { PriorityIndex } from '../../index/priority-index.js';
import { slotsPerCell } from '../../switch/role.js';
import type { GroupQueues } from '../group-queues.js';
import type { Discipline } from '../regulator.js';
import { Timetable } from '../timetable.js';
import { DeadlineQueue, type QueuePlan } from './deadline-queue.js';
import { Lanes } from './lanes.js';
import { dramOf, type Edf } from './properties.js';
import { patternStamps, SlaStamps, type StampSource } from './stamps.js';
import { Tally } from './tally.js';
import { TicketQueues } from './tickets.js';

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
  /** For each of the port's lanes, the tickets that have been selected and have not left. */
  selected: TicketQueues;
  /** Of the packet that left last. */
  lastRank: number;
  lastSelectedAt: number;
}

/** Stamps each packet, lets its port's queue select it, and sends the selected ones when their time has come. */
export class DeadlineOrder implements Discipline {
  private readonly plan: QueuePlan;
  private readonly lanes: Lanes;
  private readonly stamps: StampSource;
  /** Each is made when its first packet comes, because an index is large. */
  private readonly links: (Link | undefined)[];
  private readonly leaving: Timetable;
  /** By lane: the packets that have not been selected, and the first of them. */
  private readonly unselected: Int32Array;
  private readonly firstUnselected: Int32Array;
  /** By lane: whether its ceiling lets it send. */
  private readonly joined: Uint8Array;
  /** By lane: the least rank of its next packet. Stamps that aged behind a ceiling claim no more than the guarantee. */
  private readonly leastRank: Float64Array;
  /** Of the guarantees of the queues that also have a ceiling. */
  private readonly slotsPerBit = new Map<number, number>();
  private readonly slotsPerCell: Float64Array;

  constructor(
    private readonly self: Edf,
    private readonly queues: GroupQueues,
    inFabric: boolean,
  ) {
    const { count, ports, groups } = queues;
    const { host } = queues.datapath;
    this.plan = planOf(self, queues, inFabric);
    this.lanes = new Lanes(queues);
    const { keys, timed } = this.plan;
    const fromSla = self.values.stamps === 'from_sla';
    this.stamps = fromSla
      ? new SlaStamps(queues, this.lanes, keys, !timed)
      : patternStamps(self, queues, this.lanes, keys);
    this.links = Array.from({ length: ports }, () => undefined);
    this.leaving = new Timetable(this.lanes);
    [this.unselected, this.firstUnselected] = [0, 1].map(() => new Int32Array(count));
    this.joined = new Uint8Array(count);
    this.leastRank = new Float64Array(count);
    groups.forEach((group, queue) => {
      const capped = fromSla && enforcedGuarantee(group) > 0 && group.sla!.ceiling < Infinity;
      if (capped) this.slotsPerBit.set(queue, 1 / (enforcedGuarantee(group) * host.slot));
    });
    this.slotsPerCell = slotsPerCell(host);
  }

  admits(queue: number, cell: number): boolean {
    const { stamps, queues, lanes } = this;
    const port = queues.datapath.cells.output[cell];
    const { deadlines } = (this.links[port] ??= this.open(port));
    const isFirst = queues.length[queue] === 0;
    const lane = isFirst ? lanes.open(queue, port) : lanes.of[queue];
    const wanted = stamps.wanted(lane, cell, isFirst);
    const ticket = deadlines.accept(queues.datapath.slot, stamps.clock(port), wanted, stamps.least(lane));
    if (ticket === NONE) {
      if (isFirst) lanes.close(lane);
      return false;
    }
    deadlines.tickets.lane.of[ticket] = lane;
    stamps.stamped(lane, cell, deadlines.tickets.stamp[ticket]);
    if (this.unselected[lane]++ === 0) this.firstUnselected[lane] = cell;
    return true;
  }

  join(queue: number): void {
    const lane = this.lanes.of[queue];
    this.joined[lane] = 1;
    this.offer(lane);
  }

  leave(queue: number): void {
    const lane = this.lanes.of[queue];
    this.joined[lane] = 0;
    this.leaving.remove(lane);
    if (this.queues.length[queue] > 0) return;
    this.leastRank[lane] = 0;
    this.lanes.close(lane);
  }

  next(port: number): number {
    const { slot } = this.queues.datapath;
    this.links[port]?.deadlines.serve(slot);
    const lane = this.leaving.first(port, slot);
    return lane === NONE ? NONE : this.lanes.queue[lane];
  }

  charge(queue: number, bits: number): void {
    const { stamps, leastRank, lanes } = this;
    const { tally } = this.plan;
    const { slot } = this.queues.datapath;
    const lane = lanes.of[queue];
    const port = lanes.port[lane];
    const link = this.links[port]!;
    const { tickets } = link.deadlines;
    const ticket = link.selected.pop(lanes.placeOf(lane));
    const rank = this.rankOf(link, ticket);
    tally.departures++;
    if (slot > tickets.dueAt[ticket]) tally.late++;
    if (rank < link.lastRank && tickets.arrival[ticket] <= link.lastSelectedAt) tally.misordered++;
    link.lastRank = rank;
    link.lastSelectedAt = tickets.selectedAt[ticket];
    if (rank < NO_DEADLINE) stamps.served(port, Math.floor(rank));
    const slotsPerBit = this.slotsPerBit.get(queue);
    if (slotsPerBit) leastRank[lane] = Math.max(leastRank[lane], stamps.clock(port) - 1) + bits * slotsPerBit;
    link.deadlines.depart(ticket, slot);
    this.offer(lane);
  }

  private open(port: number): Link {
    const { first } = this.lanes;
    const random = this.queues.datapath.run.random(this.self, `permutation ${port}`);
    const deadlines = new DeadlineQueue(this.plan, this.stamps.datedKeys(port), random, (ticket) =>
      this.noteSelection(port, ticket),
    );
    const selected = new TicketQueues(deadlines.tickets, first[port + 1] - first[port]);
    return { deadlines, selected, lastRank: 0, lastSelectedAt: NONE };
  }

  /** A group's packets leave in order, so whichever of its stamps is selected stands for its next packet. */
  private noteSelection(port: number, ticket: number): number {
    const { datapath } = this.queues;
    const { deadlines, selected } = this.links[port]!;
    const lane = deadlines.tickets.lane.of[ticket];
    const place = this.lanes.placeOf(lane);
    const cell = this.firstUnselected[lane];
    if (--this.unselected[lane] > 0) this.firstUnselected[lane] = datapath.cells.next[cell];
    // A near stamp is selected after far ones, and when timed it still leaves before them.
    if (this.plan.timed) selected.pushByStamp(place, ticket);
    else selected.push(place, ticket);
    if (!this.joined[lane]) return 0;
    if (selected.head[place] === ticket) this.offer(lane);
    return (this.slotsPerCell[port] * datapath.bitsOf(cell)) / datapath.host.cell;
  }

  private offer(lane: number): void {
    const link = this.links[this.lanes.port[lane]]!;
    const place = this.lanes.placeOf(lane);
    if (link.selected.length[place] === 0) return this.leaving.remove(lane);
    const ticket = link.selected.head[place];
    this.leaving.put(lane, link.deadlines.tickets.leavesAt[ticket], this.rankOf(link, ticket));
  }

  private rankOf({ deadlines }: Link, ticket: number): number {
    const { stamp, lane } = deadlines.tickets;
    if (!deadlines.isDated(ticket)) return NO_DEADLINE + stamp[ticket];
    return Math.max(stamp[ticket], this.leastRank[lane.of[ticket]]);
  }
}

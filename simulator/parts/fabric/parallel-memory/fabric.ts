import { NONE, type IntegerList } from '../../../core/arrays.js';
import { Pool, type Column } from '../../../core/pool.js';
import { Queues } from '../../../core/queues.js';
import type { Random } from '../../../core/random.js';
import type { Instance } from '../../../description/instance.js';
import { Reservations } from '../reservations.js';
import type { Fabric, FabricSocket } from '../role.js';
import type { Bank, Placement } from './placement.js';
import { ShadowSwitch } from './shadow.js';
import { publishTally } from './tally.js';

/**
 * Gives each cell the departure slot that an output-queued switch would, one slot later, and has it placed.
 * A cell takes room in the egress buffer for as long as it would wait in that switch, whatever the fixed latency.
 */
export class ParallelMemoryFabric implements Fabric {
  held = 0;
  private readonly counts = { failures: 0, beyondHorizon: 0, reads: 0 };
  /** For each output: the departure slots that have been given out and not yet reached, with the queue charged. */
  private readonly bookings: Queues;
  private readonly tickets = new Pool();
  private readonly charged: Column = this.tickets.column();
  private readonly reservations: Reservations;
  private readonly asked: Int32Array;
  private readonly placement: Placement;
  private readonly shadow: ShadowSwitch;
  private readonly random: Random;

  constructor(
    self: Instance,
    private readonly socket: FabricSocket,
    { plan, memories }: Bank,
    private readonly horizon: number,
  ) {
    const { datapath, egressBuffer } = socket;
    const { host, run, cells } = datapath;
    const { meter } = run;
    const room = egressBuffer.capacity.map((capacity) => Math.min(capacity, horizon));
    const placement = (this.placement = plan.start(cells, memories, meter));
    const shadow = (this.shadow = new ShadowSwitch(cells, room, 1 + plan.delay(memories)));
    this.bookings = new Queues(this.tickets, host.ports);
    this.asked = new Int32Array(host.ports);
    this.reservations = new Reservations(datapath, egressBuffer.release.bind(egressBuffer));
    this.random = run.random(self);
    run.timeline?.levels(self, 'accesses', { noun: 'memory', count: memories }, (at) => placement.accessesOf(at));
    publishTally(self, datapath, memories, () => ({
      ...this.counts,
      judged: shadow.judged,
      misses: shadow.misses,
      compared: shadow.compared,
      slotsApart: shadow.slotsApart,
      accesses: placement.writes + this.counts.reads,
      peakAccesses: placement.peakAccesses,
      memoriesUsed: placement.memoriesUsed,
    }));
  }

  step(arrivals: IntegerList, crossed: IntegerList): void {
    const { datapath, egressBuffer } = this.socket;
    const { bookings, placement, shadow } = this;
    for (let cell = placement.beginSlot(); cell !== NONE; cell = datapath.cells.next[cell]) {
      shadow.sent(cell);
      crossed.push(cell);
      this.counts.reads++;
      this.held--;
    }
    // In port order, the low ports would always get the last places of a full buffer.
    if (egressBuffer.bounded || this.reachesHorizon(arrivals)) this.random.shuffle(arrivals.items, arrivals.length);
    for (let index = 0; index < arrivals.length; index++) this.store(arrivals.items[index]);
    placement.endSlot?.(this.fail);
    shadow.endSlot();
    for (let output = 0; output < bookings.count; output++) {
      if (bookings.length[output] === 0) continue;
      const ticket = bookings.pop(output);
      egressBuffer.release(output, this.charged.of[ticket]);
      this.tickets.release(ticket);
    }
  }

  restsUntil(): number {
    return this.held === 0 && this.bookings.total === 0 ? Infinity : 0;
  }

  rest(slots: number): void {
    this.placement.rest(slots);
    this.shadow.endSlot(slots);
  }

  private reachesHorizon({ items, length }: IntegerList): boolean {
    if (this.horizon === Infinity) return false;
    const { output } = this.socket.datapath.cells;
    this.asked.set(this.bookings.length);
    for (let index = 0; index < length; index++) if (++this.asked[output[items[index]]] > this.horizon) return true;
    return false;
  }

  private store(cell: number): void {
    const { datapath, egressBuffer } = this.socket;
    const output = datapath.cells.output[cell];
    const ahead = this.bookings.length[output];
    const queue = egressBuffer.queueOf(cell);
    if (!this.reservations.stillWanted(cell, queue, egressBuffer)) return;
    const inReach = ahead < this.horizon;
    if (inReach && !egressBuffer.admitAhead(cell, output, queue, ahead, this.reservations.hadPlace)) return;
    this.shadow.arrive(cell);
    if (!inReach) {
      this.counts.beyondHorizon += this.drop(cell);
    } else if (this.placement.place(cell, datapath.slot + ahead + 1) === NONE) {
      egressBuffer.release(output, queue);
      this.counts.failures += this.drop(cell);
    } else {
      this.reservations.keepRest(cell, queue, egressBuffer);
      const ticket = this.tickets.allocate(datapath.slot);
      this.charged.of[ticket] = queue;
      this.bookings.push(output, ticket);
      this.held++;
    }
  }

  /** Later cells have their departures already, so this one's slot stays empty. */
  private readonly fail = (cell: number): void => {
    this.held--;
    this.counts.failures += this.drop(cell);
  };

  private drop(cell: number): number {
    this.shadow.lost(cell);
    return this.socket.datapath.ledger.drop(cell);
  }
}

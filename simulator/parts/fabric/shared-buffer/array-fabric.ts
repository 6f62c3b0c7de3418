import { IntegerList, NONE } from '../../../core/arrays.js';
import type { Counter } from '../../../core/meter.js';
import type { Random } from '../../../core/random.js';
import type { Instance } from '../../../description/instance.js';
import { classesOf, Gate } from '../../admission/gate.js';
import type { AdmissionModel } from '../../admission/role.js';
import type { Datapath } from '../../switch/datapath.js';
import { slotsPerCell } from '../../switch/role.js';
import { Reservations } from '../reservations.js';
import type { Fabric } from '../role.js';
import { AccessCounts } from './access-counts.js';
import { AddressQueues } from '../address-queues.js';

export interface ArrayShape {
  modules: number;
  places: number;
  /** The writes, and the reads, that a module can do in a slot. */
  bandwidth: number;
  /** The most cells that one queue may hold. */
  queueLimit: number;
  /** Slots from the read to the egress. */
  latency: number;
  shuffles: boolean;
  /** The egress's scheduler chooses what is read, among a queue for each group. */
  scheduled: boolean;
  policy: AdmissionModel;
}

export const Loss = { full: 0, threshold: 1, queue_limit: 2, no_module: 3, bandwidth: 4 } as const;

/**
 * What the fabrics built from an array of memory modules have in common. In each slot the arrivals are admitted and
 * written, and then each output reads one cell, perhaps one that has just come.
 */
export abstract class ArrayFabric implements Fabric {
  protected readonly queues: AddressQueues;
  /** When each link can take its next cell, in slots. */
  protected readonly freeAt: Float64Array;
  private readonly slotsPerCell: Float64Array;
  private readonly gate: Gate;
  private readonly reservations: Reservations;
  private reserved = 0;
  protected readonly classes: Int32Array;
  /** On the side where cells contend for a module: the writes or the reads. */
  protected readonly accesses: AccessCounts;
  /** In the modules. */
  protected stored = 0;
  /** The cells that have been read, for each slot of the pipeline. */
  private readonly underWay: IntegerList[];
  private leaving: IntegerList;
  private cellsUnderWay = 0;
  private readonly random?: Random;
  private readonly lost = new Float64Array(Object.keys(Loss).length);
  private cellSlots = 0;
  private peak = 0;
  private cycles = 0;
  private mostCycles = 0;

  constructor(
    self: Instance,
    protected readonly datapath: Datapath,
    protected readonly shape: ArrayShape,
  ) {
    const { host, run } = datapath;
    const capacity = shape.modules * shape.places;
    this.queues = new AddressQueues(datapath, shape.scheduled);
    const owners = this.queues.byGroup?.protectedIn(new Float64Array(host.ports).fill(capacity)) ?? [];
    const inPool = owners.map(({ queue }) => ({ queue, pool: 0 }));
    this.gate = new Gate(shape.policy, Float64Array.of(capacity), [this.queues.count], inPool, shape.queueLimit);
    this.freeAt = new Float64Array(host.ports);
    this.slotsPerCell = slotsPerCell(host);
    this.reservations = new Reservations(datapath, (_, queue, places) => {
      this.gate.leave(0, queue, places);
      this.reserved -= places;
    });
    this.classes = classesOf(host);
    this.accesses = new AccessCounts(shape.modules, host.ports);
    this.underWay = Array.from({ length: shape.latency + 1 }, () => new IntegerList());
    this.leaving = this.underWay[0];
    this.random = shape.shuffles ? run.random(self) : undefined;
    this.publish(self);
  }

  get held(): number {
    return this.stored + this.cellsUnderWay;
  }

  step(arrivals: IntegerList, crossed: IntegerList): void {
    const { underWay, shape } = this;
    const { slot } = this.datapath;
    this.random?.shuffle(arrivals.items, arrivals.length);
    this.write(arrivals);
    if (this.stored > this.peak) this.peak = this.stored;
    const cellsMoved = this.stored;
    this.leaving = underWay[(slot + shape.latency) % underWay.length];
    if (this.stored > 0) this.read();
    const cycles = Math.max(this.accesses.endSlot(), Math.min(1, cellsMoved));
    this.cycles += cycles;
    if (cycles > this.mostCycles) this.mostCycles = cycles;
    this.cellSlots += this.stored;
    const due = underWay[slot % underWay.length];
    for (let index = 0; index < due.length; index++) crossed.push(due.items[index]);
    this.cellsUnderWay -= due.length;
    due.clear();
  }

  protected abstract write(arrivals: IntegerList): void;

  protected abstract read(): void;

  protected isFree(output: number): boolean {
    return this.freeAt[output] < this.datapath.slot + 1;
  }

  protected bookLink(output: number): void {
    this.freeAt[output] = Math.max(this.freeAt[output], this.datapath.slot) + this.slotsPerCell[output];
  }

  /** Counts the cell into its queue, with the rest of its packet, or drops it. */
  protected admit(cell: number): boolean {
    const { gate, reservations } = this;
    const queue = this.queues.queueOf(cell);
    const kept = reservations.redeem(cell, queue);
    if (this.datapath.ledger.dropsFragment(cell)) return false;
    let following = reservations.following(cell);
    let cause = kept ? NONE : this.refusal(cell, queue, 1 + following);
    // A packet that is too long for an empty queue may still pass through it, cell by cell.
    if (cause !== NONE && following > 0 && gate.lengthOf(queue) === 0) {
      following = 0;
      cause = this.refusal(cell, queue, 1);
    }
    if (cause !== NONE) return this.drop(cell, cause);
    if (following > 0) reservations.keep(cell, queue, following);
    gate.enter(0, queue, 1 + following);
    this.reserved += following;
    this.stored++;
    return true;
  }

  /** Why the queue cannot have that many places, or `NONE`. */
  private refusal(cell: number, queue: number, places: number): number {
    const { gate, shape } = this;
    const taken = this.stored + this.reserved;
    if (taken + places > shape.modules * shape.places) return Loss.full;
    if (gate.lengthOf(queue) + places > shape.queueLimit) return Loss.queue_limit;
    const trafficClass = this.classes[this.datapath.cells.group[cell]];
    const passes = gate.hasRoom(0, queue, places, taken) && gate.permits(0, queue, places, taken, trafficClass);
    return passes ? NONE : Loss.threshold;
  }

  /** Drops a cell that had been admitted. */
  protected evict(cell: number, cause: number): void {
    this.vacate(cell);
    this.drop(cell, cause);
  }

  /** Sends a cell that has been read on its way. */
  protected send(cell: number): void {
    this.vacate(cell);
    this.leaving.push(cell);
    this.cellsUnderWay++;
  }

  /** Reads the cell if the module has an access left in this slot. Otherwise the cell is lost, not delayed. */
  protected contendToRead(cell: number, module: number): void {
    this.bookLink(this.datapath.cells.output[cell]);
    if (this.accesses.add(module) <= this.shape.bandwidth) this.send(cell);
    else this.evict(cell, Loss.bandwidth);
  }

  private drop(cell: number, cause: number): false {
    this.lost[cause] += this.datapath.ledger.drop(cell);
    return false;
  }

  private vacate(cell: number): void {
    this.gate.leave(0, this.queues.queueOf(cell), 1);
    this.stored--;
  }

  private publish(self: Instance): void {
    const { run, ledger } = this.datapath;
    const { meter } = run;
    const slots: Counter = () => this.datapath.slot;
    for (const [name, cause] of Object.entries(Loss)) {
      meter.share(self, `${name}_loss`, () => this.lost[cause], ledger.totalOffered);
    }
    meter.ratio(self, 'occupancy', () => this.cellSlots, slots);
    meter.ratio(self, 'memory_cycles', () => this.cycles, slots);
    meter.peak(self, 'peak', () => {
      const { peak } = this;
      this.peak = this.stored;
      return peak;
    });
    meter.peak(self, 'memory_cycles_max', () => {
      const { mostCycles } = this;
      this.mostCycles = 0;
      return mostCycles;
    });
    this.accesses.publish(meter, self, '');
  }
}

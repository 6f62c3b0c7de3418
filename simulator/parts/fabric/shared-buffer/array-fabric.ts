import { IntegerList } from '../../../core/arrays.js';
import type { Counter } from '../../../core/meter.js';
import type { Random } from '../../../core/random.js';
import type { Instance } from '../../../description/instance.js';
import { classesOf, Gate } from '../../admission/gate.js';
import type { AdmissionModel } from '../../admission/role.js';
import type { Datapath } from '../../switch/datapath.js';
import type { Fabric } from '../role.js';
import { AccessCounts } from './access-counts.js';

export interface ArrayShape {
  modules: number;
  places: number;
  /** The writes, and the reads, that a module can do in a slot. */
  bandwidth: number;
  /** The most cells that one output may have waiting. */
  queueLimit: number;
  /** Slots from the read to the egress. */
  latency: number;
  shuffles: boolean;
  policy: AdmissionModel;
}

export const Loss = { full: 0, threshold: 1, queue_limit: 2, no_module: 3, bandwidth: 4, fragment: 5 } as const;

/**
 * What the fabrics built from an array of memory modules have in common. In each slot the arrivals are admitted and
 * written, and then each output reads one cell, perhaps one that has just come.
 */
export abstract class ArrayFabric implements Fabric {
  protected readonly gate: Gate;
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
    this.gate = new Gate(shape.policy, Float64Array.of(shape.modules * shape.places), [host.ports]);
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

  /** Counts the cell into its output's queue, or drops it. */
  protected admit(cell: number): boolean {
    const { gate, shape, stored } = this;
    const { cells, packets } = this.datapath;
    const output = cells.output[cell];
    if (packets?.isDamaged(cell)) return this.drop(cell, Loss.fragment);
    if (stored === shape.modules * shape.places) return this.drop(cell, Loss.full);
    if (gate.lengthOf(output) >= shape.queueLimit) return this.drop(cell, Loss.queue_limit);
    if (!gate.hasRoom(0, output, 1, stored) || !gate.permits(0, output, 1, stored, this.classes[cells.group[cell]]))
      return this.drop(cell, Loss.threshold);
    gate.enter(0, output, 1);
    this.stored++;
    return true;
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
    if (this.accesses.add(module) <= this.shape.bandwidth) this.send(cell);
    else this.evict(cell, Loss.bandwidth);
  }

  protected drop(cell: number, cause: number): false {
    this.lost[cause] += this.datapath.ledger.drop(cell);
    return false;
  }

  private vacate(cell: number): void {
    this.gate.leave(0, this.datapath.cells.output[cell], 1);
    this.stored--;
  }

  private publish(self: Instance): void {
    const { run, ledger, packets } = this.datapath;
    const { meter } = run;
    const slots: Counter = () => this.datapath.slot;
    for (const [name, cause] of Object.entries(Loss)) {
      if (cause !== Loss.fragment || packets)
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

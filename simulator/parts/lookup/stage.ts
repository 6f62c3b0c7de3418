import { IntegerList } from '../../core/arrays.js';
import type { Column } from '../../core/pool.js';
import { Queues } from '../../core/queues.js';
import type { Random } from '../../core/random.js';
import { roundUp } from '../../description/compare.js';
import type { Instance } from '../../description/instance.js';
import type { Memory, MemoryClient, MemoryModel } from '../memory/role.js';
import type { Datapath } from '../switch/datapath.js';

export interface LookupShape {
  memory: MemoryModel;
  accesses: number;
  /** Seconds that each cell spends in pipelines, outside the memory. */
  overhead: number;
}

/** Slots are compared modulo this, so that one fits a 32-bit column however long the run. */
const SLOT_MODULUS = 2 ** 32;

/**
 * Makes each cell's accesses one after another. A cell is admitted once or dropped, and keeps its place to the end.
 * Accesses finish in any order, so cells then wait for those ahead of them from the same ingress.
 */
export class LookupStage implements MemoryClient {
  private readonly memory: Memory;
  private readonly random: Random;
  private readonly byIngress: Queues;
  private readonly accessesLeft: Column;
  private readonly readySlot: Column;
  private readonly released = new IntegerList();
  private dropped = 0;
  private passed = 0;
  private slotsWaited = 0;

  constructor(
    self: Instance,
    private readonly shape: LookupShape,
    private readonly datapath: Datapath,
  ) {
    const { run, cells, host, ledger } = datapath;
    this.memory = shape.memory.start(run, this);
    this.random = run.random(self);
    this.byIngress = new Queues(cells, host.ports);
    this.accessesLeft = cells.column();
    this.readySlot = cells.column();
    run.meter.share(self, 'loss', () => this.dropped, ledger.totalOffered);
    run.meter.ratio(
      self,
      'delay',
      () => this.slotsWaited * host.slot,
      () => this.passed,
    );
  }

  get held(): number {
    return this.byIngress.total;
  }

  /** Takes the arrivals of this slot, and returns the cells that go on: at most one for each ingress, in port order. */
  step(arrivals: IntegerList): IntegerList {
    const { slot, host } = this.datapath;
    this.memory.advanceTo(slot * host.slot);
    // In port order, the low ports would always get the last places of a full memory.
    this.random.shuffle(arrivals.items, arrivals.length);
    for (let index = 0; index < arrivals.length; index++) this.admit(arrivals.items[index]);
    return this.release();
  }

  completed(cell: number): void {
    if (--this.accessesLeft.of[cell] === 0) {
      const ready = roundUp((this.memory.now + this.shape.overhead) / this.datapath.host.slot);
      this.readySlot.of[cell] = ready % SLOT_MODULUS;
    } else if (!this.access(cell)) {
      throw new Error('a memory refused the place that a completed access had just freed');
    }
  }

  private admit(cell: number): void {
    if (this.access(cell)) {
      this.accessesLeft.of[cell] = this.shape.accesses;
      this.byIngress.push(this.datapath.cells.input[cell], cell);
    } else {
      this.dropped++;
      this.datapath.ledger.drop(cell);
    }
  }

  /** The keys are hashed, so addresses are uniform. */
  private access(cell: number): boolean {
    return this.memory.request(cell, this.random.bits() >>> 2);
  }

  private release(): IntegerList {
    const { byIngress, released } = this;
    const { slot, cells } = this.datapath;
    released.clear();
    for (let input = 0; input < byIngress.count; input++) {
      if (byIngress.length[input] === 0) continue;
      const cell = byIngress.head[input];
      if (this.accessesLeft.of[cell] > 0 || ((slot - this.readySlot.of[cell]) | 0) < 0) continue;
      released.push(byIngress.pop(input));
      this.passed++;
      this.slotsWaited += slot - cells.arrival[cell];
    }
    return released;
  }
}

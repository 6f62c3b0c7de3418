import { IntegerList, NONE } from '../../core/arrays.js';
import type { Column } from '../../core/pool.js';
import { Queues } from '../../core/queues.js';
import type { Random } from '../../core/random.js';
import { roundUp } from '../../description/compare.js';
import type { Instance } from '../../description/instance.js';
import type { Memory, MemoryClient, MemoryModel } from '../memory/role.js';
import type { Datapath } from '../switch/datapath.js';
import { shufflePorts } from '../switch/fair-order.js';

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
  readonly waits = false;
  held = 0;
  private readonly memory: Memory;
  private readonly random: Random;
  /** An ingress may bring, and pass on, several cells in a slot. */
  private readonly inBursts: boolean;
  private readonly byIngress: Queues;
  private readonly accessesLeft: Column;
  private readonly readySlot: Column;
  private readonly released = new IntegerList();
  /** Admitted cells whose next access the memory has refused. No new cell gets in before them. */
  private readonly stalled = new IntegerList();
  private dropped = 0;
  private accessed = 0;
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
    this.inBursts = !!datapath.cargo.packets || (!!datapath.cargo.multicast && !datapath.fanout);
    this.byIngress = new Queues(cells, host.ports);
    this.accessesLeft = cells.column();
    this.readySlot = cells.column();
    run.meter.share(self, 'loss', () => this.dropped, ledger.totalOffered);
    const possible = (): number => datapath.slot * host.slot * shape.memory.ceiling;
    run.meter.ratio(self, 'utilization', () => this.accessed, possible);
    run.meter.ratio(
      self,
      'delay',
      () => this.slotsWaited * host.slot,
      () => this.passed,
    );
  }

  /** Takes the arrivals of this slot, and returns the cells that go on, in port order. */
  step(arrivals: IntegerList): IntegerList {
    const { slot, host } = this.datapath;
    this.memory.advanceTo(slot * host.slot);
    this.resume();
    // In port order, the low ports would always get the last places of a full memory.
    shufflePorts(arrivals, this.datapath.cells.input, this.random);
    this.admitAll(arrivals);
    return this.release();
  }

  completed(cell: number): void {
    this.accessed++;
    if (--this.accessesLeft.of[cell] === 0) {
      const ready = roundUp((this.memory.now + this.shape.overhead) / this.datapath.host.slot);
      this.readySlot.of[cell] = ready % SLOT_MODULUS;
    } else {
      this.stalled.push(cell);
    }
    this.resume();
  }

  private resume(): void {
    const { stalled } = this;
    while (stalled.length > 0 && this.access(stalled.items[stalled.length - 1])) stalled.length--;
  }

  private admitAll({ items, length }: IntegerList): void {
    const { cells, packets } = this.datapath;
    let previousInput = NONE;
    let admitted = false;
    for (let index = 0; index < length; index++) {
      const cell = items[index];
      // One lookup serves all the cells of a packet, or all the copies of a cell.
      const leads = packets ? packets.leads(cell) : cells.input[cell] !== previousInput;
      previousInput = cells.input[cell];
      admitted = this.admit(cell, leads, admitted);
    }
  }

  private admit(cell: number, leads: boolean, leaderAdmitted: boolean): boolean {
    const admitted = leads ? this.stalled.length === 0 && this.access(cell) : leaderAdmitted;
    if (admitted) {
      this.accessesLeft.of[cell] = leads ? this.shape.accesses : 0;
      this.readySlot.of[cell] = this.datapath.slot % SLOT_MODULUS;
      this.held += this.datapath.countOf(cell);
      this.byIngress.push(this.datapath.cells.input[cell], cell);
    } else {
      this.dropped += this.datapath.ledger.drop(cell);
    }
    return admitted;
  }

  /** The keys are hashed, so addresses are uniform. */
  private access(cell: number): boolean {
    const { cells, host } = this.datapath;
    return this.memory.request(cell, this.random.bits() >>> 2, false, host.groups.at(cells.group[cell])?.class ?? NONE);
  }

  private release(): IntegerList {
    const { byIngress, released, datapath } = this;
    const { slot, cells } = datapath;
    released.clear();
    for (let input = 0; input < byIngress.count; input++) {
      while (byIngress.length[input] > 0) {
        const cell = byIngress.head[input];
        if (this.accessesLeft.of[cell] > 0 || ((slot - this.readySlot.of[cell]) | 0) < 0) break;
        const count = datapath.countOf(cell);
        released.push(byIngress.pop(input));
        this.held -= count;
        this.passed += count;
        this.slotsWaited += count * (slot - cells.arrival[cell]);
        if (!this.inBursts) break;
      }
    }
    return released;
  }
}

import { NONE } from '../../../core/arrays.js';
import type { Column } from '../../../core/pool.js';
import { Queues } from '../../../core/queues.js';
import type { Account, Run, Simulation } from '../../../description/testbed.js';
import type { Traffic } from '../../traffic/role.js';
import { cycleBudget } from './budget.js';
import { Cause, CellLog } from './cell-log.js';
import { CreditForwarder } from './credit-forwarder.js';
import type { Engine } from './engine.js';
import { ProgramRunner, RandomInstructions, Segmenter } from './exercises.js';
import { Forwarder } from './forwarder.js';
import { InputLinks } from './input-links.js';
import type { Master } from './master.js';
import { publishEngine } from './metrics.js';
import { clockOf, flowControlOf, type Muqpro } from './properties.js';
import { EndBitReassembler, PacketQueueReassembler } from './reassemblers.js';
import { startEngine } from './variants.js';

type MasterClass = new (self: Muqpro, run: Run, engine: Engine, log: CellLog) => Master;

function masterOf({ values }: Muqpro): MasterClass {
  switch (values.workload) {
    case 'program':
      return ProgramRunner;
    case 'random_instructions':
      return RandomInstructions;
    case 'segmentation':
      return Segmenter;
    case 'reassembly':
      return values.packet_marking === 'end_bit' ? EndBitReassembler : PacketQueueReassembler;
    default:
      return flowControlOf(values) === 'two_level' ? CreditForwarder : Forwarder;
  }
}

/** The manager with its links and its master. A tick is one cell time of a link. */
export class Board implements Simulation {
  readonly engine: Engine;
  readonly log: CellLog;
  readonly master: Master;
  private readonly links: InputLinks;
  /** The cells of all inputs, in order of arrival. */
  private readonly entry: Queues;
  private readonly input: Column;
  private readonly waitingAt: Int32Array;
  private readonly cellCycles: number;
  /** The cycle of the latest event. */
  private now = 0;

  constructor(
    private readonly self: Muqpro,
    run: Run,
    traffic: Traffic[],
    private readonly remarks: string[],
  ) {
    const { values } = self;
    // The routine keeps its packets in a second set, however many the design has.
    this.engine = values.workload === 'segmentation' ? startEngine(values, 2) : startEngine(values);
    this.log = new CellLog(self);
    this.master = new (masterOf(self))(self, run, this.engine, this.log);
    this.links = new InputLinks(self, run, traffic, this.log);
    this.entry = new Queues(this.log.cells, 1);
    this.input = this.log.cells.column();
    this.waitingAt = new Int32Array(values.inputs);
    this.cellCycles = cycleBudget(values);
    const seconds = (): number => this.now / clockOf(values);
    this.log.publish(run, seconds);
    publishEngine(self, run, this.engine, seconds, () => this.log.cellsTaken);
  }

  advanceTo(tick: number): void {
    const { engine, master, links, entry } = this;
    const end = tick * this.cellCycles;
    for (;;) {
      const due = master.dueAt?.() ?? Infinity;
      const next = Math.max(engine.readyAt, this.now, entry.total > 0 || master.hasChore ? 0 : due);
      const arrives = links.due;
      if (Math.min(next, arrives) >= end) break;
      engine.now = this.now = Math.min(next, arrives);
      if (arrives <= next) this.arrive(links.step());
      else if (due <= next) master.work!();
      else if (entry.total > 0) this.receive(entry.pop(0));
      else master.chore!();
    }
    this.now = end;
  }

  account(): Account {
    return this.log.account();
  }

  backlogs(): Record<string, number> {
    return { 'the inputs': this.entry.total, "the manager's queues": this.log.cells.held - this.entry.total };
  }

  finish(): string[] {
    return this.remarks;
  }

  private arrive(cell: number): void {
    if (cell === NONE) return;
    const { log, waitingAt } = this;
    const { input } = this.links;
    let overruns = waitingAt[input] >= this.self.values.entry_queue.value;
    if (this.master.needsWholePackets) {
      const packet = log.packet.of[cell];
      if (log.leads(cell)) log.refused.of[packet] = Number(overruns);
      overruns = log.refused.of[packet] === 1;
    }
    if (overruns) return log.drop(cell, Cause.overrun);
    this.input.of[cell] = input;
    if (this.takesEntry(cell)) waitingAt[input]++;
    this.entry.push(0, cell);
  }

  private takesEntry(cell: number): boolean {
    return !this.master.needsWholePackets || this.log.leads(cell);
  }

  private receive(cell: number): void {
    if (this.takesEntry(cell)) this.waitingAt[this.input.of[cell]]--;
    this.master.receive(cell);
  }
}

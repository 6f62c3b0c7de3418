import { Fullest } from '../../../../core/fullest.js';
import { Pool } from '../../../../core/pool.js';
import { Queues } from '../../../../core/queues.js';
import type { Metric } from '../../../../description/kind.js';
import { ENTRY_DEPTH } from '../../clocked.js';
import { ADDRESS_SPACE, type Memory, type MemoryClient, type MemorySocket } from '../../role.js';

export interface Access {
  writes: boolean;
  /** The flow's record in that table, or without it the cell's place in the flow's data. */
  table?: number;
}

/** The accesses of a cell. Those of one step are made together, once the step before has finished. */
export interface Script {
  flows: number;
  steps: readonly (readonly Access[])[];
  /** The cell waits in SRAM until this many steps have finished. */
  stepsInSram: number;
}

export const workloadMetrics: Record<string, Metric> = {
  throughput: { dimension: 'rate', doc: 'The data of the cells whose accesses are all done.' },
  delay: { dimension: 'time', doc: "The mean time from a cell's arrival to its last reply.", followsBacklog: true },
  loss: { dimension: 'share', doc: 'The share of cells that were refused because accesses were backed up.' },
  peak_fifo: { dimension: 'size', doc: 'The most data that waited in SRAM until it was written.' },
};

const TABLES = 2;

/** Runs a script for each cell on a memory. A cell is refused while accesses of earlier ones are backed up. */
export class Workload implements Memory {
  private readonly memory: Memory;
  private readonly client: MemoryClient;
  private readonly cells = new Pool();
  private readonly tag = this.cells.column();
  private readonly flow = this.cells.column();
  private readonly place = this.cells.column();
  private readonly step = this.cells.column();
  private readonly unanswered = this.cells.column();
  /** The cells whose step the memory has not taken yet, and how much of the first one's it has. */
  private readonly waiting = new Queues(this.cells, 1);
  private taken = 0;
  /** Each flow's data is a ring, with its tail pointer in SRAM. */
  private readonly tails: Int32Array;
  private readonly ring: number;
  private readonly inSram = new Int32Array(1);
  private readonly fullest = new Fullest(this.inSram);
  private offered = 0;
  private refused = 0;
  private finished = 0;
  private secondsInside = 0;

  constructor(
    { self, model, run, client }: MemorySocket,
    private readonly script: Script,
  ) {
    this.client = client;
    this.memory = model.start(run, { waits: true, completed: (cell) => this.answered(cell) });
    this.tails = new Int32Array(script.flows);
    const space = Math.min(ADDRESS_SPACE, (model.size ?? Infinity) / model.width);
    this.ring = Math.max(1, Math.floor(space / script.flows) - TABLES);
    const { meter } = run;
    meter.ratio(
      self,
      'throughput',
      () => this.finished * model.width,
      () => this.now,
    );
    meter.ratio(
      self,
      'delay',
      () => this.secondsInside,
      () => this.finished,
    );
    meter.share(
      self,
      'loss',
      () => this.refused,
      () => this.offered,
    );
    meter.peak(self, 'peak_fifo', () => this.fullest.take() * model.width);
  }

  get now(): number {
    return this.memory.now;
  }

  get held(): number {
    return this.cells.held;
  }

  advanceTo(seconds: number): void {
    this.memory.advanceTo(seconds);
  }

  request(tag: number, address: number): boolean {
    this.issue();
    const full = this.waiting.total >= ENTRY_DEPTH;
    if (full && this.client.waits) return false;
    this.offered++;
    if (full) {
      this.refused++;
      return false;
    }
    const cell = this.cells.allocate(this.now);
    const flow = address % this.script.flows;
    this.tag.of[cell] = tag;
    this.flow.of[cell] = flow;
    this.place.of[cell] = this.tails[flow];
    this.tails[flow] = (this.tails[flow] + 1) % this.ring;
    this.inSram[0]++;
    this.fullest.note(0);
    this.enter(cell, 0);
    this.issue();
    return true;
  }

  private enter(cell: number, step: number): void {
    if (step === this.script.stepsInSram) this.inSram[0]--;
    if (step < this.script.steps.length) {
      this.step.of[cell] = step;
      this.unanswered.of[cell] = this.script.steps[step].length;
      this.waiting.push(0, cell);
      return;
    }
    this.finished++;
    this.secondsInside += this.now - this.cells.arrival[cell];
    this.cells.release(cell);
    this.client.completed(this.tag.of[cell]);
  }

  private answered(cell: number): void {
    if (--this.unanswered.of[cell] === 0) this.enter(cell, this.step.of[cell] + 1);
    this.issue();
  }

  private issue(): void {
    const { waiting } = this;
    while (waiting.total > 0) {
      const cell = waiting.head[0];
      const accesses = this.script.steps[this.step.of[cell]];
      for (; this.taken < accesses.length; this.taken++) {
        const { writes, table = TABLES + this.place.of[cell] } = accesses[this.taken];
        if (!this.memory.request(cell, this.flow.of[cell] * (this.ring + TABLES) + table, writes, 0)) return;
      }
      this.taken = 0;
      waiting.pop(0);
    }
  }
}

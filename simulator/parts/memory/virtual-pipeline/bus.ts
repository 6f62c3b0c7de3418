import { NONE } from '../../../core/arrays.js';
import { Pool } from '../../../core/pool.js';
import { Queues } from '../../../core/queues.js';
import { roundUp } from '../../../description/compare.js';
import type { Plan } from './plan.js';

/** Bus cycles are counted in these parts. It makes ratios of three decimals exact, and fractions such as 4/3. */
const PARTS = 18_018_000;

/** The memory bus, with its own clock. Each of its cycles may start an access in one idle bank. */
export abstract class Bus {
  /** The bus cycles that have passed. */
  cycle = 0;
  protected readonly busyUntil: Float64Array;
  private readonly partsPerCycle: number;
  private parts = 0;

  /** `waiting` has the length of each bank's queue. */
  constructor(
    protected readonly plan: Plan,
    protected readonly waiting: Int32Array,
  ) {
    this.busyUntil = new Float64Array(plan.banks);
    this.partsPerCycle = roundUp(plan.busRatio * PARTS);
  }

  /** The bank that this bus cycle goes to, or `NONE`. */
  abstract grant(): number;

  /** Told of each access that joins a queue. */
  abstract queued(bank: number): void;

  /** Moves on by one interface cycle, and returns the bus cycles in it. The caller counts them off in `cycle`. */
  tick(): number {
    const parts = this.parts + this.partsPerCycle;
    const cycles = (parts / PARTS) | 0;
    this.parts = parts - cycles * PARTS;
    return cycles;
  }

  /** Lets that many interface cycles pass, in which no bank had work. */
  skip(cycles: number): void {
    const parts = this.parts + (cycles % PARTS) * this.partsPerCycle;
    this.cycle += Math.floor(cycles / PARTS) * this.partsPerCycle + Math.floor(parts / PARTS);
    this.parts = parts % PARTS;
  }

  isIdle(bank: number): boolean {
    return this.busyUntil[bank] <= this.cycle;
  }

  /** Starts an access, and returns the bus cycle at which its data is there. */
  occupy(bank: number): number {
    return (this.busyUntil[bank] = this.cycle + this.plan.bankLatency);
  }

  clear(): void {
    this.busyUntil.fill(0);
  }
}

export class RoundRobinBus extends Bus {
  private turn = 0;

  grant(): number {
    const bank = this.turn;
    this.turn = bank + 1 === this.plan.banks ? 0 : bank + 1;
    return this.waiting[bank] > 0 && this.isIdle(bank) ? bank : NONE;
  }

  queued(): void {}

  override skip(cycles: number): void {
    super.skip(cycles);
    this.turn = this.cycle % this.plan.banks;
  }
}

const [READY, BUSY] = [0, 1];

function handlesFor(banks: number): Pool {
  const pool = new Pool();
  while (pool.held < banks) pool.allocate(0);
  return pool;
}

export class WorkConservingBus extends Bus {
  /** Its handles are the banks. All accesses take equally long, so the busy ones finish in order. */
  private readonly lines = new Queues(handlesFor(this.plan.banks), 2);
  private readonly inLine = new Uint8Array(this.plan.banks);

  grant(): number {
    const { lines } = this;
    while (lines.length[BUSY] > 0 && this.isIdle(lines.head[BUSY])) {
      const finished = lines.pop(BUSY);
      if (this.waiting[finished] > 0) lines.push(READY, finished);
      else this.inLine[finished] = 0;
    }
    if (lines.length[READY] === 0) return NONE;
    const bank = lines.pop(READY);
    lines.push(BUSY, bank);
    return bank;
  }

  queued(bank: number): void {
    if (this.inLine[bank]) return;
    this.inLine[bank] = 1;
    this.lines.push(READY, bank);
  }

  override clear(): void {
    super.clear();
    this.inLine.fill(0);
    for (const line of [READY, BUSY]) while (this.lines.length[line] > 0) this.lines.pop(line);
  }
}

import { NONE } from '../../core/arrays.js';
import { distributionOf } from '../../core/discrete-distribution.js';
import type { Random } from '../../core/random.js';
import { wholePart } from '../../description/compare.js';
import type { Spread } from '../pattern/role.js';
import type { ArrivalProcess, Traffic } from './role.js';

export interface Timing {
  load: number;
  slotted: boolean;
  /** Ticks that one item takes at load 1. More than 1 on a slow port. */
  ticksPerItem: number;
  /** Seconds in a tick. */
  tick: number;
}

/** The items that a source draws at a time. Slow ones come in thousands, and would never use most of a long block. */
const blockFor = (load: number): number => (load < 1 / 256 ? 4 : 64);

const SILENCE: ArrivalProcess = { first: () => Infinity, fill: () => {} };

/** One running source: when its next item is due, and where that goes. */
export class Source {
  /** In ticks. Infinity once it has stopped. */
  due: number;
  /** The items that are drawn ahead are those from here on in `gaps` and `targets`. */
  position: number;
  /** The place in the spread's `order` at which the next block starts. */
  private followed = 0;
  readonly gaps: Float64Array;
  readonly targets: Int32Array;
  private readonly sameTarget: Uint8Array;
  private readonly classes?: { shares: readonly number[]; drawn: Int32Array };
  readonly process: ArrivalProcess;
  /** For multicast: the set of ports that each target stands for. */
  readonly sets?: readonly number[];
  readonly ticksPerItem: number;
  readonly stop: number;

  /** `spread` may be one fixed target. */
  constructor(
    traffic: Traffic,
    private readonly random: Random,
    { load, slotted, ticksPerItem, tick }: Timing,
    private readonly spread: Spread | number,
    readonly group = NONE,
  ) {
    const ticks = (seconds: number): number => (slotted ? wholePart(seconds / tick) : seconds / tick);
    const block = (this.position = blockFor(load));
    this.gaps = new Float64Array(block);
    this.targets = new Int32Array(block);
    this.sameTarget = new Uint8Array(block);
    this.process = load > 0 ? traffic.process(random, load, slotted) : SILENCE;
    this.classes = traffic.classShares && { shares: traffic.classShares, drawn: new Int32Array(block) };
    this.ticksPerItem = ticksPerItem;
    this.stop = ticks(traffic.stop);
    this.due = -Infinity;
    this.skipTo(ticks(traffic.start) + this.process.first() * ticksPerItem);
    if (typeof spread === 'number') this.targets.fill(spread);
    else this.sets = spread.sets;
  }

  /** Returns the target of the item that is due, and times the next. */
  emit(): number {
    this.drawAhead();
    const position = this.position++;
    this.due += this.gaps[position] * this.ticksPerItem;
    if (this.due >= this.stop) this.due = Infinity;
    return this.targets[position];
  }

  drawAhead(): void {
    if (this.position === this.gaps.length) this.refill();
  }

  /** The class of the item that was last emitted, or `NONE` if the traffic draws none. */
  get emittedClass(): number {
    return this.classes === undefined ? NONE : this.classes.drawn[this.position - 1];
  }

  /** Gives up the items that were due before then. */
  skipTo(tick: number): void {
    if (this.due < tick) this.due = tick < this.stop ? tick : Infinity;
  }

  private refill(): void {
    const { sameTarget, spread, classes } = this;
    const continues = sameTarget[sameTarget.length - 1] !== 0;
    this.position = 0;
    this.process.fill(this.gaps, sameTarget);
    if (typeof spread !== 'number') {
      if (spread.order !== undefined) this.follow(spread.order);
      else this.drawByBurst(this.targets, spread.shares, spread.shift, continues);
    }
    if (classes !== undefined) this.drawByBurst(classes.drawn, classes.shares, 0, continues);
  }

  private follow(order: readonly number[]): void {
    const { length } = this.targets;
    for (let index = 0; index < length; index++) this.targets[index] = order[(this.followed + index) % order.length];
    this.followed = (this.followed + length) % order.length;
  }

  /** `continues` says that the first item belongs to the last burst of the block before. */
  private drawByBurst(drawn: Int32Array, shares: Spread['shares'], shift: number, continues: boolean): void {
    const { sameTarget } = this;
    const carried = drawn[drawn.length - 1];
    distributionOf(shares).fill(drawn, this.random, shift);
    if (continues) drawn[0] = carried;
    if (!sameTarget.includes(1)) return;
    for (let index = 1; index < drawn.length; index++) if (sameTarget[index - 1]) drawn[index] = drawn[index - 1];
  }
}

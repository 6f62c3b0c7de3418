import { NONE } from '../../core/arrays.js';
import { DiscreteDistribution } from '../../core/discrete-distribution.js';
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

const SILENCE: ArrivalProcess = { first: () => Infinity, gap: () => Infinity, continuesBurst: false };

const distributions = new WeakMap<Spread['shares'], DiscreteDistribution>();

function distributionOf(shares: Spread['shares']): DiscreteDistribution {
  if (!distributions.has(shares)) distributions.set(shares, new DiscreteDistribution(shares));
  return distributions.get(shares)!;
}

/** One running source: when its next item is due, and where that goes. */
export class Source {
  /** In ticks. Infinity once it has stopped. */
  due: number;
  private target: number;
  private readonly process: ArrivalProcess;
  private readonly ticksPerItem: number;
  private readonly stop: number;
  private readonly distribution?: DiscreteDistribution;
  private readonly shift: number = 0;
  private readonly targets: number = 0;

  /** `spread` may be one fixed target. */
  constructor(
    traffic: Traffic,
    private readonly random: Random,
    { load, slotted, ticksPerItem, tick }: Timing,
    spread: Spread | number,
    readonly group = NONE,
  ) {
    const ticks = (seconds: number): number => (slotted ? wholePart(seconds / tick) : seconds / tick);
    this.process = load > 0 ? traffic.process(random, load, slotted) : SILENCE;
    this.ticksPerItem = ticksPerItem;
    this.stop = ticks(traffic.stop);
    const first = ticks(traffic.start) + this.process.first() * ticksPerItem;
    this.due = first < this.stop ? first : Infinity;
    if (typeof spread === 'number') {
      this.target = spread;
    } else {
      this.distribution = distributionOf(spread.shares);
      this.targets = spread.shares.length;
      this.shift = spread.shift % this.targets;
      this.target = this.drawTarget(this.distribution);
    }
  }

  /** Returns the target of the item that is due and times the next, skipping what was due before `notBefore`. */
  emit(notBefore: number): number {
    const { target, process } = this;
    const next = (this.due > notBefore ? this.due : notBefore) + process.gap() * this.ticksPerItem;
    this.due = next < this.stop ? next : Infinity;
    if (this.distribution !== undefined && !process.continuesBurst) this.target = this.drawTarget(this.distribution);
    return target;
  }

  private drawTarget(distribution: DiscreteDistribution): number {
    const target = distribution.draw(this.random) + this.shift;
    return target < this.targets ? target : target - this.targets;
  }
}

import type { Counter, Meter } from '../core/meter.js';
import type { Simulation, Testbed } from '../description/testbed.js';

/** A run over time, the warm-up included. Every list has one value for each of `times`. */
export interface History {
  /** What is counted: "cells" or "requests". */
  item: string;
  /** The end of each interval, in seconds. */
  times: number[];
  /** By place: what waits there at that moment. Places that are always empty are left out. */
  backlogs: Record<string, number[]>;
  /** Items in a second over the interval: `offered`, `delivered` and, if any were, `dropped`. */
  flow: Record<string, number[]>;
  /** In bit/s over the interval, for the first groups that sent anything. */
  rates: Record<string, number[]>;
}

interface Sample {
  tick: number;
  backlogs: Record<string, number>;
  flow: Record<string, number>;
  bits: Record<string, number>;
}

const INTERVALS = 64;
/** A run that is longer than `INTERVALS` of these starts with short intervals, so that it has something to show soon. */
const LONGEST_FIRST_INTERVAL = 4096;
const MOST_GROUPS_READ = 64;
const MOST_GROUPS = 8;

const rounded = (value: number): number => Number(value.toPrecision(6));

/** Samples a run at even intervals. Whenever there are too many, every two become one. */
export class HistoryLog {
  private samples: Sample[] = [];
  private interval: number;
  private readonly senders: [string, Counter][];

  constructor(
    private readonly testbed: Testbed,
    private readonly simulation: Simulation,
    meter: Meter,
    private readonly length: number,
  ) {
    this.interval = Math.max(testbed.slotted ? 1 : 0, length / INTERVALS);
    while (this.interval > LONGEST_FIRST_INTERVAL) this.interval /= 2;
    this.senders = meter.totalsOf('rate').slice(0, MOST_GROUPS_READ);
    this.sample(0);
  }

  /** The tick of the next sample. */
  get due(): number {
    const tick = this.samples.length * this.interval;
    return Math.min(this.length, this.testbed.slotted ? Math.round(tick) : tick);
  }

  sample(tick: number): void {
    const { offered, delivered, dropped } = this.simulation.account();
    this.samples.push({
      tick,
      backlogs: this.simulation.backlogs(),
      flow: { offered, delivered, dropped },
      bits: Object.fromEntries(this.senders.map(([path, sent]) => [path, sent()])),
    });
    if (this.samples.length <= INTERVALS || tick >= this.length) return;
    this.samples = this.samples.filter((_, index) => index % 2 === 0);
    this.interval *= 2;
  }

  /** Follows a run beyond its length. What is left at its end joins the last interval, lest a sliver show as a spike. */
  extendTo(tick: number, ends: boolean): void {
    const isSliver = tick - this.samples.at(-1)!.tick < Math.max(this.interval, tick / INTERVALS);
    if (isSliver && ends) this.samples.pop();
    if (!isSliver || ends) this.sample(tick);
  }

  /** So far. `rates` are by the path of the group. */
  history(): History {
    const { samples, testbed } = this;
    const series = (field: Exclude<keyof Sample, 'tick'>, perSecond: boolean): [string, number[]][] =>
      Object.keys(samples.at(-1)![field])
        .map((key): [string, number[]] => [
          key,
          samples.slice(1).map((sample, before) => {
            const value = sample[field][key] ?? 0;
            if (!perSecond) return value;
            return rounded((value - samples[before][field][key]) / (sample.tick - samples[before].tick) / testbed.tick);
          }),
        ])
        .filter(([, values]) => values.some((value) => value !== 0));
    return {
      item: testbed.item,
      times: samples.slice(1).map(({ tick }) => rounded(tick * testbed.tick)),
      backlogs: Object.fromEntries(series('backlogs', false)),
      flow: Object.fromEntries(series('flow', true)),
      rates: Object.fromEntries(series('bits', true).slice(0, MOST_GROUPS)),
    };
  }
}

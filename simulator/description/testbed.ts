import type { Meter } from '../core/meter.js';
import type { Random } from '../core/random.js';
import type { Estimate } from '../core/statistics.js';
import type { Timeline } from '../core/timeline.js';
import type { ByteSource, DataFile } from './data-file.js';
import type { Instance } from './instance.js';
import type { Dimension } from './units.js';

/** A file that is being played into a run. */
export interface Player {
  /** All of it has been offered. */
  readonly ended: boolean;
  remarks(): string[];
}

/** What a run gives to every part in it. */
export interface Run {
  readonly meter: Meter;
  /** Present only while a timeline is being recorded. */
  readonly timeline?: Timeline;
  /** A stream that depends only on the seed, the part and `stream`, so that no part disturbs another. */
  random(owner: Instance, stream?: string): Random;
  /** Reads a streamed file from its beginning. */
  open(file: DataFile): ByteSource;
  /** Each adds itself when it starts. */
  readonly players: Player[];
}

/** Where everything offered so far has gone. `inFlight` is counted in the parts, not derived from the rest. */
export interface Account {
  offered: number;
  delivered: number;
  dropped: number;
  inFlight: number;
}

export interface Simulation {
  /** Runs up to that tick. Where the calls fall must not change any result. */
  advanceTo(tick: number): void;
  account(): Account;
  /** What waits where, so that an unstable run can name the place. */
  backlogs(): Record<string, number>;
  /** The tick at which it ended by itself, as in a deadlock. It then advances no further. */
  readonly endedAt?: number;
  /** The cycle of the deadlock in which it ended. Read after `finish`. */
  readonly deadlock?: string;
  /** No traffic comes before this tick, so a call that goes that far is short. */
  readonly quietUntil?: number;
  /** Those in flight that are only counted, and so never leave. */
  readonly unstored?: number;
  /** Called after the last tick and before the last sample. Returns remarks on how to read the results. */
  finish?(): string[];
}

export type Outcome = 'kept' | 'missed' | 'undecided';

export interface Verdict {
  /** The path of the part that the SLA is for. */
  part: string;
  outcome: Outcome;
  /** One phrase for each clause of the SLA, with its numbers. A clause on the rate also gives its `rate`. */
  clauses: { clause: string; outcome: Outcome; text: string; rate?: number }[];
}

/** The estimates of one point, by path of part and name of metric. */
export type Estimates = Map<string, Estimate>;

/** What holds a run back. */
export interface Bottleneck {
  /** The path of the part. */
  part: string;
  reason: string;
}

/** What is known of a run that saturated a part, lost traffic or fell behind. */
export interface Congestion {
  estimates: Estimates;
  traffic: Instance[];
  /** The busiest part, if it is hardly ever idle. */
  saturated?: Bottleneck;
  /** The place where the backlog grew, if it did. */
  growing?: string;
}

/** A memory, counter array or manager as one traffic part sees it. Rates are in the items of `offeredPerTick`, each second. */
export interface MemoryView {
  /** The most that it takes, of all traffic together. */
  ceiling: number;
  /** What the traffic's pattern chooses among. */
  targets: { count: number; noun: 'partition' | 'output port' | 'flow' };
  /** The most that one of those takes. */
  targetCeiling: number;
  /** The properties of the traffic that cannot act here, each with the reason. */
  unused: Partial<Record<'writes' | 'class' | 'pattern', string>>;
}

/** How a part runs as the subject of an experiment. */
export interface Testbed {
  /** What it carries. */
  item: 'cells' | 'requests';
  /** Time moves in whole slots or cycles, rather than continuously. */
  slotted: boolean;
  /** Seconds in one tick: the time in which a source at load 1 offers one item. */
  tick: number;
  /** Items in one tick that this traffic offers on average. */
  offeredPerTick(traffic: Instance[], item: Dimension): number;
  /** Present if it is no switch and yet is fed by a link, whose packet times are slots: that traffic's load on it. */
  linkLoad?(traffic: Instance): number;
  /** The sort of trace that it can replay. */
  replays?: 'packets' | 'requests';
  /** The bits in one of those requests. */
  requestBits?: number;
  /** Its traffic may have a `size`, though it is no switch. */
  takesPackets?: boolean;
  /** The longest of those that it takes, and what sets that limit. */
  longestPacket?: { bits: number; limit: string };
  /** Present unless it is a switch. */
  seenBy?(traffic: Instance): MemoryView;
  /** For `method = exact`: gives the metrics by "path.metric", or says why this traffic has no solution. Be quick. */
  exact?(traffic: Instance[]): (() => Map<string, number>) | string;
  start(run: Run, traffic: Instance[]): Simulation;
  /** Judges the SLAs once all seeds are in, and adds the metrics that follow from the verdicts. */
  judge?(estimates: Estimates, seconds: number, traffic: Instance[]): Verdict[];
  /** Without it, the bottleneck is the saturated part, or else the one that loses most. */
  bottleneck?(congestion: Congestion): Bottleneck | undefined;
}

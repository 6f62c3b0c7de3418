import type { Random } from '../../core/random.js';
import type { Instance } from '../../description/instance.js';
import type { Role } from '../../description/kind.js';
import type { Run } from '../../description/testbed.js';
import type { MemoryModel } from '../memory/role.js';
import type { Pattern } from '../pattern/role.js';
import type { Replay } from './replay/role.js';

/** When one source sends. Time is counted in items at load 1: cell times of its port, on a switch. */
export interface ArrivalProcess {
  /** The time until the first item. */
  first(): number;
  /**
   * Writes the times from each of the next items to the one after it. A process with bursts also sets `sameTarget`
   * where that one belongs to the same burst. Sources work a block ahead, which keeps these loops tight.
   */
  fill(gaps: Float64Array, sameTarget: Uint8Array): void;
  /** A process that cuts flows into packets also writes each item's size, and that of the flow which it begins or 0. */
  flows?: { bits: number[]; flowBits: number[] };
}

/** Where a source that waits for room offers its requests to a memory alone. */
export interface Door {
  /** False if there is no room now, which is no loss. The address counts accesses. */
  offer(address: number, write: boolean): boolean;
}

export interface RequestSource {
  /** In ticks. Infinity once it has stopped. */
  readonly due: number;
  /** Offers what is due, and moves `due` on. */
  step(door: Door): void;
}

/** A memory alone, as a source sees it when it starts. */
export interface RequestTarget {
  model: MemoryModel;
  run: Run;
  /** Addresses are below this. */
  space: number;
}

export interface Traffic {
  instance: Instance;
  /** The paths of the groups that it feeds. */
  groups?: readonly string[];
  from?: readonly number[];
  to?: number;
  pattern: Pattern;
  /** The sizes in bits and their probabilities. Without them, each item is one cell or one access. */
  packets?: { sizes: readonly number[]; shares: readonly number[]; meanSize: number };
  /** Its process gives the sizes, as it cuts flows into packets. */
  sendsFlows?: boolean;
  /** On a switch: the probability of each class, drawn once for each burst. */
  classShares?: readonly number[];
  /** On a memory: the share of requests that are writes, and their class. */
  writes: number;
  class?: number;
  /** In seconds. */
  start: number;
  stop: number;
  /** How many times its mean rate it sends while a burst lasts, on a part without slots. */
  peakFactor: number;
  /** Present if it plays a file. The rest then tells the rules what that holds on average. */
  replay?: Replay;
  /** The load of one source, where load 1 is `fullRate` bit/s in items of `itemSize` bits. */
  load(fullRate: number, itemSize: number): number;
  /** `load` is above 0. */
  process(random: Random, load: number, slotted: boolean): ArrivalProcess;
  /** Present if it waits for room in a memory, and so has a source of its own instead of a `process`. */
  requests?(target: RequestTarget): RequestSource;
}

export const trafficRole: Role<Traffic> = {
  name: 'traffic',
  keyword: 'traffic',
  noun: 'traffic',
  doc: 'Sources of cells or requests. All the traffic of an experiment is active at once.',
  owner: 'experiment',
};

export function trafficModels(parts: readonly Instance[]): Traffic[] {
  return parts.filter((part) => part.is(trafficRole)).map((part) => part.model);
}

import type { Figure, Metric, Role } from '../../description/kind.js';
import type { Instance } from '../../description/instance.js';
import type { Fix } from '../../description/rule.js';
import type { Run } from '../../description/testbed.js';

export interface MemoryClient {
  /** The memory's clock stands at the moment of completion and the request's place is free, so it may ask again. */
  completed(tag: number): void;
}

/** A running memory. It keeps its own time, in seconds, and its client moves that forward. */
export interface Memory {
  readonly now: number;
  /** Completes what finishes up to then. */
  advanceTo(seconds: number): void;
  /** False if there is no room now. The client then drops the request, or holds it and so is back-pressured. */
  request(tag: number, address: number): boolean;
  /** Accepted and not yet completed. */
  readonly held: number;
}

export interface MemoryModel {
  /** The most requests it completes in a second. */
  ceiling: number;
  /** The requests in a second that load 1 stands for. */
  nominalRate: number;
  /** The mean seconds of a lone access. */
  latency: number;
  /** Bits in one access. */
  width: number;
  /** An address belongs to partition (address mod this), and one partition serves at most `partitionCeiling`. */
  partitions: number;
  partitionCeiling: number;
  /** A change that makes the ceiling at least `requestRate`. */
  raiseCeiling(requestRate: number): Fix | undefined;
  start(run: Run, client: MemoryClient): Memory;
}

export const memoryRole: Role<MemoryModel> = {
  name: 'memory',
  keyword: 'memory',
  noun: 'a memory',
  doc: 'A memory with its controller. It serves a switch, or is the subject of an experiment alone.',
};

/** The figures of every memory. */
export const memoryFigures: Record<string, Figure<Instance<unknown, MemoryModel>>> = {
  ceiling: {
    dimension: 'event_rate',
    doc: 'The most requests it can complete in a second.',
    value: (self) => self.model.ceiling,
  },
  nominal_rate: {
    dimension: 'event_rate',
    doc: 'The request rate that `load = 1` stands for.',
    value: (self) => self.model.nominalRate,
  },
};

/** The metrics of every memory. `MemoryLog` measures them. */
export const memoryMetrics: Record<string, Metric> = {
  request_rate: { dimension: 'event_rate', doc: 'The requests completed in a second.' },
  bandwidth: { dimension: 'rate', doc: 'The request rate times the width of an access.' },
  delay: { dimension: 'time', doc: 'The mean time from acceptance to completion.', followsBacklog: true },
  delay_p99: { dimension: 'time', doc: 'The delay that 99% of the requests did not exceed.', followsBacklog: true },
  wait: { dimension: 'time', doc: 'The mean time from acceptance until the access starts.', followsBacklog: true },
  loss: { dimension: 'share', doc: 'The share of requests that were refused for lack of room.' },
  utilization: { dimension: 'share', doc: 'The mean share of its banks that are busy.' },
};

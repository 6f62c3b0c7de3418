import type { Figure, Metric, Role, Technology } from '../../description/kind.js';
import type { Instance } from '../../description/instance.js';
import type { Fix } from '../../description/rule.js';
import type { Run } from '../../description/testbed.js';

/** The addresses of a memory that does not say how large it is. */
export const ADDRESS_SPACE = 2 ** 30;

export interface MemoryClient {
  /** It will offer the request again if it is refused, so a refusal is back-pressure and no loss. */
  readonly waits: boolean;
  /** The memory's clock stands at the moment of completion, and the client may make requests from here. */
  completed(tag: number): void;
  /** Present if the memory may give up a request that it has accepted. A switch never lets it. */
  lost?(tag: number): void;
}

/** Where a packet buffer keeps its cells. */
export interface Allocator {
  /**
   * The first address for one cell of that flow (a port pair), or `NONE` if the caller must try again later.
   * `packetCells` is the length of the packet that the cell begins, or 0 if it continues the flow's last one.
   */
  allocate(flow: number, packetCells: number): number;
  free(address: number): void;
}

/** A running memory. It keeps its own time, in seconds, and its client moves that forward. */
export interface Memory {
  readonly now: number;
  /** Completes what finishes up to then. */
  advanceTo(seconds: number): void;
  /**
   * False if there is no room now. It never completes a request within this call. An address counts accesses of
   * the memory's `width`. `trafficClass` is the `class` of the group or the traffic, or `NONE`.
   */
  request(tag: number, address: number, write: boolean, trafficClass: number): boolean;
  /** Accepted and not yet completed. */
  readonly held: number;
  /** Its own way to lay out a packet buffer whose cells take that many consecutive addresses. */
  allocator?(addressesPerCell: number): Allocator;
}

export interface MemoryModel {
  /** The most requests it completes in a second. */
  ceiling: number;
  /** The requests in a second that load 1 stands for. */
  nominalRate: number;
  /** Alone, it takes requests at whole cycles of 1 / `nominalRate`, as a switch takes cells in slots. */
  clocked?: boolean;
  /** In bits, if it is known. */
  size?: number;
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

/** What a memory is started with. */
export interface MemorySocket {
  self: Instance;
  model: MemoryModel;
  run: Run;
  client: MemoryClient;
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
    hint: {},
    doc: 'The most requests it can complete in a second.',
    value: (self) => self.model.ceiling,
  },
  nominal_rate: {
    dimension: 'event_rate',
    doc: 'The request rate that `load = 1` stands for.',
    value: (self) => self.model.nominalRate,
  },
};

/** Puts the declared size of a memory on the bill, as its `sram_bits` or `dram_bits`. */
export function sizeFigure(bill: Technology): Record<string, Figure<Instance<unknown, MemoryModel>>> {
  const doc = "Its `size`, as it counts in a switch's memory bill.";
  return { [`${bill}_bits`]: { dimension: 'size', bill, doc, value: (self) => self.model.size } };
}

/** The metrics of every memory. `MemoryLog` measures them. */
export const memoryMetrics: Record<string, Metric> = {
  request_rate: {
    dimension: 'event_rate',
    doc: 'The requests completed in a second. For a memory at every port, the mean of the copies.',
  },
  bandwidth: { dimension: 'rate', doc: 'The request rate times the width of an access.' },
  delay: { dimension: 'time', doc: 'The mean time from acceptance to completion.', followsBacklog: true },
  delay_p99: { dimension: 'time', doc: 'The delay that 99% of the requests did not exceed.', followsBacklog: true },
  wait: { dimension: 'time', doc: 'The mean time from acceptance until the access starts.', followsBacklog: true },
  loss: {
    dimension: 'share',
    doc: 'The share of requests that were lost for lack of room. A packet buffer waits instead.',
  },
  utilization: { dimension: 'share', doc: 'The mean share of its banks, or of its cycles, that are busy.' },
};

import { roundUp } from '../../description/compare.js';
import type { Instance } from '../../description/instance.js';
import type { Figure, Metric, Role } from '../../description/kind.js';
import type { Fix } from '../../description/rule.js';
import type { Run } from '../../description/testbed.js';

/** The manager's clock stands at the moment of each call, and the client may make requests from there. */
export interface ManagerClient {
  /** The segment is in its queue, and may be dequeued. Those of one flow are reported in order. */
  enqueued(tag: number): void;
  /** The dequeue that was asked for with `ticket` is done, and found the segment that was enqueued with `tag`. */
  dequeued(ticket: number, tag: number): void;
}

/**
 * A running manager. Its unit is the segment: one element of a linked list. It keeps its own time, in seconds, and
 * its client moves that forward. It never calls the client from within `enqueue` or `dequeue`.
 */
export interface Manager {
  readonly now: number;
  advanceTo(seconds: number): void;
  /** Whether it takes that many segments for the flow now. */
  accepts(flow: number, segments: number): boolean;
  /** Only as far as `accepts` allowed. */
  enqueue(flow: number, tag: number): void;
  /** The flow has an `enqueued` segment that nobody has asked for. If false, ask again after the next completion. */
  dequeue(flow: number, ticket: number): boolean;
  /** Segments accepted and not yet `dequeued`. */
  readonly held: number;
}

export interface ManagerModel {
  /** The queues, numbered from 0. */
  flows: number;
  /** The segments that it holds. */
  capacity: number;
  /** The data in one segment, in bits. */
  segment: number;
  /** It stores the data itself, in the `memory` beside it if there is one. Otherwise it moves only pointers. */
  storesBodies: boolean;
  /** The most segments in a second that it can enqueue and also dequeue. */
  ceiling: number;
  /** The seconds that a lone enqueue and a lone dequeue take. */
  latency: { enqueue: number; dequeue: number };
  /** Alone: the bit/s that load 1 stands for. */
  lineRate: number;
  /** Alone: the segments of a packet, if it adds something to the packet before it cuts it. */
  segmentsOf?(packetBits: number): number;
  /** A change that makes the ceiling at least `segmentRate`. */
  raiseCeiling(segmentRate: number): Fix | undefined;
  start(run: Run, client: ManagerClient): Manager;
}

export type AnyManager = Instance<unknown, ManagerModel>;

export const managerRole: Role<ManagerModel> = {
  name: 'manager',
  keyword: 'manager',
  noun: 'a queue manager',
  doc: 'Keeps the queue of each flow as a linked list. It serves a port of a switch, or is the subject of an experiment alone.',
};

/** A manager that moves only pointers has one for each cell of a switch, whatever its size. */
export function segmentsPerCell(manager: ManagerModel, cellBits: number): number {
  return manager.storesBodies ? roundUp(cellBits / manager.segment) : 1;
}

export function segmentsPerPacket(manager: ManagerModel, packetBits: number): number {
  return manager.segmentsOf?.(packetBits) ?? roundUp(packetBits / manager.segment);
}

/** The bit rate that it can carry in cells of that size. */
export function managerCeiling(manager: ManagerModel, cellBits: number): number {
  return (manager.ceiling * cellBits) / segmentsPerCell(manager, cellBits);
}

export function managerCells(manager: ManagerModel, cellBits: number): number {
  return Math.floor(manager.capacity / segmentsPerCell(manager, cellBits));
}

/** The figures of every manager. */
export const managerFigures: Record<string, Figure<AnyManager>> = {
  ceiling: {
    dimension: 'event_rate',
    doc: 'The most segments, or cells, that it can enqueue and also dequeue in a second.',
    value: (self) => self.model.ceiling,
  },
};

/** The metrics of every manager. Its client measures them. */
export const managerMetrics: Record<string, Metric> = {
  enqueue_rate: { dimension: 'rate', doc: 'The data that joined the queues. In a switch, the mean of the ports.' },
  dequeue_rate: { dimension: 'rate', doc: 'The data that left the queues. In a switch, the mean of the ports.' },
  enqueue_delay: { dimension: 'time', doc: 'Alone: the mean time from arrival until a packet is in its queue.' },
  dequeue_delay: { dimension: 'time', doc: 'Alone: the mean time from the choice of a packet until all of it is out.' },
  delay: {
    dimension: 'time',
    doc: 'Alone: the mean time from the arrival of a packet until all of it is out.',
    followsBacklog: true,
  },
  loss: {
    dimension: 'share',
    doc: 'Alone: the share of the arriving segments that were dropped. A switch waits instead.',
  },
  packet_loss: {
    dimension: 'share',
    doc: 'Alone: the share of the packets that were dropped. Each is kept or lost whole.',
  },
};

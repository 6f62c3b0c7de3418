import { NONE, type IntegerList } from '../../core/arrays.js';
import type { Instance } from '../../description/instance.js';
import type { Kind, Metric } from '../../description/kind.js';
import type { Run } from '../../description/testbed.js';
import { ENTRY_DEPTH } from '../memory/clocked.js';
import type { Memory, MemoryClient, MemoryModel, MemorySocket } from '../memory/role.js';
import { memoryTestbed } from '../memory/testbed.js';
import type { Datapath } from '../switch/datapath.js';
import { clockOf, keysIn, type Counters } from './common.js';
import type { CounterTap, CountersModel } from './role.js';

export type StartArray = (socket: MemorySocket, period: number, entryDepth: number) => Memory;

/** The metrics of every counter array. `MemoryLog` measures them. */
export const counterMetrics: Record<string, Metric> = {
  request_rate: { dimension: 'event_rate', doc: 'The updates that reached their counters in a second.' },
  delay: { dimension: 'time', doc: 'The mean time until an update is in its counter.', followsBacklog: true },
  loss: { dimension: 'share', doc: 'The share of the updates that never reach their counters.' },
  utilization: { dimension: 'share', doc: 'The mean share of the banks that are busy.' },
};

export const queueMetrics: Record<string, Metric> = {
  queue_loss: { dimension: 'share', doc: 'The share of the entries that came to a queue and found it full.' },
  mean_queue: { dimension: 'number', doc: 'The mean length of a queue at the end of a cycle.' },
  peak_queue: { dimension: 'number', doc: 'The longest that any queue was.' },
};

/** A slot's packets come at one instant, so this many slots' worth may wait for their cycles. */
const SLOTS_AT_THE_DOOR = 4;
const UNCONCERNED: MemoryClient = { waits: false, completed: () => {}, lost: () => {} };

/** Turns each packet that enters a switch into updates. */
class PacketTap implements CounterTap {
  private readonly keyOf: (cell: number) => number;

  constructor(
    private readonly self: Counters,
    private readonly datapath: Datapath,
    private readonly array: Memory,
  ) {
    const { cells, host, run } = datapath;
    const [random, keys] = [run.random(self, 'flows'), keysIn(self, host)];
    this.keyOf = {
      flow: self.values.flows?.model.addresses?.(random, keys) ?? ((): number => random.below(keys)),
      // A cell that the fabric copies has no one egress, and counts for the first.
      port_pair: (cell: number): number => cells.input[cell] * host.ports + Math.max(0, cells.output[cell]),
      queue_group: (cell: number): number => cells.group[cell],
    }[self.values.key];
  }

  step({ items, length }: IntegerList): void {
    const { cells, packets, host, slot } = this.datapath;
    const { count, updates_per_packet: updates } = this.self.values;
    this.array.advanceTo(slot * host.slot);
    for (let index = 0; index < length; index++) {
      const cell = items[index];
      // The cells of a packet, or the copies of a cell, count once.
      const leads = packets ? packets.leads(cell) : index === 0 || cells.input[cell] !== cells.input[items[index - 1]];
      if (!leads) continue;
      const first = this.keyOf(cell) * updates;
      for (let update = 0; update < updates; update++) this.array.request(0, (first + update) % count, true, NONE);
    }
  }
}

/** `cycles` is how long a lone update takes. A traffic pattern of partitions picks a counter modulo `partitions`. */
export function arrayModel(
  self: Counters,
  shape: { cycles: number; partitions: number },
  start: StartArray,
): CountersModel {
  const { count, width, updates_per_packet: updates } = self.values;
  const clock = clockOf(self);
  const startWith = (run: Run, client: MemoryClient, entryDepth: number): Memory =>
    start({ self, model: memory, run, client }, 1 / clock, entryDepth);
  const memory: MemoryModel = {
    ceiling: clock,
    nominalRate: clock,
    clocked: true,
    size: count * width,
    latency: shape.cycles / clock,
    width,
    partitions: Math.min(count, shape.partitions),
    partitionCeiling: clock,
    raiseCeiling: () => undefined,
    start: (run, client) => startWith(run, client, ENTRY_DEPTH),
  };
  return {
    memory,
    tap(datapath) {
      const depth = Math.max(ENTRY_DEPTH, SLOTS_AT_THE_DOOR * datapath.host.ports * updates);
      return new PacketTap(self, datapath, startWith(datapath.run, UNCONCERNED, depth));
    },
  };
}

/** What lets a counter array be the subject of an experiment. */
export const runsAlone: Pick<Kind<never, never, Counters & Instance<unknown, CountersModel>>, 'worth' | 'testbed'> = {
  worth: (self) => ({ cycles: { value: 1 / clockOf(self), dimension: 'time' } }),
  testbed(self) {
    const unused = { writes: 'every request is an update', class: 'counters have no classes' };
    const testbed = memoryTestbed({ model: self.model.memory }, { unused });
    // No finding: the same array may also serve a switch.
    const idle = (['key', 'flows'] as const).filter((name) => self.gives(name));
    const remarks = idle.map((name) => `Alone, the traffic's pattern picks the counters, so ${name} had no effect.`);
    return {
      ...testbed,
      start: (run, traffic) => Object.assign(testbed.start(run, traffic), { finish: () => remarks }),
    };
  },
};

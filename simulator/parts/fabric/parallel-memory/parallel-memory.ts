import { banks } from '../../../description/drawing.js';
import { formatNumber, plural } from '../../../description/format.js';
import { defineKind } from '../../../description/kind.js';
import { switchRole } from '../../switch/role.js';
import { firstComeGap } from '../first-come.js';
import { fabricRole, type FabricModel } from '../role.js';
import { ParallelMemoryFabric } from './fabric.js';
import { bankOf } from './placement.js';
import { properties, type ParallelMemory } from './properties.js';
import { ceilingOf, rules } from './rules.js';
import { ScheduledParallelFabric } from './scheduled-fabric.js';

/** Each memory has places for every departure slot within the horizon. */
function storage(self: ParallelMemory, bitsPerCell: number | undefined): number | undefined {
  const bank = bankOf(self);
  const { horizon } = self.values;
  return bank && horizon && bitsPerCell && bank.memories * horizon * bank.plan.perDeparture * bitsPerCell;
}

export const parallelMemory = defineKind({
  role: fabricRole,
  name: 'parallel_memory',
  doc: 'Slow memories, shared by all ports, that together act as an output-queued switch.',
  source:
    'Matthews, Elhanany and Tabatabaee, "Accelerated Packet Placement Architecture for Parallel Shared Memory Routers"',
  properties,
  figures: {
    memories_needed: {
      dimension: 'number',
      doc: 'The memories with which exact emulation is proven.',
      value: (self) => bankOf(self)?.plan.sufficient?.count,
    },
    memories_minimum: {
      dimension: 'number',
      doc: 'The memories below which exact emulation is impossible.',
      value: (self) => bankOf(self)?.plan.necessary.count,
    },
    single_memory_bandwidth: {
      dimension: 'rate',
      doc: 'What one shared memory would have to sustain instead: twice the capacity.',
      value: (self) => self.enclosing(switchRole) && 2 * self.enclosing(switchRole)!.capacity,
    },
    storage: {
      dimension: 'size',
      doc: 'With a `horizon`: all memories together, with places for every departure slot within it.',
      value: (self) => storage(self, self.enclosing(switchRole)?.cell),
    },
    header_storage: {
      dimension: 'size',
      doc: 'The same, if each place holds only a `header`.',
      value: (self) => storage(self, self.values.header),
    },
  },
  metrics: {
    placement_failures: { dimension: 'share', doc: 'The share of cells for which no memory was free. They are lost.' },
    horizon_drops: {
      dimension: 'share',
      doc: 'The share of cells whose departure lay beyond the horizon. They are lost.',
    },
    emulation_misses: {
      dimension: 'share',
      doc: 'The share of cells that did not fare as in a shadow output-queued switch, apart from the fixed latency.',
    },
    emulation_lag: {
      dimension: 'time',
      doc: "The mean distance between a cell's departure and the one from the shadow switch.",
    },
    memories_used: { dimension: 'number', doc: 'The most memories that a placement needed, warm-up included.' },
    mean_accesses: { dimension: 'number', doc: 'The mean reads and writes of one memory in a slot.' },
    peak_accesses: { dimension: 'number', doc: 'The most reads and writes of one memory in a slot, warm-up included.' },
  },
  rules,
  draw(self, sketch) {
    const { emulation, horizon, placement } = self.values;
    const bank = bankOf(self);
    const memories = bank?.memories ?? self.values.memories;
    const needed = bank?.scheduled ? undefined : bank?.plan.sufficient?.count;
    const block = sketch.block(self, {
      shape: 'memory',
      lines: [
        ...(memories ? [`memory × ${formatNumber(memories)}`] : []),
        ...(needed ? [`exact emulation takes ${formatNumber(needed)}`] : []),
        ...(horizon ? [`departures up to ${plural(horizon, 'slot')} ahead`] : []),
        ...(emulation === 'exact' ? [] : ['best effort']),
      ],
      drawing: bank?.plan.drawing(bank.memories) ?? banks(memories ?? 4),
    });
    sketch.loop(block, placement, bank?.scheduled ? 'cell' : 'departure slot', 'memory');
    return block;
  },
  model(self): FabricModel {
    const bank = bankOf(self);
    const { horizon = Infinity } = self.values;
    return {
      queuesAt: 'fabric',
      latency: 1 + (bank?.plan.delay(bank.memories) ?? 0),
      grain: 1,
      paced: !bank?.scheduled,
      schedulable: bank?.plan.limits !== undefined,
      ceiling: bank && ceilingOf(bank),
      unenforced: (clause) => ({
        ...firstComeGap(self, clause),
        culprit: 'pipelined placement, which fixes each departure on arrival,',
      }),
      start: (socket) =>
        bank!.scheduled
          ? new ScheduledParallelFabric(self, socket, bank!.memories, bank!.plan.limits!, horizon)
          : new ParallelMemoryFabric(self, socket, bank!, horizon),
    };
  },
});

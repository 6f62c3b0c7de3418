import { exceeds } from '../../../../description/compare.js';
import { formatApart, formatLiteral, formatQuantity, plural } from '../../../../description/format.js';
import type { Instance } from '../../../../description/instance.js';
import { defineKind, type Figure } from '../../../../description/kind.js';
import { defaulted, integer, optional, quantity } from '../../../../description/property.js';
import { setTo, type Rule } from '../../../../description/rule.js';
import type { Block, Sketch } from '../../../../description/sketch.js';
import { memoryRole } from '../../role.js';
import { applicationRole, type Application } from './role.js';
import { Workload, workloadMetrics, type Script } from './workload.js';

const POINTER_BITS = 32;
const [RECORD, HOLES] = [0, 1];

const lineRate = optional(quantity('rate', { min: 1, max: 1e15 }), 'The rate that it must carry.', 'not checked');
const flows = integer({ min: 1, max: 2 ** 24 });

type AnyApplication = Instance<{ line_rate: number | undefined }, Application>;

function applicationOf(self: Instance, script: Script): Application {
  const accessesPerCell = script.steps.flat().length;
  return {
    accessesPerCell,
    over: (model) => ({
      ...model,
      ceiling: model.ceiling / accessesPerCell,
      // The application makes the addresses, so traffic cannot aim at a bank.
      partitions: 1,
      partitionCeiling: model.ceiling / accessesPerCell,
      start: (run, client) => new Workload({ self, model, run, client }, script),
    }),
  };
}

function ceilingOf(self: AnyApplication): number | undefined {
  const memory = self.enclosing(memoryRole);
  return memory && (memory.ceiling * memory.width) / self.model.accessesPerCell;
}

const ceiling: Figure<AnyApplication> = {
  dimension: 'rate',
  doc: 'The highest line rate whose accesses the memory can take.',
  value: ceilingOf,
};

const belowLineRate: Rule<AnyApplication> = {
  id: 'application_too_slow',
  severity: 'error',
  doc: "A virtual pipeline cannot take all the accesses of its application's `line_rate`.",
  formula: 'line_rate ≤ memory ceiling × width ÷ accesses for a cell',
  cure: "Raise the memory's `clock` or `width`, or lower the `line_rate`.",
  *check(self) {
    const [memory, most, rate] = [self.enclosing(memoryRole), ceilingOf(self), self.values.line_rate];
    if (!memory || !most || !rate || !exceeds(rate, most)) return;
    const [carried, asked] = formatApart(most, rate, 'rate');
    const fix = memory.raiseCeiling((rate / memory.width) * self.model.accessesPerCell);
    yield {
      at: { part: self, property: 'line_rate' },
      message: `${self.model.accessesPerCell} accesses for each ${formatQuantity(memory.width, 'size')} at ${formatQuantity(memory.ceiling, 'event_rate')} carry ${carried}, and the line rate is ${asked}`,
      fixes: fix && [fix],
    };
  },
};

function draw(self: AnyApplication, sketch: Sketch, flows: string): Block {
  const most = ceilingOf(self);
  const rate = most ? [`up to ${formatQuantity(most, 'rate')}`] : [];
  return sketch.block(self, { lines: [flows, `${self.model.accessesPerCell} accesses for each cell`, ...rate] });
}

export const packetBuffer = defineKind({
  role: applicationRole,
  name: 'packet_buffer',
  doc: 'Queues in DRAM, with only their head and tail pointers in SRAM. Each cell is written and then read.',
  properties: {
    line_rate: lineRate,
    queues: defaulted(flows, 4096, "The queues. A cell's address, modulo this, picks one."),
    round_trip: defaulted(quantity('time', { above: 0, max: 3600 }), 0.2, 'The round-trip time that it must buffer.'),
  },
  figures: {
    ceiling,
    buffer_needed: {
      dimension: 'size',
      doc: '`line_rate` x `round_trip`.',
      value: ({ values }) => values.line_rate && values.line_rate * values.round_trip,
    },
    pointer_bits: {
      dimension: 'size',
      bill: 'sram',
      doc: 'The SRAM for a head and a tail pointer of 4 bytes for each queue.',
      value: ({ values }) => 2 * values.queues * POINTER_BITS,
    },
  },
  metrics: workloadMetrics,
  rules: [
    belowLineRate,
    {
      id: 'memory_below_round_trip',
      severity: 'warning',
      doc: 'The memory under a `packet_buffer` holds less than a round trip at its line rate.',
      formula: 'size ≥ line_rate × round_trip',
      cure: 'Enlarge the memory, or state a shorter `round_trip`.',
      *check(self) {
        const size = self.enclosing(memoryRole)?.size ?? Infinity;
        const needed = (self.values.line_rate ?? 0) * self.values.round_trip;
        if (!exceeds(needed, size)) return;
        const [held, asked] = formatApart(size, needed, 'size');
        yield {
          at: { part: self.parent!, property: 'size' },
          message: `the memory holds ${held}, and a round trip of ${formatQuantity(self.values.round_trip, 'time')} brings ${asked}`,
          fixes: [setTo(self.parent!, 'size', formatLiteral(needed, 'size', 'up'))],
        };
      },
    },
  ],
  draw: (self, sketch) => draw(self, sketch, plural(self.values.queues, 'queue')),
  model: (self) =>
    applicationOf(self, {
      flows: self.values.queues,
      steps: [[{ writes: true }], [{ writes: false }]],
      stepsInSram: 1,
    }),
});

const REASSEMBLY: Omit<Script, 'flows'> = {
  steps: [
    [{ writes: false, table: RECORD }],
    [{ writes: false, table: HOLES }],
    [{ writes: true, table: HOLES }, { writes: true }],
    [{ writes: false }],
  ],
  stepsInSram: 3,
};

export const tcpReassembly = defineKind({
  role: applicationRole,
  name: 'tcp_reassembly',
  doc: "Puts TCP streams in order. Each cell reads its connection's record and hole buffer, updates the holes, and is written and read.",
  properties: {
    line_rate: lineRate,
    connections: defaulted(flows, 2 ** 20, "The connections. A cell's address, modulo this, picks one."),
  },
  figures: {
    ceiling,
    fifo_bits: {
      dimension: 'size',
      bill: 'sram',
      doc: 'The SRAM in which cells wait for three latencies, if one may come in every cycle.',
      value(self) {
        const memory = self.enclosing(memoryRole);
        return memory && REASSEMBLY.stepsInSram * Math.round(memory.latency * memory.nominalRate) * memory.width;
      },
    },
  },
  metrics: workloadMetrics,
  rules: [belowLineRate],
  draw: (self, sketch) => draw(self, sketch, plural(self.values.connections, 'connection')),
  model: (self) => applicationOf(self, { ...REASSEMBLY, flows: self.values.connections }),
});

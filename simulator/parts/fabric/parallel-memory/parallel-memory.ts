import type { Instance } from '../../../description/instance.js';
import { banks } from '../../../description/drawing.js';
import { defineKind } from '../../../description/kind.js';
import { plural } from '../../../description/format.js';
import { choice, defaulted, integer, optional, part, type Values } from '../../../description/property.js';
import { setTo, type Rule } from '../../../description/rule.js';
import { switchRole } from '../../switch/role.js';
import { firstComeGap } from '../first-come.js';
import { fabricRole, type FabricModel } from '../role.js';
import { ParallelMemoryFabric } from './fabric.js';
import { placementRole, type MemoryBounds } from './placement.js';

const properties = {
  memories: optional(
    integer({ min: 1, max: 65_536 }),
    'The memories that all ports share. Each does one read or one write in a slot.',
    '`memories_needed`',
  ),
  emulation: defaulted(
    choice({
      exact: 'Claims to act as an output-queued switch under any traffic.',
      best_effort: 'Accepts that a placement fails now and then.',
    }),
    'exact',
    'What the design claims. The checker holds it to that; the mechanism is the same.',
  ),
  placement: defaulted(part(placementRole), 'sequential', placementRole.doc),
};

type ParallelMemory = Instance<Values<typeof properties>>;

function boundsOf(self: ParallelMemory): MemoryBounds | undefined {
  const host = self.enclosing(switchRole);
  return host && self.values.placement.model.bounds(host.ports);
}

function memoriesOf(self: ParallelMemory): number | undefined {
  return self.values.memories ?? boundsOf(self)?.sufficient.count;
}

const tooFewMemories: Rule<ParallelMemory> = {
  id: 'too_few_memories',
  severity: 'error',
  doc:
    'A parallel shared memory claims exact emulation with fewer than 3N-1 memories (impossible below 2.25N, unproven ' +
    'from there), or has fewer than the 2N that the line rate takes.',
  *check(self) {
    const bounds = boundsOf(self);
    if (!bounds) return;
    const { sufficient, necessary, lineRate } = bounds;
    const memories = memoriesOf(self)!;
    const exact = self.values.emulation === 'exact';
    const needed = exact ? sufficient : lineRate;
    if (memories >= needed.count) return;
    const ports = plural(self.enclosing(switchRole)!.ports, 'port');
    const has = plural(memories, 'memory', 'memories');
    const verdict =
      memories < necessary.count
        ? `with ${has} it is impossible (below ${necessary.formula} = ${necessary.count})`
        : `with ${has} it is unproven`;
    yield {
      at: { part: self, property: 'memories' },
      message: exact
        ? `acting exactly as an output-queued switch of ${ports} takes ${needed.formula} = ${needed.count} memories; ${verdict}`
        : `${has} cannot carry the line rate: the reads and writes of ${ports} take ${needed.formula} = ${needed.count}`,
      fixes: [
        setTo(self, 'memories', needed.count, `use ${needed.count} memories`),
        ...(exact && memories >= lineRate.count
          ? [setTo(self, 'emulation', 'best_effort', 'claim only best effort')]
          : []),
      ],
    };
  },
};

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
      value: (self) => boundsOf(self)?.sufficient.count,
    },
    memories_minimum: {
      dimension: 'number',
      doc: 'The memories below which exact emulation is impossible.',
      value: (self) => boundsOf(self)?.necessary.count,
    },
    single_memory_bandwidth: {
      dimension: 'rate',
      doc: 'What one shared memory would have to sustain instead: twice the capacity.',
      value: (self) => self.enclosing(switchRole) && 2 * self.enclosing(switchRole)!.capacity,
    },
  },
  metrics: {
    placement_failures: { dimension: 'share', doc: 'The share of cells for which no memory was free. They are lost.' },
    memories_used: { dimension: 'number', doc: 'The most memories that a placement needed, warm-up included.' },
  },
  rules: [tooFewMemories],
  draw(self, sketch) {
    const memories = memoriesOf(self);
    const needed = boundsOf(self)?.sufficient.count;
    const block = sketch.block(self, {
      shape: 'memory',
      lines: [
        ...(memories ? [`memory × ${memories}${needed ? `, ${needed} for exact emulation` : ''}`] : []),
        ...(self.values.emulation === 'exact' ? [] : ['best effort']),
      ],
      drawing: banks(memories ?? 4),
    });
    sketch.loop(block, self.values.placement, 'departure slot', 'memory');
    return block;
  },
  model: (self): FabricModel => ({
    queuesAt: 'fabric',
    latency: 1,
    grain: 1,
    paced: true,
    unenforced: (clause) => firstComeGap(self, clause),
    start: (socket) =>
      new ParallelMemoryFabric(
        self,
        socket,
        self.values.placement.model.start(socket.datapath.cells, memoriesOf(self)!),
      ),
  }),
});

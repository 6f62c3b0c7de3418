import { exceeds } from '../../description/compare.js';
import { formatQuantity, plural } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { defineKind, type Role } from '../../description/kind.js';
import { defaulted, integer, part, quantity, required, type Values } from '../../description/property.js';
import type { Rule } from '../../description/rule.js';
import { memoryRole } from '../memory/role.js';
import { slowStage } from '../switch/ceilings.js';
import type { Datapath } from '../switch/datapath.js';
import { switchRole } from '../switch/role.js';
import { LookupStage } from './stage.js';

export interface LookupModel {
  accesses: number;
  /** The most cells it passes in a second. */
  cellRate: number;
  /** The mean seconds of a lone lookup. */
  latency: number;
  start(datapath: Datapath): LookupStage;
}

export const lookupRole: Role<LookupModel> = {
  name: 'lookup',
  keyword: 'lookup',
  noun: 'a lookup',
  doc: 'A table lookup before the queues, shared by all ports. A cell that finds its memory full is dropped.',
  single: true,
};

const overhead = quantity('time', { min: 0, max: 1e-3 });

const properties = {
  memory: required(part(memoryRole), 'The memory that holds the table.'),
  accesses: defaulted(integer({ min: 1, max: 1024 }), 2, 'The accesses that one lookup makes, one after another.'),
  distributor: defaulted(overhead, 0, 'The time of the pipeline that hashes each access to its bank.'),
  extra_latency: defaulted(overhead, 0, 'Any further fixed time of a whole lookup.'),
};

type Lookup = Instance<Values<typeof properties>, LookupModel>;

const slowLookup: Rule<Lookup> = {
  id: 'slow_lookup',
  severity: 'warning',
  doc: 'The lookup cannot keep up with all ports at line rate. It is an error if that breaks a guarantee or a `max_loss`.',
  formula: 'memory ceiling ≥ accesses × capacity ÷ cell',
  cure: 'Make the memory faster, or the lookup take fewer `accesses`. If the switch need not carry full load, accept the warning with `allow`.',
  *check(self) {
    const host = self.enclosing(switchRole);
    if (!host || !exceeds(host.capacity, self.model.cellRate * host.cell)) return;
    const { memory, accesses } = self.values;
    const stage = { name: 'the lookup', part: self, ceiling: self.model.cellRate * host.cell, load: host.capacity };
    const { bottleneck, ...finding } = slowStage(host, { ...stage, groups: host.groups, whose: 'the ports' });
    const fix = memory.model.raiseCeiling((host.capacity / host.cell) * accesses);
    const serves = `${memory.title} serves ${formatQuantity(memory.model.ceiling, 'event_rate')}`;
    yield {
      ...finding,
      detail: `${serves}, and each cell takes ${plural(accesses, 'access', 'accesses')}; ${bottleneck}`,
      fixes: fix && [fix],
    };
  },
};

function bitRate(self: Lookup): number | undefined {
  const host = self.enclosing(switchRole);
  return host && self.model.cellRate * host.cell;
}

export const lookup = defineKind({
  role: lookupRole,
  name: 'lookup',
  doc: lookupRole.doc,
  properties,
  figures: {
    ceiling: {
      dimension: 'rate',
      hint: { after: 'accesses', word: 'passes' },
      doc: 'The most traffic that it can pass, in packets of one cell.',
      value: bitRate,
    },
    latency: { dimension: 'time', doc: 'The mean time of a lone lookup.', value: (self) => self.model.latency },
  },
  metrics: {
    delay: {
      dimension: 'time',
      doc: 'The mean time in this stage, in whole slots, with the wait for earlier cells of the same ingress.',
      followsBacklog: true,
    },
    loss: { dimension: 'share', doc: "The share of the switch's cells that found the memory full." },
    utilization: { dimension: 'share', doc: "The accesses made, as a share of the memory's ceiling." },
  },
  rules: [slowLookup],
  draw(self, sketch) {
    const ceiling = bitRate(self);
    const block = sketch.block(self, {
      title: self.part.name ?? 'Lookup',
      lines: [
        plural(self.values.accesses, 'access', 'accesses'),
        ...(ceiling ? [`up to ${formatQuantity(ceiling, 'rate')}`] : []),
      ],
    });
    sketch.loop(block, self.values.memory, 'keys', 'entries', 'memory');
    return block;
  },
  model(self): LookupModel {
    const { accesses, distributor, extra_latency: extra } = self.values;
    const shape = { memory: self.values.memory.model, accesses, overhead: accesses * distributor + extra };
    return {
      accesses,
      cellRate: shape.memory.ceiling / accesses,
      latency: accesses * shape.memory.latency + shape.overhead,
      start: (datapath) => new LookupStage(self, shape, datapath),
    };
  },
});

import { wholePart } from '../../description/compare.js';
import { formatQuantity } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { defineKind, type Figure, type Metric, type Role } from '../../description/kind.js';
import { amount, defaulted, optional, part, type Values } from '../../description/property.js';
import { setTo, type Rule } from '../../description/rule.js';
import { admissionRole, type AdmissionModel } from '../admission/role.js';
import { linkSchedulerRole, type LinkSchedulerModel } from '../link-scheduler/role.js';
import { managerCeiling, managerCells, managerRole, type AnyManager } from '../manager/role.js';
import { memoryRole, type MemoryModel } from '../memory/role.js';
import { bufferCeiling } from '../switch/ceilings.js';
import { switchOf, switchRole } from '../switch/role.js';
import { memoryCells } from './store.js';

/** The ingress or the egress side of all ports. */
export interface PortSide {
  /** The cells that the buffer of that port holds, or Infinity. */
  bufferCells(port: number): number;
  /** Absent too if the manager drives it, and so stands for it. */
  memory?: Instance<unknown, MemoryModel>;
  manager?: AnyManager;
  /** It has a memory or a manager, through which every cell passes. */
  stores: boolean;
  admission: Instance<unknown, AdmissionModel>;
}

export interface EgressSide extends PortSide {
  scheduler: Instance<unknown, LinkSchedulerModel>;
}

/** The smallest buffer among the ports. Buffers given as a time differ with the port's rate. */
export function smallestBuffer(side: Instance<unknown, PortSide>): number {
  return Math.min(...switchOf(side).rates.map((_, port) => side.model.bufferCells(port)));
}

const properties = {
  buffer: optional(
    amount(['size', 'cells', 'time', 'packets', 'slots']),
    'The room at each port, as a size, in cells, or as a time at the rate of the port.',
    'unbounded, or what the memory and the manager hold; at the egress behind `hsa`, 2 x ports x speedup cells, or as many packets',
  ),
  memory: optional(
    part(memoryRole),
    'The memory of each port, in which every cell is written and read.',
    'an ideal one',
  ),
  manager: optional(
    part(managerRole),
    'The queue manager of each port, in which every cell is enqueued and dequeued. Beside it, `memory` still holds the bodies of the cells.',
    'queues that cost nothing',
  ),
  admission: defaulted(part(admissionRole), 'complete_sharing', admissionRole.doc),
};

type Side = Instance<unknown, PortSide>;

const figures: Record<string, Figure<Side>> = {
  buffer_cells: {
    dimension: 'cells',
    hint: { after: 'buffer', word: 'holds' },
    doc: 'The cells that the buffer of a port holds (the smallest, if ports differ).',
    value: (self) => self.enclosing(switchRole) && smallestBuffer(self),
  },
  buffer_size: {
    dimension: 'size',
    doc: 'The same, as a size.',
    value: (self) => self.enclosing(switchRole) && smallestBuffer(self) * switchOf(self).cell,
  },
  ceiling: {
    dimension: 'rate',
    doc: 'The most that the memory and the manager of one port can take in and give out.',
    value(self) {
      const { memory, manager } = self.model;
      const host = self.enclosing(switchRole);
      return (
        host &&
        Math.min(
          memory ? bufferCeiling(memory.model, host.cell) : Infinity,
          manager ? managerCeiling(manager.model, host.cell) : Infinity,
        )
      );
    },
  },
};

function metrics(waits: string): Record<string, Metric> {
  return {
    delay: {
      dimension: 'time',
      doc: `The part of the switch's mean delay that is spent ${waits}: all the waiting there, for each cell delivered. Cells that never leave count too, so with a growing backlog it can exceed the switch's delay.`,
      followsBacklog: true,
    },
    loss: { dimension: 'share', doc: "The share of the switch's cells that this buffer refused." },
    utilization: {
      dimension: 'share',
      doc: 'The cells that passed, as a share of the most that the links, or the memories if they are slower, can pass. In a memory, a write and a read count as half a cell each.',
    },
    peak: { dimension: 'cells', doc: 'The most cells that one port held waiting.', followsBacklog: true },
  };
}

const bufferBelowCell: Rule<Side> = {
  id: 'buffer_below_cell',
  severity: 'malformed',
  doc: 'A buffer has no room for even one cell.',
  formula: 'buffer ≥ 1 cell',
  cure: 'Enlarge the `buffer`, or leave it out to make it unbounded.',
  *check(self) {
    const host = self.enclosing(switchRole);
    if (!host || smallestBuffer(self) >= 1) return;
    yield {
      at: { part: self, property: 'buffer' },
      message: `the buffer is smaller than one cell of ${formatQuantity(host.cell, 'size')}`,
      fixes: [setTo(self, 'buffer', '1 cells')],
    };
  },
};

function sideModel(self: Instance<Values<typeof properties>>, fallback: () => number | undefined): PortSide {
  const { buffer, manager, admission } = self.values;
  const memory = manager?.model.storesBodies ? undefined : self.values.memory;
  return {
    memory,
    manager,
    stores: !!(memory ?? manager),
    admission,
    bufferCells(port) {
      const host = switchOf(self);
      if (!buffer)
        return Math.min(
          fallback() ?? Infinity,
          memory ? memoryCells(memory.model, host.cell) : Infinity,
          manager ? managerCells(manager.model, host.cell) : Infinity,
        );
      const seconds = self.convert(buffer, 'time');
      const bits = seconds === undefined ? self.convert(buffer, 'size')! : seconds * host.rates[port];
      return wholePart(bits / host.cell);
    },
  };
}

/** A memory that the manager drives is in the manager's own bill. */
function copiesOf({ model }: Side, child: Instance): number {
  return child.is(memoryRole) && !model.memory ? 0 : 1;
}

function sideRole<Model>(name: string, doc: string): Role<Model> {
  return { name, keyword: name, noun: `an ${name}`, doc, single: true };
}

export const ingressRole = sideRole<PortSide>('ingress', 'The queues before the fabric, once for each port.');
export const egressRole = sideRole<EgressSide>('egress', 'The queues after the fabric, once for each port.');

export const ingress = defineKind({
  role: ingressRole,
  name: 'ingress',
  doc: ingressRole.doc,
  properties,
  figures,
  metrics: metrics('in the ingress memory and queues'),
  rules: [bufferBelowCell],
  copiesOf,
  model: (self) => sideModel(self, () => undefined),
});

export const egress = defineKind({
  role: egressRole,
  name: 'egress',
  doc: egressRole.doc,
  properties: { ...properties, scheduler: defaulted(part(linkSchedulerRole), 'fifo', linkSchedulerRole.doc) },
  figures,
  metrics: metrics('inside the fabric, in reassembly, and in the egress memory and queues'),
  rules: [bufferBelowCell],
  copiesOf,
  model: (self): EgressSide => ({
    ...sideModel(self, () => switchOf(self).fabric.model.egressBuffer),
    scheduler: self.values.scheduler,
  }),
});

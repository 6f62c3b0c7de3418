import { wholePart } from '../../description/compare.js';
import { formatQuantity } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { defineKind, type AnyKind, type Role } from '../../description/kind.js';
import { amount, optional } from '../../description/property.js';
import { setTo } from '../../description/rule.js';
import { switchOf, switchRole } from '../switch/role.js';

/** The ingress or the egress side of all ports. */
export interface PortSide {
  /** The cells that the buffer of that port holds, or Infinity. */
  bufferCells(port: number): number;
}

/** The smallest buffer among the ports. Buffers given as a time differ with the port's rate. */
export function smallestBuffer(side: Instance<unknown, PortSide>): number {
  return Math.min(...switchOf(side).rates.map((_, port) => side.model.bufferCells(port)));
}

function portSide(role: Role<PortSide>, absent: string, fallback: (self: Instance) => number): AnyKind {
  return defineKind({
    role,
    name: role.name,
    doc: role.doc,
    properties: {
      buffer: optional(
        amount(['size', 'cells', 'time', 'packets', 'slots']),
        'The room at each port, as a size, in cells, or as a time at the rate of the port.',
        absent,
      ),
    },
    figures: {
      buffer_cells: {
        dimension: 'cells',
        doc: 'The cells that the buffer of a port holds (the smallest, if ports differ).',
        value: (self) => (self.enclosing(switchRole) ? smallestBuffer(self) : undefined),
      },
      buffer_size: {
        dimension: 'size',
        doc: 'The same, as a size.',
        value: (self) => self.enclosing(switchRole) && smallestBuffer(self) * switchOf(self).cell,
      },
    },
    metrics: {
      loss: { dimension: 'share', doc: "The share of the switch's cells that found this buffer full." },
      peak: { dimension: 'cells', doc: 'The most cells that one port held waiting.', followsBacklog: true },
    },
    rules: [
      {
        id: 'buffer_below_cell',
        severity: 'malformed',
        doc: 'A buffer has no room for even one cell.',
        *check(self) {
          const host = self.enclosing(switchRole);
          if (!host || smallestBuffer(self) >= 1) return;
          yield {
            at: { part: self, property: 'buffer' },
            message: `the buffer is smaller than one cell of ${formatQuantity(host.cell, 'size')}`,
            fixes: [setTo(self, 'buffer', '1 cells')],
          };
        },
      },
    ],
    model: (self): PortSide => ({
      bufferCells(port) {
        const { buffer } = self.values;
        if (!buffer) return fallback(self);
        const host = switchOf(self);
        const seconds = self.convert(buffer, 'time');
        const bits = seconds === undefined ? self.convert(buffer, 'size')! : seconds * host.rates[port];
        return wholePart(bits / host.cell);
      },
    }),
  });
}

function sideRole(name: string, doc: string): Role<PortSide> {
  return { name, keyword: name, noun: `an ${name}`, doc, single: true };
}

export const ingressRole = sideRole('ingress', 'The queues before the fabric, once for each port.');
export const egressRole = sideRole('egress', 'The queues after the fabric, once for each port.');

export const ingress = portSide(ingressRole, 'unbounded', () => Infinity);

export const egress = portSide(
  egressRole,
  'unbounded; behind `hsa`, 2 x ports x speedup cells',
  (self) => switchOf(self).fabric.model.egressBuffer ?? Infinity,
);

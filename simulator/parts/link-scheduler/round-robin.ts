import { formatQuantity } from '../../description/format.js';
import { defineKind } from '../../description/kind.js';
import { amount, optional } from '../../description/property.js';
import { setTo } from '../../description/rule.js';
import { switchOf, switchRole } from '../switch/role.js';
import { unweightedModel, weightedModel } from './regulator.js';
import { linkSchedulerRole } from './role.js';
import { Rounds, weightedQuanta } from './rounds.js';
import { linkSchedulerRules } from './rules.js';

export const roundRobin = defineKind({
  role: linkSchedulerRole,
  name: 'round_robin',
  doc: 'The groups of a port send one packet each in turn, up to their ceilings. Guarantees and weights play no part.',
  properties: {},
  rules: linkSchedulerRules,
  draw: (self, sketch) => sketch.block(self, { lines: ['a packet each in turn'] }),
  model: () => unweightedModel((queues) => new Rounds(queues, new Float64Array(queues.count).fill(1), 'packets')),
});

export const wrr = defineKind({
  role: linkSchedulerRole,
  name: 'wrr',
  doc: 'Weighted round robin: guarantees first, then turns of packets in proportion to weight, so long packets gain.',
  properties: {},
  rules: linkSchedulerRules,
  draw: (self, sketch) => sketch.block(self, { lines: ['guarantees, then', 'packets by weight'] }),
  model: () => weightedModel((queues) => new Rounds(queues, weightedQuanta(queues, 1), 'packets')),
});

export const drr = defineKind({
  role: linkSchedulerRole,
  name: 'drr',
  doc: 'Deficit round robin: guarantees first, then turns of bits in proportion to weight.',
  properties: {
    quantum: optional(amount(['size', 'cells']), 'What the lightest queue of a port may send in a turn.', 'one cell'),
  },
  rules: [
    ...linkSchedulerRules,
    {
      id: 'quantum_below_cell',
      severity: 'malformed',
      doc: 'The quantum of `drr` is less than a cell, so whole rounds would pass with nothing sent.',
      formula: 'quantum ≥ cell',
      cure: 'Raise the `quantum` to a cell or more.',
      *check(self) {
        const host = self.enclosing(switchRole);
        const bits = self.values.quantum && self.convert(self.values.quantum, 'size');
        if (!host || bits === undefined || bits >= host.cell) return;
        yield {
          at: { part: self, property: 'quantum' },
          message: `a quantum of ${formatQuantity(bits, 'size')} is less than a cell of ${formatQuantity(host.cell, 'size')}`,
          fixes: [setTo(self, 'quantum', '1 cells')],
        };
      },
    },
  ],
  draw: (self, sketch) => sketch.block(self, { lines: ['guarantees, then', 'bits by weight'] }),
  model: (self) =>
    weightedModel((queues) => {
      const { quantum } = self.values;
      const least = quantum ? self.convert(quantum, 'size')! : switchOf(self).cell;
      return new Rounds(queues, weightedQuanta(queues, least), 'bits');
    }),
});

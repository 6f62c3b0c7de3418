import { formatPorts, plural } from '../../description/format.js';
import { defineKind } from '../../description/kind.js';
import { list, required } from '../../description/property.js';
import { portNumber } from '../switch/port-rule.js';
import { switchRole } from '../switch/role.js';
import { withPorts } from '../traffic/suits.js';
import { patternRole, type Pattern } from './role.js';

export const sequence = defineKind({
  role: patternRole,
  name: 'sequence',
  suits: withPorts,
  doc: 'The cells go where a table says, which then repeats. With `constant` traffic at full load, a row is a slot.',
  properties: {
    targets: required(
      list(list(portNumber)),
      'A row for each cell of a source in turn. A row has an egress for each ingress, or one for all.',
      '[0, 0, 1]',
    ),
  },
  rules: [
    {
      id: 'sequence_misfit',
      severity: 'malformed',
      doc: 'A row of a `sequence` has neither one egress nor one for each ingress, or names a port that is not there.',
      cure: 'Give each row as many egresses as the switch has ports. Ports count from 0.',
      *check(self) {
        const host = self.enclosing(switchRole);
        if (!host) return;
        const { targets } = self.values;
        const at = { part: self, property: 'targets' };
        const row = targets.findIndex(({ length }) => length !== 1 && length !== host.ports);
        const outside = targets.flat().filter((port) => port >= host.ports);
        if (row >= 0) {
          yield {
            at,
            message: `row ${row} has ${plural(targets[row].length, 'egress', 'egresses')} for ${plural(host.ports, 'port')}`,
          };
        } else if (outside.length > 0) {
          yield {
            at,
            message: `there is no port ${formatPorts(outside)}: ${host.instance.title} has ports 0..${host.ports - 1}`,
          };
        }
      },
    },
  ],
  model: ({ values: { targets } }): Pattern => ({
    spread(input, ports) {
      const order = targets.map((row) => row[input] ?? row[0]);
      const shares = new Array<number>(ports).fill(0);
      for (const port of order) shares[port] += 1 / order.length;
      return { shares, shift: 0, order };
    },
  }),
});

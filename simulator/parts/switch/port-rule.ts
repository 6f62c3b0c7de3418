import { formatPorts } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { integer, list } from '../../description/property.js';
import { setTo, type Rule } from '../../description/rule.js';
import { switchRole } from './role.js';

export const portNumber = integer({ min: 0 });
export const portNumbers = list(portNumber);

/** The rule for a kind whose `properties` hold port numbers. */
export function portsExist(...properties: string[]): Rule {
  return {
    id: 'no_such_port',
    severity: 'malformed',
    doc: 'A port number is outside the switch. Ports count from 0.',
    formula: '0 ≤ port < ports',
    cure: 'Name a port that exists, or give the switch more `ports`.',
    *check(self: Instance) {
      const host = self.enclosing(switchRole);
      if (!host) return;
      for (const property of properties) {
        const ports = [(self.values as Record<string, number | number[] | undefined>)[property] ?? []].flat();
        const outside = ports.filter((port) => port >= host.ports);
        if (outside.length === 0) continue;
        const needed = Math.max(...outside) + 1;
        yield {
          at: { part: self, property },
          message: `there is no port ${formatPorts(outside)}: ${host.instance.title} has ports 0..${host.ports - 1}`,
          fixes: [setTo(host.instance, 'ports', needed, `give ${host.instance.title} ${needed} ports`)],
        };
      }
    },
  };
}

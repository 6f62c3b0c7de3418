import type { Reference } from '../../description/design.js';
import type { Instance } from '../../description/instance.js';
import type { PortSideName } from '../../description/property.js';
import { setTo, type Rule } from '../../description/rule.js';
import { portsExist } from '../switch/port-rule.js';
import { networkOf, type End, type Node } from './role.js';

export function endOf(member: Instance, { refersTo, port }: Required<Reference>): End {
  return { node: networkOf(member).member<Node>(refersTo), port };
}

export function exists({ node, port }: End): boolean {
  return port < node.host.ports;
}

export function rateOf({ node, port }: End): number {
  return node.host.rates[port];
}

/** As a design writes it. */
export function nameOf({ node, port }: End, side: PortSideName): string {
  return `${node.instance.title}.${side}[${port}]`;
}

export const endsExist: Rule<Instance<unknown, { from: End; to: End }>> = {
  ...portsExist(),
  *check(self) {
    for (const property of ['from', 'to'] as const) {
      const end = self.model[property];
      if (exists(end)) continue;
      const { instance, ports } = end.node.host;
      yield {
        at: { part: self, property },
        message: `there is no port ${end.port}: ${end.node.instance.title} has ports 0..${ports - 1}`,
        fixes: [setTo(instance, 'ports', end.port + 1, `give ${instance.title} ${end.port + 1} ports`)],
      };
    }
  },
};

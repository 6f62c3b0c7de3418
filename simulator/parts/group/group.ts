import type { Instance } from '../../description/instance.js';
import { defineKind, type Role } from '../../description/kind.js';
import { integer, optional, part, required } from '../../description/property.js';
import { slaRole, type Sla } from '../sla/sla.js';
import { portNumber, portNumbers, portsExist } from '../switch/port-rule.js';
import { packetMetrics } from '../switch/tally.js';

export interface Group {
  instance: Instance;
  from: readonly number[];
  to: number;
  class?: number;
  sla?: Sla;
}

export const groupRole: Role<Group> = {
  name: 'group',
  keyword: 'group',
  noun: 'a queue group',
  doc: 'The cells of one customer or service: from some ingress ports to one egress port.',
  single: true,
  owner: 'switch',
};

export const group = defineKind({
  role: groupRole,
  name: 'group',
  doc: groupRole.doc,
  properties: {
    from: required(portNumbers, 'The ingress port or ports.'),
    to: required(portNumber, 'The egress port.'),
    class: optional(integer({ min: 0 }), 'Which queue of the port pair it uses.', 'a queue of its own'),
    sla: optional(part(slaRole), 'What the group is promised.', 'nothing is promised'),
  },
  metrics: {
    offered: { dimension: 'rate', doc: 'The rate at which its cells arrive.' },
    rate: { dimension: 'rate', doc: 'The rate at which its cells leave.' },
    delay: { dimension: 'time', doc: 'The mean wait of its delivered cells.', followsBacklog: true },
    delay_max: { dimension: 'time', doc: 'The longest wait of a delivered cell.', followsBacklog: true },
    late: { dimension: 'share', doc: 'The share of its cells that waited, or still wait, beyond `max_delay`.' },
    loss: { dimension: 'share', doc: 'The share of its cells that were dropped.' },
    ...packetMetrics,
  },
  rules: [portsExist('from', 'to')],
  model: (self): Group => ({
    instance: self,
    from: [...new Set(self.values.from)],
    to: self.values.to,
    class: self.values.class,
    sla: self.values.sla?.model,
  }),
});

export function guaranteeOf(member: Group): number {
  return member.sla?.guarantee ?? 0;
}

/** `Tier` for `Tier[3]`. */
export function familyOf(member: Group): string {
  return member.instance.title.replace(/\[.*/, '');
}

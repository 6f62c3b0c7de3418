import type { Instance } from '../../description/instance.js';
import { defineKind, type Role } from '../../description/kind.js';
import { flag, integer, optional, part, required, type Values } from '../../description/property.js';
import { slaRole, type Sla } from '../sla/sla.js';
import { portNumber, portNumbers, portsExist } from '../switch/port-rule.js';
import { switchRole } from '../switch/role.js';
import { packetMetrics } from '../switch/tally.js';
import { circuitOptions, circuitOptionUnused } from './circuit-options.js';

export interface Group {
  instance: Instance;
  from: readonly number[];
  to: number;
  class?: number;
  pooled?: boolean;
  path?: number;
  sla?: Sla;
  traced?: boolean;
  /** It is a circuit on its way through a node. The network measures it, from end to end. */
  passing?: boolean;
}

export const groupRole: Role<Group> = {
  name: 'group',
  keyword: 'group',
  noun: 'a queue group',
  doc: 'The cells of one customer or service: from some ingress ports to one egress port.',
  single: true,
  owner: 'switch',
};

/** What a group and a circuit both have, beside their ports. */
export const serviceProperties = {
  class: optional(
    integer({ min: 0 }),
    'Which queue of the port pair it uses, and its rank where a scheduler has priorities.',
    'a queue of its own',
  ),
  ...circuitOptions,
  sla: optional(part(slaRole), 'What the group is promised.', 'nothing is promised'),
  trace: optional(flag, 'Whether to record its curve `served`.', 'false'),
};

export type Service = Omit<Group, 'from' | 'to'>;

export function serviceOf(self: Instance<Values<typeof serviceProperties>>): Service {
  return {
    instance: self,
    class: self.values.class,
    pooled: self.values.pooled,
    path: self.values.path,
    sla: self.values.sla?.model,
    traced: self.values.trace,
  };
}

export const group = defineKind({
  role: groupRole,
  name: 'group',
  doc: groupRole.doc,
  properties: {
    from: required(portNumbers, 'The ingress port or ports.', '0'),
    to: required(portNumber, 'The egress port.', '0'),
    ...serviceProperties,
  },
  curves: { served: { doc: 'With `trace`: the bits that it has sent, against time, over the whole run.' } },
  figures: {
    error_window: {
      dimension: 'time',
      doc: 'The length of the windows of `window_error`. Behind `hsa`, the default one gives an error of about 1%.',
      value: (self) => self.enclosing(switchRole) && errorWindow(self.model),
    },
  },
  metrics: {
    offered: { dimension: 'rate', doc: 'The rate at which its cells arrive.' },
    rate: { dimension: 'rate', doc: 'The rate at which its cells leave.' },
    delay: { dimension: 'time', doc: 'The mean wait of its delivered cells.', followsBacklog: true },
    delay_max: { dimension: 'time', doc: 'The longest wait of a delivered cell.', followsBacklog: true },
    late: { dimension: 'share', doc: 'The share of its cells that waited, or still wait, beyond `max_delay`.' },
    loss: { dimension: 'share', doc: 'The share of its cells that were dropped.' },
    window_error: {
      dimension: 'share',
      doc: 'With a guarantee: the mean share of it that was not sent in a window, whether or not it was offered.',
    },
    service_gap: {
      dimension: 'time',
      doc: 'Where it leaves through a `credit_chip`: the longest time from the start of one of its cells to that of the next.',
    },
    ...packetMetrics,
  },
  rules: [portsExist('from', 'to'), circuitOptionUnused((self) => [self.enclosing(switchRole) ?? []].flat())],
  model: (self): Group => ({
    from: [...new Set(self.values.from)],
    to: self.values.to,
    ...serviceOf(self),
  }),
});

export function guaranteeOf(member: Service): number {
  return member.sla?.guarantee ?? 0;
}

/** What a scheduler gives first. Where an SLA contradicts itself, the ceiling wins. */
export function enforcedGuarantee(member: Group): number {
  return Math.min(guaranteeOf(member), member.sla?.ceiling ?? Infinity);
}

/** Best effort, which is no group, weighs 1. */
export function weightOf(member: Group | undefined): number {
  return member?.sla?.weight ?? 1;
}

/** In seconds. */
export function errorWindow(member: Service): number | undefined {
  return guaranteeOf(member) > 0 ? member.sla!.window() : undefined;
}

/** `Tier` for `Tier[3]`. */
export function familyOf(member: Pick<Group, 'instance'>): string {
  return member.instance.title.replace(/\[.*/, '');
}

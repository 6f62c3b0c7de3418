import type { Instance } from '../../description/instance.js';
import type { Figure, Role } from '../../description/kind.js';
import type { CountersModel } from '../counters/role.js';
import type { FabricModel } from '../fabric/role.js';
import type { Group } from '../group/group.js';
import type { LookupModel } from '../lookup/lookup.js';
import type { Pattern } from '../pattern/role.js';
import type { EgressSide, PortSide } from '../port/port.js';

/** What the parts of a switch know about it. */
export interface Switch {
  instance: Instance;
  ports: number;
  /** Of each port, in bit/s. */
  rates: readonly number[];
  /** In bits. */
  cell: number;
  /** Seconds that one cell takes on the fastest port. The fabric runs at this pace. */
  slot: number;
  /** The sum of the port rates. */
  capacity: number;
  groups: readonly Group[];
  lookup?: Instance<unknown, LookupModel>;
  ingress: Instance<unknown, PortSide>;
  fabric: Instance<unknown, FabricModel>;
  egress: Instance<unknown, EgressSide>;
  counters?: Instance<unknown, CountersModel>;
  /** Present in a network: the node that it is, and whether a link is attached to a port. */
  node?: { instance: Instance; isLinked(side: 'ingress' | 'egress', port: number): boolean };
  /** Present if cells can go only where a group leads, as in a network: what traffic without a `group` does. */
  reach?: { from: readonly number[]; pattern: Pattern };
}

export const switchRole: Role<Switch> = {
  name: 'switch',
  keyword: 'switch',
  noun: 'a switch',
  doc: 'A packet switch: its ports, its fabric and its queue groups.',
  single: true,
};

export const MOST_PORTS = 4096;

/** The switch that a running part is in. */
export function switchOf(part: Instance): Switch {
  const host = part.enclosing(switchRole);
  if (!host) throw new Error(`${part.path} is not in a switch`);
  return host;
}

/** A figure that needs the switch, and has no value in a part that none uses. */
export function switchFigure<Self extends Instance>(
  dimension: Figure['dimension'],
  doc: string,
  value: (host: Switch, self: Self) => number | undefined,
): Figure<Self> {
  return {
    dimension,
    doc,
    value(self) {
      const host = self.enclosing(switchRole);
      return host && value(host, self);
    },
  };
}

/** Slots that one cell takes on each port: 1 on the fastest. */
export function slotsPerCell(host: Switch): Float64Array {
  const fastest = Math.max(...host.rates);
  return Float64Array.from(host.rates, (rate) => fastest / rate);
}

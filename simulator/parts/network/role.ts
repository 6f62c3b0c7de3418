import type { Instance } from '../../description/instance.js';
import type { Role } from '../../description/kind.js';
import { groupRole, type Group, type Service } from '../group/group.js';
import type { Switch } from '../switch/role.js';

export interface Node extends NonNullable<Switch['node']> {
  readonly host: Switch;
  /** The circuits that cross it, as groups of its switch. */
  circuits(): Group[];
}

/** One port of a node. Whether it is an ingress or an egress follows from where it is named. */
export interface End {
  node: Node;
  port: number;
}

export interface Link {
  instance: Instance;
  from: End;
  to: End;
  /** In bit/s: that of its slower end. */
  rate: number;
  /** In seconds, each way. */
  latency: number;
  /** Its credits, in cells. Infinity if it has none. */
  readonly window: number;
  /** All circuits draw on one pool of credits. */
  shared: boolean;
}

export interface Circuit extends Service {
  from: End;
  to: End;
  via?: Link[];
  /** The credits of its source, if it gives them. */
  credits?: number;
}

/** A circuit's passage through one node. */
export interface Hop {
  circuit: Circuit;
  node: Node;
  /** What the node's switch knows it as. */
  group: Group;
  /** Absent where the circuit begins, and where it ends. */
  linkIn?: Link;
  linkOut?: Link;
  previous?: Hop;
  next?: Hop;
}

/** Where the circuits go. One that has no route has no hops. */
export interface Routes {
  of(circuit: Circuit): readonly Hop[];
  through(node: Node): readonly Hop[];
  /** The hops that the link leads into. */
  over(link: Link): readonly Hop[];
}

export interface Network {
  instance: Instance;
  nodes: readonly Node[];
  readonly links: readonly Link[];
  readonly circuits: readonly Circuit[];
  readonly routes: Routes;
  /** The network as one switch, which is how its traffic and its metrics see it. Its groups are the circuits. */
  readonly outside: Switch;
  /** Seconds that one cell takes on the fastest port of any node. */
  slot(): number;
  /** The node or link at that path. */
  member<Model>(path: string): Model;
}

function role<Model>(name: string, doc: string, more: Partial<Role<Model>> = {}): Role<Model> {
  return { name, keyword: name, noun: `a ${name}`, doc, single: true, ...more };
}

export const networkRole = role<Network>('network', 'Switches joined by links, and the circuits that cross them.');

export const nodeRole = role<Node>(
  'node',
  'One switch of a network. `Name.ingress[0]` and `Name.egress[0]` name its ports.',
  {
    owner: 'network',
    hasPorts: true,
  },
);

export const linkRole = role<Link>(
  'link',
  'Carries cells one way, from an egress of one node to an ingress of another, and credits back.',
  { owner: 'network' },
);

export const circuitRole = role<Circuit>(
  'circuit',
  'The cells of one customer or service on one route through a network. It is a group in each node that it crosses.',
  { owner: 'network', standsFor: groupRole },
);

export function networkOf(member: Instance): Network {
  return member.enclosing(networkRole)!;
}

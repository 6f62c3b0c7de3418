import { sum } from '../../../description/compare.js';
import { weightOf, type Group } from '../../group/group.js';
import { rankIn, storedWeight } from '../../link-scheduler/binary-wrr/shares.js';
import type { Switch } from '../../switch/role.js';
import { dedicatedCircuits, type ChipValues } from './properties.js';

/** The cells of one group, or of best effort, from one input. */
export interface Circuit {
  /** Undefined for best effort. */
  group?: Group;
  input: number;
  output: number;
  /** Undefined if one of its links has run out of numbers. */
  channel?: Channel;
}

/** One circuit number of an output link. It carries one circuit, or all those of a merged path. */
export interface Channel {
  port: number;
  rank: number;
  weight: number;
  pooled: boolean;
  members: Circuit[];
}

/** The numbers that the groups ask of one link. */
export interface Demand {
  incoming: number;
  dedicated: number;
  pooled: number;
}

export interface Allocation {
  /** Those of each group in turn, by its `from`; then best effort, by input and output. */
  circuits: Circuit[];
  /** In the order of their numbers: on each link the dedicated ones come first. */
  channels: Channel[];
  /** By port. */
  demands: Demand[];
}

export function asksForPool(values: ChipValues, group: Group | undefined): boolean {
  return !!group?.pooled || dedicatedCircuits(values) === 0;
}

/** The circuits in sets that share a number on that side. */
export function mergedOn(side: 'input' | 'output', circuits: readonly Circuit[]): Circuit[][] {
  const sets = new Map<Circuit | string, Circuit[]>();
  for (const circuit of circuits) {
    const path = circuit.group?.path;
    const key = path === undefined ? circuit : `${path}@${circuit[side]}`;
    if (!sets.get(key)?.push(circuit)) sets.set(key, [circuit]);
  }
  return [...sets.values()];
}

/**
 * Numbers the circuits as a network manager would: the groups in order, and then best effort while numbers last.
 * A circuit for which no rows are left goes to the pool.
 */
export function allocate(host: Switch, values: ChipValues): Allocation {
  const ports = [...host.rates.keys()];
  const declared = host.groups.flatMap((group) => group.from.map((input) => ({ group, input, output: group.to })));
  const bestEffort = ports.flatMap((input) => ports.map((output) => ({ input, output })));
  const circuits: Circuit[] = [...declared, ...bestEffort];
  const counts = (): Demand[] => ports.map(() => ({ incoming: 0, dedicated: 0, pooled: 0 }));
  const [demands, taken] = [counts(), counts()];
  const refused = new Set<Circuit>();
  for (const members of mergedOn('input', circuits)) {
    const [{ group, input }] = members;
    if (group) demands[input].incoming++;
    if (++taken[input].incoming > values.circuits) for (const member of members) refused.add(member);
  }
  const owners = dedicatedCircuits(values);
  const channels: Channel[] = [];
  for (const merged of mergedOn('output', circuits)) {
    const [{ group, output: port }] = merged;
    if (group) demands[port][asksForPool(values, group) ? 'pooled' : 'dedicated']++;
    const members = merged.filter((member) => !refused.has(member));
    const pooled = asksForPool(values, group) || taken[port].dedicated === owners;
    if (members.length === 0 || (pooled && taken[port].pooled === values.circuits - owners)) continue;
    taken[port][pooled ? 'pooled' : 'dedicated']++;
    const weight = storedWeight(values, sum(members.map((member) => storedWeight(values, weightOf(member.group)))));
    const channel = { port, rank: rankIn(values, group), weight, pooled, members };
    for (const member of members) member.channel = channel;
    channels.push(channel);
  }
  return { circuits, channels: channels.sort((left, right) => Number(left.pooled) - Number(right.pooled)), demands };
}

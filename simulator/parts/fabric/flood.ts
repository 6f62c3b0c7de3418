import { exceeds, sum } from '../../description/compare.js';
import { formatNumber } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import type { Fix, Rule } from '../../description/rule.js';
import { guaranteeOf, type Group } from '../group/group.js';
import { switchRole, type Switch } from '../switch/role.js';
import type { FabricModel } from './role.js';

/** The narrowest place on the way to a run of egress ports, in a fabric that drops what does not pass. */
export interface Exit {
  ports: number;
  /** The most cells that pass in a slot. */
  cells: number;
  /** Completes "at most 12 pass …". */
  through: string;
  property: string;
  /** The groups that pass before all others. */
  favours?(group: Group): boolean;
  widen(cells: number): Fix[];
}

/** By exit: the cells in a slot that the ingresses of those groups can send to it. */
function floods(host: Switch, groups: readonly Group[], exit: Exit): number[] {
  const senders = Array.from({ length: host.ports / exit.ports }, () => new Set<number>());
  for (const { from, to } of groups) for (const input of from) senders[Math.floor(to / exit.ports)].add(input);
  return senders.map((inputs) => (sum([...inputs].map((input) => host.rates[input])) * host.slot) / host.cell);
}

export interface BufferlessFabric extends FabricModel {
  exit?: Exit;
}

export const guaranteeLostInFabric: Rule<Instance<unknown, unknown>> = {
  id: 'guarantee_lost_in_fabric',
  severity: 'warning',
  doc: "The groups of an egress can flood it with more than a bufferless fabric passes, so a guaranteed group may lose cells before the egress's scheduler sees them.",
  formula: 'cells that the groups can send towards an egress in a slot ≤ cells that the fabric passes to it',
  cure: "Widen the fabric's way out, or let fewer ingresses send to that egress.",
  *check(self) {
    const host = self.enclosing(switchRole);
    const { exit } = self.model as BufferlessFabric;
    if (!host || !exit) return;
    const favoured = host.groups.filter((group) => exit.favours?.(group));
    const [ofAll, ofFavoured] = [floods(host, host.groups, exit), floods(host, favoured, exit)];
    let [exposed, worst]: [Group | undefined, number] = [undefined, exit.cells];
    for (const group of host.groups) {
      const flood = (exit.favours?.(group) ? ofFavoured : ofAll)[Math.floor(group.to / exit.ports)];
      if (guaranteeOf(group) > 0 && exceeds(flood, worst)) [exposed, worst] = [group, flood];
    }
    if (!exposed) return;
    yield {
      at: { part: self, property: exit.property },
      message: `the groups can send ${formatNumber(worst)} cells in a slot towards port ${exposed.to}, but at most ${formatNumber(exit.cells)} pass ${exit.through}: the rest are dropped, with no regard for the guarantee of ${exposed.instance.title}`,
      fixes: exit.widen(worst),
    };
  },
};

import { sum } from '../../description/compare.js';
import type { Group } from '../group/group.js';
import type { Spread } from '../pattern/role.js';
import type { Switch } from '../switch/role.js';
import { rateOf } from './ends.js';
import type { End, Network } from './role.js';

/** The distinct ports among `ends`, and the number of each end's port among those. */
function numbered(ends: End[]): { distinct: End[]; numbers: number[] } {
  const known = new Map<string, number>();
  const distinct: End[] = [];
  const numbers = ends.map((end) => {
    const key = `${end.node.instance.path} ${end.port}`;
    if (!known.has(key)) known.set(key, distinct.push(end) - 1);
    return known.get(key)!;
  });
  return { distinct, numbers };
}

/**
 * A well-formed network as one switch. Its ingresses are the ports at which circuits begin, and its egresses those at
 * which they end. Sources, the ledger and the SLA verdicts then work as they do on a switch; its stages never run.
 */
export function outsideOf({ instance, nodes, circuits, slot }: Network): Switch {
  const entries = numbered(circuits.map(({ from }) => from));
  const exits = numbered(circuits.map(({ to }) => to));
  const groups = circuits.map((circuit, index): Group => ({
    ...circuit,
    from: [entries.numbers[index]],
    to: exits.numbers[index],
  }));
  const hosts = nodes.map(({ host }) => host);
  const fastest = Math.max(...hosts.map(({ rates }) => Math.max(...rates)));
  // A switch counts its slots on its fastest port, so there is always a spare one of that rate.
  const ports = Math.max(entries.distinct.length, exits.distinct.length) + 1;
  const rates = Array.from({ length: ports }, (_, port) =>
    entries.distinct[port] ? rateOf(entries.distinct[port]) : fastest,
  );
  // The verdicts allow for the cells that move together in the coarsest fabric.
  const { cell, ingress, fabric, egress } = hosts.reduce((coarsest, host) =>
    host.fabric.model.grain > coarsest.fabric.model.grain ? host : coarsest,
  );
  const spreads: Spread[] = [];
  const evenSpread = (input: number): Spread => {
    const reached = new Set(groups.filter(({ from }) => from[0] === input).map(({ to }) => to));
    return { shares: rates.map((_, port) => (reached.has(port) ? 1 / reached.size : 0)), shift: 0 };
  };
  return {
    instance,
    ports,
    rates,
    cell,
    slot: slot(),
    capacity: sum(exits.distinct.map(rateOf)),
    groups,
    ingress,
    fabric,
    egress,
    reach: {
      from: [...entries.distinct.keys()],
      pattern: { spread: (input) => (spreads[input] ??= evenSpread(input)) },
    },
  };
}

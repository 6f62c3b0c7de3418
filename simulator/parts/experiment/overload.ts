import { exceeds, sum } from '../../description/compare.js';
import { formatPorts, formatQuantity } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import type { Rule } from '../../description/rule.js';
import type { SharingFabric } from '../admission/room.js';
import { memoryRole, type MemoryModel } from '../memory/role.js';
import { loadOnMemory } from '../memory/testbed.js';
import { shareAt } from '../pattern/role.js';
import { stageCeilings } from '../switch/ceilings.js';
import { switchRole, type Switch } from '../switch/role.js';
import { askedLoads, offeredItems, offeredRates, planSources } from '../switch/sources.js';
import { trafficModels, type Traffic } from '../traffic/role.js';

const share = (value: number): string => formatQuantity(value, 'share');
const perSecond = (value: number): string => formatQuantity(value, 'event_rate');

/** "port 3 is offered 120%", or undefined if no load is above 1. */
function overloaded(side: string, verb: string, loads: number[]): string | undefined {
  const ports = [...loads.keys()].filter((port) => exceeds(loads[port], 1));
  if (ports.length === 0) return undefined;
  const worst = share(Math.max(...loads));
  return ports.length === 1
    ? `${side} port ${ports[0]} is ${verb} ${worst} of its rate`
    : `${side} ports ${formatPorts(ports)} are ${verb} up to ${worst} of their rate`;
}

function* switchOverloads(host: Switch, traffic: Instance[]): Iterable<string> {
  const sources = planSources(host, traffic);
  const rates = offeredRates(host, sources);
  const loads = rates.map((rate, port) => rate / host.rates[port]);
  const ingress = overloaded('ingress', 'asked for', askedLoads(host, sources));
  if (ingress) yield `${ingress}; the sources share the link, and only what it carries counts as offered`;
  const egress = overloaded('egress', 'offered', loads);
  const carried = sum(rates.map((rate, port) => Math.min(rate, host.rates[port]))) / host.capacity;
  if (egress) yield egress;
  if (egress && ((host.fabric.model as SharingFabric).room?.cells ?? Infinity) < Infinity) {
    yield `the shared buffer is bounded, so loss is certain and the throughput is at most ${share(carried)}`;
  }
  const [cells, packets] = [false, true].map((inPackets) => offeredItems(host, sources, inPackets));
  for (const { name, ceiling, part } of stageCeilings(host)) {
    const load = ((part === host.lookup ? packets : cells) * host.cell) / ceiling;
    if (exceeds(load, 1)) yield `${name} is offered ${share(load)} of what it can pass`;
  }
  const padded = (cells * host.cell) / host.capacity;
  if (exceeds(padded, 1)) {
    yield `with their padding, the cells come to ${share(padded)} of the line rate, which the fabric must carry`;
  }
  const { saturation } = host.fabric.model;
  const uniform =
    sources.every((source) => source.output === undefined) && !exceeds(Math.max(...loads), Math.min(...loads));
  if (saturation && uniform && exceeds(loads[0], saturation.load)) {
    yield `a load of ${share(loads[0])} is above the ${share(saturation.load)} that uniform traffic reaches with ${saturation.cause}`;
  }
}

function* memoryOverloads(memory: MemoryModel, parts: Traffic[]): Iterable<string> {
  const rateOf = (traffic: Traffic): number => loadOnMemory(memory, traffic) * memory.nominalRate;
  const total = sum(parts.map(rateOf));
  if (exceeds(total, memory.ceiling)) {
    yield `${perSecond(total)} are offered and at most ${perSecond(memory.ceiling)} served, so at least ${share(1 - memory.ceiling / total)} are lost`;
    return;
  }
  const byPartition = Array.from({ length: memory.partitions }, (_, partition) =>
    sum(parts.map((traffic) => rateOf(traffic) * shareAt(traffic.pattern.spread(0, memory.partitions), partition))),
  );
  const hottest = Math.max(...byPartition);
  const burst = Math.max(
    ...parts.map((traffic) => (traffic.peakFactor > 1 ? rateOf(traffic) * traffic.peakFactor : 0)),
  );
  const limit = `and one partition serves at most ${perSecond(memory.partitionCeiling)}`;
  if (exceeds(hottest, memory.partitionCeiling)) {
    yield `partition ${byPartition.indexOf(hottest)} is offered ${perSecond(hottest)}, ${limit}`;
  } else if (exceeds(burst, memory.partitionCeiling)) {
    yield `a burst brings ${perSecond(burst)} to one partition, ${limit}, so a backlog grows in each`;
  }
}

export const overloadNotes: Rule[] = [
  {
    id: 'overload',
    severity: 'note',
    doc: 'With all its sources on, the traffic offers a port, a stage or a memory more than it can carry. That is a legitimate experiment.',
    *check(self) {
      const host = self.enclosing(switchRole);
      const memory = self.enclosing(memoryRole);
      if (self.members.length === 0 || !(host ?? memory)) return;
      const messages = host
        ? switchOverloads(host, self.members)
        : memoryOverloads(memory!, trafficModels(self.members));
      for (const message of messages) yield { at: { part: self }, message };
    },
  },
];

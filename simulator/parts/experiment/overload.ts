import { exceeds, sum } from '../../description/compare.js';
import { formatPorts, formatQuantity } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import type { Rule } from '../../description/rule.js';
import type { SharingFabric } from '../admission/room.js';
import { networkOverloads } from '../network/loads.js';
import { networkRole } from '../network/role.js';
import { shareAt } from '../pattern/role.js';
import { stageCeilings } from '../switch/ceilings.js';
import { switchRole, type Switch } from '../switch/role.js';
import { askedLoads, offeredItems, offeredRates, planSources } from '../switch/sources.js';
import { trafficModels, type Traffic } from '../traffic/role.js';
import { offeredRate, testbedOf } from '../traffic/subject.js';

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
  const paddedRates = offeredRates(host, sources, true);
  const port = paddedRates.indexOf(Math.max(...paddedRates));
  const padded = paddedRates[port] / Math.max(...host.rates);
  if (exceeds(padded, 1) && exceeds(paddedRates[port], rates[port])) {
    yield `with their padding, the cells for port ${port} come to ${share(padded)} of the line rate, which the fabric must carry`;
  }
  const { saturation } = host.fabric.model;
  const uniform =
    sources.every((source) => source.output === undefined) && !exceeds(Math.max(...loads), Math.min(...loads));
  if (saturation && uniform && exceeds(loads[0], saturation.load)) {
    yield `a load of ${share(loads[0])} is above the ${share(saturation.load)} that uniform traffic reaches with ${saturation.cause}`;
  }
}

function* memoryOverloads(parts: Traffic[]): Iterable<string> {
  if (parts.length === 0) return;
  const testbed = testbedOf(parts[0].instance);
  const offers = parts.map((traffic) => ({
    ...traffic,
    ...testbed.seenBy!(traffic.instance),
    rate: offeredRate(traffic.instance),
  }));
  const [{ ceiling }] = offers;
  const total = sum(offers.map(({ rate }) => rate));
  if (exceeds(total, ceiling)) {
    yield `${perSecond(total)} are offered and at most ${perSecond(ceiling)} served, so at least ${share(1 - ceiling / total)} are lost`;
    return;
  }
  const aimed = offers.filter(({ targets }) => targets.noun === 'partition');
  if (aimed.length === 0) return;
  const [{ targets, targetCeiling }] = aimed;
  const byPartition = Array.from({ length: targets.count }, (_, partition) =>
    sum(aimed.map(({ rate, pattern }) => rate * shareAt(pattern.spread(0, targets.count), partition))),
  );
  const hottest = byPartition.reduce((most, rate) => Math.max(most, rate));
  // `peakFactor` holds in continuous time only, and a pattern of addresses spreads a burst over the partitions.
  const peakOf = ({ rate, peakFactor }: (typeof aimed)[number]): number =>
    testbed.slotted || peakFactor === 1 ? 0 : rate * peakFactor;
  const burst = Math.max(...aimed.filter(({ pattern }) => !pattern.addresses).map(peakOf));
  const limit = `and one partition serves at most ${perSecond(targetCeiling)}`;
  if (exceeds(hottest, targetCeiling)) {
    yield `partition ${byPartition.indexOf(hottest)} is offered ${perSecond(hottest)}, ${limit}`;
  } else if (exceeds(burst, targetCeiling)) {
    yield `a burst brings ${perSecond(burst)} to one partition, ${limit}, so a backlog grows in each`;
  }
}

export const overloadNotes: Rule[] = [
  {
    id: 'overload',
    severity: 'note',
    doc: 'With all its sources on, the traffic offers a port, a stage, a memory or a counter array more than it can carry. That is a legitimate experiment.',
    formula: 'offered rate ≤ what the port, stage or memory carries',
    cure: 'Nothing, if the overload is meant: throughput, rates and loss still hold. For a settled delay, lower the load or bound the buffers.',
    *check(self) {
      const host = self.enclosing(switchRole);
      if (self.members.length === 0) return;
      const network = self.enclosing(networkRole);
      const messages = network
        ? networkOverloads(network, self.members)
        : host
          ? switchOverloads(host, self.members)
          : memoryOverloads(trafficModels(self.members).filter((traffic) => !traffic.requests));
      for (const message of messages) yield { at: { part: self }, message };
    },
  },
];

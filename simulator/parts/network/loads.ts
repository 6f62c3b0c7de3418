import { groupBy } from '../../core/group-by.js';
import { exceeds, sum } from '../../description/compare.js';
import { formatQuantity } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import type { Bottleneck, Congestion } from '../../description/testbed.js';
import { shareAt } from '../pattern/role.js';
import { askedLoads, planSources } from '../switch/sources.js';
import { nameOf, rateOf } from './ends.js';
import type { Hop, Network } from './role.js';
import { creditedRate } from './timing.js';

/** Something of limited rate, and what is offered to it as a share of that. */
interface Load {
  part: Instance;
  name: string;
  load: number;
}

const share = (value: number): string => formatQuantity(value, 'share');

/** The bit rate of each circuit while all sources are on. A port passes only its own rate. */
function circuitRates({ outside }: Network, traffic: Instance[]): number[] {
  const sources = planSources(outside, traffic);
  const asked = askedLoads(outside, sources);
  const byEntry = groupBy([...outside.groups.keys()], (index) => outside.groups[index].from[0]);
  const rates = outside.groups.map(() => 0);
  for (const {
    traffic: { pattern },
    input,
    group,
    load,
  } of sources) {
    const rate = (load * outside.rates[input]) / Math.max(1, asked[input]);
    if (group !== undefined) {
      rates[group] += rate;
      continue;
    }
    const spread = pattern.spread(input, outside.ports);
    for (const [exit, [first]] of groupBy(byEntry.get(input)!, (index) => outside.groups[index].to)) {
      rates[first] += rate * shareAt(spread, exit);
    }
  }
  return rates;
}

/** The most loaded link, exit and window, of those that are offered more than they pass. Limits upstream are ignored. */
function overloads(network: Network, traffic: Instance[]): Load[] {
  const { links, circuits, routes } = network;
  const rates = circuitRates(network, traffic);
  const offered = new Map(circuits.map((circuit, index) => [circuit, rates[index]]));
  const total = (hops: readonly Pick<Hop, 'circuit'>[]): number =>
    sum(hops.map(({ circuit }) => offered.get(circuit)!));
  const exits = groupBy(
    circuits.map((circuit) => ({ circuit })),
    ({ circuit }) => nameOf(circuit.to, 'egress'),
  );
  const sorts: Load[][] = [
    links.map((link) => ({
      part: link.instance,
      name: link.instance.title,
      load: total(routes.over(link)) / link.rate,
    })),
    [...exits].map(([name, own]) => ({
      part: own[0].circuit.to.node.instance,
      name,
      load: total(own) / rateOf(own[0].circuit.to),
    })),
    links.flatMap((link) =>
      [...groupBy(routes.over(link), (hop) => link.shared || hop).values()]
        .filter(([hop]) => exceeds(link.rate, creditedRate(hop)))
        .map((own) => ({
          part: link.instance,
          name: `the window of ${link.instance.title}`,
          load: total(own) / creditedRate(own[0]),
        })),
    ),
  ];
  return sorts.flatMap((loads) =>
    loads
      .filter(({ load }) => exceeds(load, 1))
      .sort((left, right) => right.load - left.load)
      .slice(0, 1),
  );
}

const describe = ({ name, load }: Load): string => `${name} is offered ${share(load)} of its rate`;

export function* networkOverloads(network: Network, traffic: Instance[]): Iterable<string> {
  const { outside, circuits } = network;
  const asked = askedLoads(outside, planSources(outside, traffic));
  const most = Math.max(...asked);
  if (exceeds(most, 1)) {
    const { from } = circuits[outside.groups.findIndex((group) => asked[group.from[0]] === most)];
    yield `${nameOf(from, 'ingress')} is asked for ${share(most)} of its rate; the sources share the port, and only what it carries counts as offered`;
  }
  yield* overloads(network, traffic).map(describe);
}

/** Back-pressure moves the queues away from their cause, so an overloaded link or port is blamed before a full node. */
export function networkBottleneck(
  network: Network,
  { traffic, estimates, saturated }: Congestion,
): Bottleneck | undefined {
  const [worst] = overloads(network, traffic).sort((left, right) => right.load - left.load);
  if (worst) return { part: worst.part.path, reason: describe(worst) };
  const stalls = network.links.map(({ instance: { path } }): [string, number] => [
    path,
    estimates.get(`${path}.credit_stalls`)?.value || 0,
  ]);
  const [part, stalled = 0] = stalls.sort((left, right) => right[1] - left[1]).at(0) ?? [];
  return (
    saturated ??
    (part && stalled > 0 ? { part, reason: `it waits for credits ${share(stalled)} of the time` } : undefined)
  );
}

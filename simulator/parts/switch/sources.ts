import { sum } from '../../description/compare.js';
import type { Instance } from '../../description/instance.js';
import { cellsIn } from '../packet/packets.js';
import { shareAt } from '../pattern/role.js';
import { trafficModels, type Traffic } from '../traffic/role.js';
import type { Cargo } from './datapath.js';
import type { Switch } from './role.js';

/** One (group, ingress) pair of a traffic part or, if it names no group, one ingress. */
export interface SourcePlan {
  traffic: Traffic;
  input: number;
  /** The index of its group in the switch. */
  group?: number;
  /** Undefined where the pattern draws it. */
  output?: number;
  /** As a share of its port's rate. */
  load: number;
}

/** The load of each source. A matrix is scaled until its busiest ingress sends what the traffic asks, if that is given. */
function loadsOf({ rates, cell }: Switch, traffic: Traffic): (input: number) => number {
  const asked = (input: number): number => traffic.load(rates[input], traffic.packets?.meanSize ?? cell);
  const { demand } = traffic.pattern;
  if (!demand) return asked;
  const written = (input: number): number => (demand.totals[input] ?? 0) / rates[input];
  const senders = (traffic.from ?? [...rates.keys()]).filter((input) => written(input) > 0);
  const scaled = ['load', 'rate'].some((property) => property in traffic.instance.part.sources);
  const scale = scaled && senders.length > 0 ? Math.min(...senders.map((input) => asked(input) / written(input))) : 1;
  return (input) => scale * written(input);
}

export function planSources(host: Switch, parts: Instance[]): SourcePlan[] {
  const groupIndex = new Map(host.groups.map((group, index) => [group.instance.path, index]));
  return trafficModels(parts).flatMap((given) => {
    const traffic = given.groups || !host.reach ? given : { ...given, ...host.reach };
    const loadAt = loadsOf(host, traffic);
    const plan = (input: number, output?: number, group?: number): SourcePlan => ({
      traffic,
      input,
      output,
      group,
      load: loadAt(input),
    });
    if (!traffic.groups) return (traffic.from ?? [...host.rates.keys()]).map((input) => plan(input, traffic.to));
    return traffic.groups.flatMap((path) => {
      const index = groupIndex.get(path)!;
      const { from, to } = host.groups[index];
      return from.filter((input) => traffic.from?.includes(input) ?? true).map((input) => plan(input, to, index));
    });
  });
}

/** What the sources ask of each ingress link while all are on, as a share of its rate. */
export function askedLoads(host: Switch, sources: readonly SourcePlan[]): number[] {
  const loads = host.rates.map(() => 0);
  for (const { input, load } of sources) loads[input] += load;
  return loads;
}

/**
 * The bit rate that reaches each egress while all sources are on. An ingress link passes only its own rate.
 * `padded` counts whole cells, as the fabric does.
 */
export function offeredRates(host: Switch, sources: readonly SourcePlan[], padded = false): number[] {
  const asked = askedLoads(host, sources);
  const rates = host.rates.map(() => 0);
  for (const { traffic, input, output, load } of sources) {
    const growth =
      padded && traffic.packets ? (cellsPerPacket(traffic, host.cell) * host.cell) / traffic.packets.meanSize : 1;
    const rate = (growth * load * host.rates[input]) / Math.max(1, asked[input]);
    if (output !== undefined) {
      rates[output] += rate;
      continue;
    }
    const spread = traffic.pattern.spread(input, host.ports);
    for (let port = 0; port < host.ports; port++) rates[port] += rate * shareAt(spread, port);
  }
  return rates;
}

export function cargoOf(parts: Instance[]): Cargo {
  const models = trafficModels(parts);
  const multicast = models.some(({ pattern }) => pattern.multicast);
  return { packets: !multicast && models.some(({ packets }) => packets), multicast };
}

/** The cells that a source's mean packet is cut into. */
export function cellsPerPacket({ packets }: Traffic, cellBits: number): number {
  return packets ? sum(packets.sizes.map((size, index) => packets.shares[index] * cellsIn(size, cellBits))) : 1;
}

/** The cells, or the packets, that come in over the links in a second while all sources are on. */
export function offeredItems(host: Switch, sources: readonly SourcePlan[], inPackets: boolean): number {
  const asked = askedLoads(host, sources);
  return sum(
    sources.map(({ traffic, input, load }) => {
      const packets = (load * host.rates[input]) / Math.max(1, asked[input]) / (traffic.packets?.meanSize ?? host.cell);
      return inPackets ? packets : packets * cellsPerPacket(traffic, host.cell);
    }),
  );
}

import { groupBy } from '../../core/group-by.js';
import { FlowNetwork } from '../../core/max-flow.js';
import { exceeds, RELATIVE_PRECISION, sum } from '../../description/compare.js';
import { formatApart, formatLiteral, formatPorts, formatQuantity } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import type { Finding, Fix, Rule } from '../../description/rule.js';
import { familyOf, guaranteeOf, type Group } from '../group/group.js';
import { SOURCE } from '../scheduler/hsa/source.js';
import type { Switch } from './role.js';
import { floodWitness } from './witnesses.js';

/** Ports, and the groups that can use no others. */
export interface Bottleneck {
  ports: number[];
  groups: Group[];
}

type Guarantees = (group: Group) => number;
/** What is sold: the ports of a switch, or the links of a network, by number. */
type Stock = Pick<Switch, 'ports' | 'rates' | 'groups'>;
export type Search = (host: Stock, groups: Group[], guarantee: Guarantees) => Bottleneck[];

const MOST_GROUPS_LISTED = 8;

function carried(host: Stock, { ports }: Bottleneck): number {
  return sum(ports.map((port) => host.rates[port]));
}

export function oversold(host: Stock, candidates: Bottleneck[], guarantee: Guarantees): Bottleneck[] {
  return candidates
    .filter((candidate) => exceeds(sum(candidate.groups.map(guarantee)), carried(host, candidate)))
    .sort((left, right) => left.ports[0] - right.ports[0]);
}

const egressBottlenecks: Search = (host, groups, guarantee) => {
  const byPort = [...groupBy(groups, (group) => group.to)].map(([port, own]) => ({ ports: [port], groups: own }));
  return oversold(host, byPort, guarantee);
};

/** A group may draw its guarantee from any of its ingresses, so what cannot be delivered is a minimum cut. */
const ingressBottlenecks: Search = (host, groups, guarantee) => {
  const [source, sink] = [host.ports + groups.length, host.ports + groups.length + 1];
  const network = new FlowNetwork(sink + 1, (Math.min(...host.rates) * RELATIVE_PRECISION) / 4);
  host.rates.forEach((rate, port) => network.connect(port, sink, rate));
  groups.forEach((group, index) => {
    network.connect(source, host.ports + index, guarantee(group));
    for (const port of group.from) network.connect(host.ports + index, port, Infinity);
  });
  network.maximize(source, sink);
  const cut = groups.filter((_, index) => network.reaches(host.ports + index));

  // Ports that no group of the cut joins are separate findings.
  const leader = [...host.rates.keys()];
  const leaderOf = (port: number): number => (leader[port] === port ? port : (leader[port] = leaderOf(leader[port])));
  for (const { from } of cut) for (const port of from) leader[leaderOf(port)] = leaderOf(from[0]);
  const components = [...groupBy(cut, (group) => leaderOf(group.from[0])).values()].map((own) => ({
    ports: [...new Set(own.flatMap((group) => group.from))].sort((left, right) => left - right),
    groups: own,
  }));
  return oversold(host, components, guarantee);
};

function slaOf(group: Group): Instance {
  return group.sla!.instance;
}

function sourceOf(group: Group): number {
  return slaOf(group).part.sources.guarantee;
}

export class Seller {
  private readonly sold: Group[];
  /** The groups whose guarantee is one piece of text, as in a loop or a shared SLA. An edit changes them all. */
  private readonly bySource: Map<number, Group[]>;

  constructor(
    private readonly host: Stock,
    private readonly search: Search,
    /** The switch, if it is one whose ports are sold. */
    private readonly flooded?: Switch,
  ) {
    this.sold = host.groups.filter((group) => guaranteeOf(group) > 0);
    this.bySource = groupBy(this.sold, sourceOf);
  }

  /** `name` says what a message calls the ports, or gives undefined for those that another rule reports. */
  *findings(name: (ports: number[]) => string | undefined): Iterable<Finding> {
    for (const bottleneck of this.search(this.host, this.sold, guaranteeOf)) {
      const ports = name(bottleneck.ports);
      if (ports === undefined) continue;
      const groups = bottleneck.groups.toSorted((left, right) => guaranteeOf(right) - guaranteeOf(left));
      const total = sum(groups.map(guaranteeOf));
      const limit = carried(this.host, bottleneck);
      const [sold, carries] = formatApart(total, limit, 'rate');
      const subject =
        bottleneck.ports.length === 1
          ? `${ports} is sold ${sold} but carries`
          : `${ports} are sold ${sold} but together carry`;
      const lowering = this.lowerOne(groups, total - limit);
      yield {
        at: { part: lowering?.changes[0].part ?? slaOf(groups[0]), property: 'guarantee' },
        message: `${subject} ${carries} (${formatQuantity(total - limit, 'rate')} over)`,
        detail: listGuarantees(groups),
        fixes: [...(lowering ? [lowering] : []), ...(lowering && groups.length === 1 ? [] : [this.scaleAll(groups)])],
        witness: this.flooded && (() => floodWitness(this.flooded!, bottleneck.groups, ports, limit)),
      };
    }
  }

  /** Takes the whole excess from the one written guarantee that can best spare it. */
  private lowerOne(groups: Group[], excess: number): Fix | undefined {
    const candidates = [...groupBy(groups, sourceOf)]
      .map(([source, here]) => ({ here, everywhere: this.bySource.get(source)!, old: guaranteeOf(here[0]) }))
      .filter(({ here, old }) => exceeds(old, excess / here.length))
      .filter(({ everywhere, old }) => everywhere.every((group) => guaranteeOf(group) === old))
      .sort((left, right) => Number(left.everywhere.length > 1) - Number(right.everywhere.length > 1));
    for (const { here, everywhere, old } of candidates.slice(0, MOST_GROUPS_LISTED)) {
      const lowered = old - excess / here.length;
      const after: Guarantees = (group) => (sourceOf(group) === sourceOf(here[0]) ? lowered : guaranteeOf(group));
      if (this.search(this.host, groups, after).length > 0) continue;
      const shared = `${slaOf(here[0]).part.name ?? familyOf(here[0])} (${everywhere.length} groups)`;
      const to = formatLiteral(lowered, 'rate', 'down');
      return {
        title: `lower ${everywhere.length === 1 ? here[0].instance.title : shared} to ${to}`,
        changes: [{ part: slaOf(here[0]), property: 'guarantee', to }],
      };
    }
    return undefined;
  }

  private scaleAll(groups: Group[]): Fix {
    // Scaling away one cut may leave a tighter one inside it.
    let factor = 1;
    for (;;) {
      const [tightest] = this.search(this.host, groups, (group) => guaranteeOf(group) * factor);
      if (!tightest) break;
      factor = carried(this.host, tightest) / sum(tightest.groups.map(guaranteeOf));
    }
    const times = formatLiteral(factor, 'number', 'down', 6);
    const sources = [...groupBy(groups, sourceOf)];
    const affected = sum(sources.map(([source]) => this.bySource.get(source)!.length));
    return {
      title: `scale ${affected === groups.length ? 'these' : affected} guarantees by ${times}`,
      changes: sources.map(([, [group]]) => ({ part: slaOf(group), property: 'guarantee', times })),
    };
  }
}

function listGuarantees(groups: Group[]): string {
  const shown = groups.length > MOST_GROUPS_LISTED ? groups.slice(0, MOST_GROUPS_LISTED - 2) : groups;
  const rest = groups.slice(shown.length);
  const items = shown.map((group) => `${group.instance.title} ${formatQuantity(guaranteeOf(group), 'rate')}`);
  if (rest.length > 0) items.push(`${rest.length} more with ${formatQuantity(sum(rest.map(guaranteeOf)), 'rate')}`);
  return items.join(', ');
}

function portNames({ node }: Switch, side: 'ingress' | 'egress'): (ports: number[]) => string | undefined {
  return (ports) => {
    // `oversold_link` names the link, once for both of its ends.
    if (ports.every((port) => node?.isLinked(side, port))) return undefined;
    const noun = `${side === 'ingress' ? 'ingress ' : ''}${ports.length === 1 ? 'port' : 'ports'}`;
    return `${noun} ${formatPorts(ports)}${node ? ` of ${node.instance.title}` : ''}`;
  };
}

export const oversoldEgress: Rule<Instance<unknown, Switch>> = {
  id: 'oversold_egress',
  severity: 'error',
  doc: 'The guarantees of the groups on one egress port add up to more than its rate.',
  formula: 'Σ guarantee of the groups to a port ≤ rate of that port',
  source: SOURCE,
  cure: 'Lower a guarantee, scale them all, move a group to another egress, or give the port a higher `rate`. No scheduler or speedup helps.',
  check: (self) => new Seller(self.model, egressBottlenecks, self.model).findings(portNames(self.model, 'egress')),
};

export const oversoldIngress: Rule<Instance<unknown, Switch>> = {
  id: 'oversold_ingress',
  severity: 'error',
  doc: 'Some ingress ports cannot bring in, all at once, the guarantees of the groups that can use no others.',
  formula: 'for every set S of ingresses: Σ guarantee of the groups with from inside S ≤ Σ rate of S',
  source: SOURCE,
  cure: 'Lower a guarantee, scale them all, or let a group enter by more ingresses.',
  check: (self) => new Seller(self.model, ingressBottlenecks, self.model).findings(portNames(self.model, 'ingress')),
};

import { formatLiteral, formatQuantity } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import type { PortSideName } from '../../description/property.js';
import { setTo, type Fix, type Rule } from '../../description/rule.js';
import { oversold, Seller, type Search } from '../switch/overselling.js';
import { nameOf } from './ends.js';
import type { Circuit, End, Link, Network } from './role.js';

export type NetworkRule = Rule<Instance<unknown, Network>>;

/** A link or a circuit at one of its two ports. */
interface Attachment {
  owner: Link | Circuit;
  property: 'from' | 'to';
  side: PortSideName;
  end: End;
}

const emptyNetwork: NetworkRule = {
  id: 'empty_network',
  severity: 'malformed',
  doc: 'A network has no node.',
  cure: 'Declare one inside it: `node Name { switch = … }`.',
  *check(self) {
    if (self.model.nodes.length === 0)
      yield { at: { part: self }, message: `${self.title} needs a node, as in \`node A { switch = Chip }\`` };
  },
};

const cellMismatch: NetworkRule = {
  id: 'cell_mismatch',
  severity: 'malformed',
  doc: 'The nodes of a network differ in the size of their cells. Credits and delays count in one size.',
  cure: 'Give all its switches the same `cell`.',
  *check(self) {
    const [first, ...others] = self.model.nodes;
    const odd = others.find(({ host }) => host.cell !== first.host.cell);
    if (!odd) return;
    const [own, usual] = [odd, first].map(({ host }) => formatQuantity(host.cell, 'size'));
    yield {
      at: { part: odd.host.instance, property: 'cell' },
      message: `${odd.instance.title} has cells of ${own}, and ${first.instance.title} of ${usual}`,
      fixes: [setTo(odd.host.instance, 'cell', formatLiteral(first.host.cell, 'size', 'up', 12))],
    };
  },
};

function attachments(owners: readonly (Link | Circuit)[], from: PortSideName, to: PortSideName): Attachment[] {
  return owners.flatMap((owner): Attachment[] => [
    { owner, property: 'from', side: from, end: owner.from },
    { owner, property: 'to', side: to, end: owner.to },
  ]);
}

/** None where the text stands for the ports of several parts, as in a loop. */
function moveToFreePort({ owner, property, side, end }: Attachment, all: Attachment[]): Fix[] {
  const sourceOf = (each: Pick<Attachment, 'owner' | 'property'>): number =>
    each.owner.instance.part.sources[each.property];
  if (all.filter((each) => sourceOf(each) === sourceOf({ owner, property })).length > 1) return [];
  const used = new Set(
    all.filter((each) => each.side === side && each.end.node === end.node).map((each) => each.end.port),
  );
  const port = end.node.host.rates.findIndex((_, each) => !used.has(each));
  return port < 0 ? [] : [setTo(owner.instance, property, nameOf({ ...end, port }, side))];
}

const portUsedTwice: NetworkRule = {
  id: 'port_used_twice',
  severity: 'malformed',
  doc: 'A port has two links, or has a link and is also where a circuit begins or ends. Any number of circuits may share a port without a link.',
  cure: 'Move one of them to a free port.',
  *check(self) {
    const ofLinks = attachments(self.model.links, 'egress', 'ingress');
    const all = [...ofLinks, ...attachments(self.model.circuits, 'ingress', 'egress')];
    const linked = new Map<string, Instance>();
    const reported = new Set<number>();
    for (const [index, attachment] of all.entries()) {
      const { owner, property, side, end } = attachment;
      const port = nameOf(end, side);
      const first = linked.get(port);
      if (!first && index < ofLinks.length) linked.set(port, owner.instance);
      const source = owner.instance.part.sources[property];
      if (!first || reported.has(source)) continue;
      reported.add(source);
      yield {
        at: { part: owner.instance, property },
        message: `${port} already has the link ${first.title}, so ${owner.instance.title} cannot use it`,
        fixes: moveToFreePort(attachment, all),
      };
    }
  },
};

const oversoldLink: NetworkRule = {
  id: 'oversold_link',
  severity: 'error',
  doc: 'The guarantees of the circuits that cross a link add up to more than its capacity.',
  formula: 'sum of the guarantees on a link ≤ capacity',
  cure: 'Lower a guarantee, route a circuit another way with `via`, or make both ports of the link faster.',
  check(self) {
    const { links, routes, circuits, outside } = self.model;
    const groupOf = new Map(circuits.map((circuit, index) => [circuit, outside.groups[index]]));
    const crossing = links.map((link) => routes.over(link).map(({ circuit }) => groupOf.get(circuit)!));
    const search: Search = (stock, groups, guarantee) => {
      const wanted = new Set(groups);
      const candidates = crossing.map((own, index) => ({
        ports: [index],
        groups: own.filter((group) => wanted.has(group)),
      }));
      return oversold(stock, candidates, guarantee);
    };
    const stock = { ports: links.length, rates: links.map(({ rate }) => rate), groups: outside.groups };
    return new Seller(stock, search, outside).findings(([index]) => links[index].instance.title);
  },
};

export const topologyRules = [emptyNetwork, cellMismatch, portUsedTwice, oversoldLink];

import { groupBy } from '../../core/group-by.js';
import { sum } from '../../description/compare.js';
import { formatPorts, formatQuantity, plural } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { Sketch, type Block, type QueueRow } from '../../description/sketch.js';
import type { Dimension } from '../../description/units.js';
import { familyOf, guaranteeOf } from '../group/group.js';
import type { Circuit, End, Link, Network, Node } from './role.js';

/** Beyond either, the nodes that a loop declares are drawn as one block, which opens into them. */
const [MOST_NODES, MOST_LINKS] = [12, 24];
const MOST_ROWS = 4;
const MOST_COLOURS = 8;

function familyTitle(members: readonly { instance: Instance }[]): string {
  return members.length === 1 ? members[0].instance.title : `${familyOf(members[0])} × ${members.length}`;
}

/** The one value that the items have, or the least and the greatest. */
function span<Item>(items: readonly Item[], valueOf: (item: Item) => number, dimension: Dimension = 'number'): string {
  const sorted = items.map(valueOf).sort((left, right) => left - right);
  return [...new Set([sorted[0], sorted.at(-1)!].map((value) => formatQuantity(value, dimension)))].join(' to ');
}

function nodeFace(nodes: Node[]): Pick<Block, 'subtitle' | 'lines'> {
  const hosts = nodes.map(({ host }) => host);
  const distinct = (names: string[]): string => [...new Set(names)].join(', ');
  const rates = hosts.flatMap((host) => host.rates);
  return {
    subtitle: distinct(hosts.map(({ instance }) => instance.part.name ?? 'switch')),
    lines: [
      distinct(hosts.map(({ fabric }) => fabric.kind.name)),
      `${span(hosts, ({ ports }) => ports)} ports`,
      span(rates, (rate) => rate, 'rate'),
    ],
  };
}

function linkLabel(links: Link[]): string {
  const credited = links.filter(({ window }) => window < Infinity);
  const noun = `${links[0].shared ? 'shared ' : ''}${credited.some(({ window }) => window > 1) ? 'credits' : 'credit'}`;
  return [
    familyTitle(links),
    span(links, ({ rate }) => rate, 'rate'),
    ...(links.some(({ latency }) => latency > 0) ? [span(links, ({ latency }) => latency, 'time')] : []),
    ...(credited.length > 0 ? [`${span(credited, ({ window }) => window)} ${noun}`] : []),
  ].join(', ');
}

function describePorts(ends: End[]): string {
  const byNode = [...groupBy(ends, ({ node }) => node).values()].map((own) => new Set(own.map(({ port }) => port)));
  if (byNode.length > 1) return plural(sum(byNode.map(({ size }) => size)), 'port');
  return `${byNode[0].size > 1 ? 'ports' : 'port'} ${formatPorts(byNode[0])}`;
}

/** Lists circuits where they begin or end. */
function circuitRows(circuits: Circuit[], colourOf: (circuit: Circuit) => number, end: 'from' | 'to'): QueueRow[] {
  const families = [
    ...groupBy(circuits, (circuit) => (circuits.length > MOST_ROWS ? familyOf(circuit) : circuit)).values(),
  ];
  const shown = families.slice(0, families.length > MOST_ROWS ? MOST_ROWS - 1 : MOST_ROWS);
  const rest = families.slice(shown.length).flat();
  const row = (label: string, own: Circuit[], colour?: number): QueueRow => {
    const sold = sum(own.map(guaranteeOf));
    const guarantee =
      sold > 0 && end === 'from' ? `, ${formatQuantity(sold, 'rate')}${own.length > 1 ? ' in all' : ''}` : '';
    const detail = describePorts(own.map((circuit) => circuit[end])) + guarantee;
    return { label, detail, colour, paths: own.map(({ instance }) => instance.path) };
  };
  return [
    ...shown.map((own) => row(familyTitle(own), own, colourOf(own[0]))),
    ...(rest.length > 0 ? [row(plural(rest.length, 'more circuit'), rest)] : []),
  ];
}

function drawNode(node: Node, sketch: Sketch): Block {
  return sketch.folded(node.instance, { title: node.instance.title, ...nodeFace([node]) }, node.host.instance);
}

/** Links of one family between the same two blocks are one wire. */
function drawLinks(links: readonly Link[], blockOf: (node: Node) => Block, sketch: Sketch): void {
  const route = (link: Link): string => `${blockOf(link.from.node).id} ${blockOf(link.to.node).id} ${familyOf(link)}`;
  for (const bundle of groupBy(links, route).values()) {
    const [{ from, to, instance }] = bundle;
    const wire = sketch.flow(blockOf(from.node), blockOf(to.node), linkLabel(bundle), instance);
    wire.bundle = bundle.map((link) => link.instance.path);
  }
}

/** One block that opens into the nodes, and the links `among` them. */
function drawFamily(family: Node[], among: Link[], sketch: Sketch): Block {
  const { subtitle, lines } = nodeFace(family);
  const joined = among.length > 0 ? [`joined by ${plural(among.length, 'link')}`] : [];
  const face = { title: familyOf(family[0]), subtitle, lines: [...lines, ...joined], copies: family.length, paths: [] };
  const block = sketch.block(family[0].instance, face);
  const inside = Sketch.inside(block);
  const blocks = new Map(family.map((node) => [node, drawNode(node, inside)]));
  drawLinks(among, (node) => blocks.get(node)!, inside);
  return block;
}

/** Draws the nodes with the links between them, and the circuits where they enter and leave. */
export function drawNetwork(self: Instance<unknown, Network>, sketch: Sketch): Block {
  const { nodes, links, circuits } = self.model;
  const folds = nodes.length > MOST_NODES || links.length > MOST_LINKS;
  const keyOf = (node: Node): string | Node => (folds ? familyOf(node) : node);
  const families = groupBy(nodes, keyOf);
  const linksIn = groupBy(links, ({ from, to }) => {
    const key = keyOf(from.node);
    return key === keyOf(to.node) && families.get(key)!.length > 1 ? key : undefined;
  });
  const blockOf = new Map<Node, Block>();
  for (const [key, family] of families) {
    const block =
      family.length === 1 ? drawNode(family[0], sketch) : drawFamily(family, linksIn.get(key) ?? [], sketch);
    for (const node of family) blockOf.set(node, block);
  }
  drawLinks(linksIn.get(undefined) ?? [], (node) => blockOf.get(node)!, sketch);
  // A circuit has one colour at both ends. Those of a loop share it if they are many.
  const hueOf = (circuit: Circuit): string | Circuit => (circuits.length > MOST_COLOURS ? familyOf(circuit) : circuit);
  const colours = new Map([...new Set(circuits.map(hueOf))].map((hue, index) => [hue, index]));
  for (const end of ['from', 'to'] as const) {
    for (const [block, own] of groupBy(circuits, (circuit) => blockOf.get(circuit[end].node)!)) {
      const queues = circuitRows(own, (circuit) => colours.get(hueOf(circuit))!, end);
      const edge = sketch.block(self, {
        shape: 'port',
        title: end === 'from' ? 'In' : 'Out',
        lines: [],
        queues,
        paths: [],
      });
      if (end === 'from') sketch.flow(edge, block);
      else sketch.flow(block, edge);
    }
  }
  return blockOf.get(nodes[0])!;
}

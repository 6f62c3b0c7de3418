import { groupBy } from '../../core/group-by.js';
import { sum } from '../../description/compare.js';
import { formatPorts, formatQuantity, plural } from '../../description/format.js';
import type { Instance } from '../../description/instance.js';
import { Sketch, type Block, type QueueRow } from '../../description/sketch.js';
import { familyOf, guaranteeOf } from '../group/group.js';
import type { Circuit, Link, Network, Node } from './role.js';

/** Beyond either, the nodes that a loop declares are drawn as one block, which opens into them. */
const [MOST_NODES, MOST_LINKS] = [12, 24];
const MOST_ROWS = 4;

function familyTitle(members: readonly { instance: Instance }[]): string {
  return members.length === 1 ? members[0].instance.title : `${familyOf(members[0])} × ${members.length}`;
}

/** One value, or the least and the greatest. */
function span(values: number[], show: (value: number) => string): string {
  const sorted = values.toSorted((left, right) => left - right);
  return [...new Set([show(sorted[0]), show(sorted.at(-1)!)])].join(' to ');
}

function nodeFace(nodes: Node[]): Pick<Block, 'subtitle' | 'lines'> {
  const hosts = nodes.map(({ host }) => host);
  const distinct = (names: (string | undefined)[]): string => [...new Set(names)].join(', ');
  const rates = span(
    hosts.flatMap((host) => host.rates),
    (rate) => formatQuantity(rate, 'rate'),
  );
  return {
    subtitle: distinct(hosts.map(({ instance }) => instance.part.name ?? 'switch')),
    lines: [
      `${span(
        hosts.map(({ ports }) => ports),
        String,
      )} × ${rates}`,
      distinct(hosts.map(({ fabric }) => fabric.kind.name)),
    ],
  };
}

function linkLabel(links: Link[]): string {
  const [{ shared }] = links;
  const latency =
    links.some((link) => link.latency > 0) &&
    span(
      links.map((link) => link.latency),
      (time) => formatQuantity(time, 'time'),
    );
  const windows = links.map(({ window }) => window).filter((window) => window < Infinity);
  const credits =
    windows.length > 0 &&
    `${span(windows, String)}${shared ? ' shared' : ''} ${Math.max(...windows) > 1 ? 'credits' : 'credit'}`;
  return [familyTitle(links), latency, credits].filter(Boolean).join(', ');
}

/** Lists circuits where they begin or end. A circuit has one colour at both ends. */
function circuitRows(circuits: Circuit[], colours: Map<string, number>, end: 'from' | 'to'): QueueRow[] {
  const families = [
    ...groupBy(circuits, (circuit) => (circuits.length > MOST_ROWS ? familyOf(circuit) : circuit)).values(),
  ];
  const shown = families.slice(0, families.length > MOST_ROWS ? MOST_ROWS - 1 : MOST_ROWS);
  const rest = families.slice(shown.length).flat();
  const row = (label: string, own: Circuit[], colour?: number): QueueRow => {
    const sold = sum(own.map(guaranteeOf));
    const ports = new Set(own.map((circuit) => circuit[end].port));
    const guarantee =
      sold > 0 && end === 'from' ? `, ${formatQuantity(sold, 'rate')}${own.length > 1 ? ' in all' : ''}` : '';
    const detail = `${ports.size > 1 ? 'ports' : 'port'} ${formatPorts(ports)}${guarantee}`;
    return { label, detail, colour, paths: own.map(({ instance }) => instance.path) };
  };
  return [
    ...shown.map((own) => row(familyTitle(own), own, colours.get(familyOf(own[0])))),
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
  const colours = new Map([...new Set(circuits.map(familyOf))].map((family, index) => [family, index]));
  for (const end of ['from', 'to'] as const) {
    for (const [block, own] of groupBy(circuits, (circuit) => blockOf.get(circuit[end].node)!)) {
      const queues = circuitRows(own, colours, end);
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

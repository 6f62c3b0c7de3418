import type { ElkExtendedEdge, ElkNode, ElkPort, LayoutOptions } from 'elkjs';
import elkModule from 'elkjs/lib/elk.bundled.js';
import type { Wire } from '../../simulator/description/sketch.js';
import { FOLD_DEPTH, sizeOf, SMALL } from './block-shape.js';
import { textWidth, type Point, type Size } from './markup.js';
import type { MarkedBlock, Panel } from './picture.js';

export interface Layout extends Size {
  blocks: { block: MarkedBlock; at: Point }[];
  wires: { wire: Wire; points: Point[] }[];
}

/** A block on the way of the cells, with the control loops that hang below it. */
interface Station {
  main: MarkedBlock;
  layout: Layout;
}

// The package's typings describe an ES module, and the file is CommonJS.
const Elk = elkModule as unknown as typeof elkModule.default;
const elk = new Elk();

/** The room that the two labels of a control loop need on either side of it. */
const LOOP_LABEL_GAP = 12;

function port(id: string, x: number, y: number): ElkPort {
  return { id, x, y, width: 0, height: 0 };
}

function node(id: string, size: Size, into: Point, outOf: Point): ElkNode {
  const ports = [port(`${id}.in`, into.x, into.y), port(`${id}.out`, outOf.x, outOf.y)];
  return { id, ...size, ports, layoutOptions: { 'elk.portConstraints': 'FIXED_POS' } };
}

async function layered(
  children: ElkNode[],
  wires: Wire[],
  options: LayoutOptions,
): Promise<Size & { places: Point[]; routes: Point[][] }> {
  const edges = wires.map(({ from, to }, index): ElkExtendedEdge => ({
    id: `wire${index}`,
    sources: [`${from}.out`],
    targets: [`${to}.in`],
  }));
  const layoutOptions = { 'elk.algorithm': 'layered', 'elk.padding': '[top=0,left=0,bottom=0,right=0]', ...options };
  const graph = await elk.layout<ElkNode>({ id: 'graph', layoutOptions, children, edges });
  return {
    width: graph.width!,
    height: graph.height!,
    places: graph.children!.map(({ x, y }) => ({ x: x!, y: y! })),
    routes: graph.edges!.map(({ sections }) => [
      sections![0].startPoint,
      ...(sections![0].bendPoints ?? []),
      sections![0].endPoint,
    ]),
  };
}

async function layOutStation(main: MarkedBlock, { blocks, wires }: Panel): Promise<Station> {
  const members = [main];
  const loops: Wire[] = [];
  for (const member of members) {
    for (const wire of wires.filter(({ from, answer }) => from === member.id && answer !== undefined)) {
      loops.push(wire);
      members.push(blocks.find(({ id }) => id === wire.to)!);
    }
  }
  const nodes = members.map((block) => {
    const { width, height } = sizeOf(block);
    const labels = loops.filter(({ to }) => to === block.id).flatMap(({ label = '', answer = '' }) => [label, answer]);
    const room = Math.max(width, ...labels.map((text) => 2 * (textWidth(text, SMALL) + LOOP_LABEL_GAP)));
    return node(
      block.id,
      { width: room, height },
      { x: room / 2, y: (block.copies ?? 1) > 1 ? -FOLD_DEPTH : 0 },
      { x: room / 2, y: height },
    );
  });
  const options = {
    'elk.direction': 'DOWN',
    'elk.layered.spacing.nodeNodeBetweenLayers': '40',
    'elk.layered.spacing.edgeNodeBetweenLayers': '28',
    'elk.layered.nodePlacement.bk.fixedAlignment': 'BALANCED',
  };
  const { places, routes, ...size } = await layered(nodes, loops, options);
  const placed = members.map((block, index) => ({
    block,
    at: { ...places[index], x: places[index].x + (nodes[index].width! - sizeOf(block).width) / 2 },
  }));
  return {
    main,
    layout: { ...size, blocks: placed, wires: loops.map((wire, index) => ({ wire, points: routes[index] })) },
  };
}

/** Where the way of the cells enters and leaves the station's main block. */
function anchors({ main, layout }: Station): [Point, Point] {
  const { at } = layout.blocks[0];
  const { width, height } = sizeOf(main);
  const y = at.y + height / 2;
  return [
    { x: at.x, y },
    { x: at.x + width + ((main.copies ?? 1) > 1 ? FOLD_DEPTH : 0), y },
  ];
}

/** Two passes, because one layered graph has one direction: stations downwards, then the way of the cells rightwards. */
export async function layOut(panel: Panel): Promise<Layout> {
  const flows = panel.wires.filter(({ answer }) => answer === undefined);
  const helpers = new Set(panel.wires.filter(({ answer }) => answer !== undefined).map(({ to }) => to));
  const stations = await Promise.all(
    panel.blocks.filter(({ id }) => !helpers.has(id)).map((main) => layOutStation(main, panel)),
  );
  const nodes = stations.map((station) => {
    const { width, height } = station.layout;
    const [{ y }] = anchors(station);
    return node(station.main.id, { width, height }, { x: 0, y }, { x: width, y });
  });
  const widestLabel = Math.max(0, ...flows.map(({ label = '' }) => textWidth(label, SMALL)));
  const options = {
    'elk.direction': 'RIGHT',
    'elk.layered.spacing.nodeNodeBetweenLayers': String(Math.max(30, widestLabel + 20)),
  };
  const { places, routes, ...size } = await layered(nodes, flows, options);

  const indexOf = (id: string): number => stations.findIndex(({ main }) => main.id === id);
  const shift = (index: number, { x, y }: Point): Point => ({ x: x + places[index].x, y: y + places[index].y });
  const flowRoutes = flows.map((wire, index) => {
    const [from, to] = [indexOf(wire.from), indexOf(wire.to)];
    return {
      wire,
      points: [
        shift(from, anchors(stations[from])[1]),
        ...routes[index].slice(1, -1),
        shift(to, anchors(stations[to])[0]),
      ],
    };
  });
  return {
    ...size,
    blocks: stations.flatMap(({ layout }, index) =>
      layout.blocks.map(({ block, at }) => ({ block, at: shift(index, at) })),
    ),
    wires: [
      ...flowRoutes,
      ...stations.flatMap(({ layout }, index) =>
        layout.wires.map(({ wire, points }) => ({ wire, points: points.map((point) => shift(index, point)) })),
      ),
    ],
  };
}

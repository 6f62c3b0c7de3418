import type { ElkExtendedEdge, ElkNode, LayoutOptions } from 'elkjs';
import elkModule from 'elkjs/lib/elk.bundled.js';
import { depthOf, sizeOf, SMALL } from './block-shape.js';
import { helpersOf } from './folding.js';
import { textWidth, type Point, type Size } from './markup.js';
import type { Graph, MarkedBlock, MarkedWire } from './panel.js';
import { labelSizeOf, LOOP_LABEL_GAP } from './wire-shape.js';

export interface PlacedBlock {
  block: MarkedBlock;
  at: Point;
  size: Size;
  /** Of what an open block holds. */
  inner?: Layout;
}

export interface PlacedWire {
  wire: MarkedWire;
  points: Point[];
  /** The middle of its labels, which is on the wire. A control loop has none. */
  middle?: Point;
}

export interface Layout extends Size {
  blocks: PlacedBlock[];
  wires: PlacedWire[];
}

// The package's typings describe an ES module, and the file is CommonJS.
const Elk = elkModule as unknown as typeof elkModule.default;
const elk = new Elk();

/** Routing at right angles takes too long with more wires than this. */
const MOST_ORTHOGONAL_WIRES = 100;
const ORIGIN = { x: 0, y: 0 };

const shifted = (point: Point, by: Point): Point => ({ x: point.x + by.x, y: point.y + by.y });

/** With `ends`, its wires all enter and leave at those two points. */
function node(id: string, size: Size, ends?: [Point, Point]): ElkNode {
  if (!ends) return { id, ...size };
  const ports = ends.map((end, index) => ({ id: `${id}.${index}`, ...end, width: 0, height: 0 }));
  return { id, ...size, ports, layoutOptions: { 'elk.portConstraints': 'FIXED_POS' } };
}

async function layered(
  children: ElkNode[],
  wires: MarkedWire[],
  options: LayoutOptions,
): Promise<Size & { places: Point[]; routes: PlacedWire[] }> {
  const ported = new Set(children.flatMap(({ id, ports }) => (ports ? id : [])));
  const edges = wires.map((wire, index): ElkExtendedEdge => {
    const label = { text: ' ', ...labelSizeOf(wire), layoutOptions: { 'elk.edgeLabels.inline': 'true' } };
    return {
      id: `wire${index}`,
      sources: [ported.has(wire.from) ? `${wire.from}.1` : wire.from],
      targets: [ported.has(wire.to) ? `${wire.to}.0` : wire.to],
      labels: wire.answer === undefined ? [label] : [],
    };
  });
  const layoutOptions = { 'elk.algorithm': 'layered', 'elk.padding': '[top=0,left=0,bottom=0,right=0]', ...options };
  const graph = await elk.layout<ElkNode>({ id: 'graph', layoutOptions, children, edges });
  return {
    width: graph.width!,
    height: graph.height!,
    places: graph.children!.map(({ x, y }) => ({ x: x!, y: y! })),
    routes: graph.edges!.map(({ sections, labels }, index) => {
      const [{ startPoint, bendPoints = [], endPoint }] = sections!;
      const label = labels?.at(0);
      return {
        wire: wires[index],
        points: [startPoint, ...bendPoints, endPoint],
        middle: label && { x: label.x! + label.width! / 2, y: label.y! + label.height! / 2 },
      };
    }),
  };
}

async function sized(block: MarkedBlock): Promise<PlacedBlock> {
  const inner = block.inside && (await layOut(block.inside));
  return { block, at: ORIGIN, size: sizeOf(block, inner), inner };
}

/** A block on the way of the cells, which comes first, with the control loops that hang below it. */
async function layOutStation(main: MarkedBlock, graph: Graph): Promise<Layout> {
  const members = await Promise.all([main, ...helpersOf(main, graph)].map(sized));
  const [{ size: alone }] = members;
  if (members.length === 1) return { ...alone, width: alone.width + depthOf(main), blocks: members, wires: [] };
  const loops = graph.wires.filter(
    ({ from, answer }) => answer !== undefined && members.some(({ block }) => block.id === from),
  );
  const nodes = members.map(({ block, size: { width, height } }) => {
    const labels = loops.filter(({ to }) => to === block.id).flatMap(({ label = '', answer = '' }) => [label, answer]);
    const room = Math.max(
      width + 2 * depthOf(block),
      ...labels.map((text) => 2 * (textWidth(text, SMALL) + LOOP_LABEL_GAP)),
    );
    return node(block.id, { width: room, height }, [
      { x: room / 2, y: -depthOf(block) },
      { x: room / 2, y: height },
    ]);
  });
  const { places, routes, ...size } = await layered(nodes, loops, {
    'elk.direction': 'DOWN',
    'elk.layered.spacing.nodeNodeBetweenLayers': '40',
    'elk.layered.spacing.edgeNodeBetweenLayers': '28',
    'elk.layered.nodePlacement.bk.fixedAlignment': 'BALANCED',
  });
  const blocks = members.map((member, index) => ({
    ...member,
    at: shifted(places[index], { x: (nodes[index].width! - member.size.width) / 2, y: 0 }),
  }));
  return { ...size, blocks, wires: routes };
}

/** Where the way of the cells enters and leaves the station's main block. */
function anchors({ blocks: [{ block, at, size }] }: Layout): [Point, Point] {
  const y = at.y + size.height / 2;
  return [
    { x: at.x, y },
    { x: at.x + size.width + depthOf(block), y },
  ];
}

/** Two passes, because one layered graph has one direction: stations downwards, then the way of the cells rightwards. */
export async function layOut(graph: Graph): Promise<Layout> {
  const flows = graph.wires.filter(({ answer }) => answer === undefined);
  const helpers = new Set(graph.wires.filter(({ answer }) => answer !== undefined).map(({ to }) => to));
  const [senders, receivers] = [new Set(flows.map(({ from }) => from)), new Set(flows.map(({ to }) => to))];
  // Where wires run both ways this order decides the columns, so what only sends comes first.
  const rank = ({ id }: MarkedBlock): number => Number(receivers.has(id)) - Number(senders.has(id));
  const mains = graph.blocks.filter(({ id }) => !helpers.has(id)).sort((left, right) => rank(left) - rank(right));
  const stations = await Promise.all(mains.map((main) => layOutStation(main, graph)));
  if (flows.length === 0 && stations.length <= 1) return stations[0] ?? { width: 0, height: 0, blocks: [], wires: [] };

  // A block alone lets each wire find a place of its own on it.
  const nodes = stations.map((station, index) => {
    const { width, height, blocks } = station;
    const [{ y }] = anchors(station);
    const ends: [Point, Point] = [
      { x: 0, y },
      { x: width, y },
    ];
    return node(mains[index].id, { width, height }, blocks.length > 1 ? ends : undefined);
  });
  const pairs = new Set(flows.map(({ from, to }) => `${from} ${to}`));
  const twoWay = flows.some(({ from, to }) => pairs.has(`${to} ${from}`));
  const { places, routes, ...size } = await layered(nodes, flows, {
    'elk.direction': 'RIGHT',
    'elk.edgeRouting': flows.length > MOST_ORTHOGONAL_WIRES ? 'POLYLINE' : 'ORTHOGONAL',
    'elk.layered.cycleBreaking.strategy': twoWay ? 'MODEL_ORDER' : 'GREEDY',
    'elk.layered.nodePlacement.bk.fixedAlignment': 'BALANCED',
    'elk.layered.spacing.nodeNodeBetweenLayers': '4',
    'elk.layered.spacing.edgeNodeBetweenLayers': '14',
    'elk.spacing.nodeNode': '28',
  });

  const indexOf = new Map(mains.map(({ id }, index) => [id, index]));
  const end = (id: string, side: 0 | 1, routed: Point): Point => {
    const index = indexOf.get(id)!;
    return nodes[index].ports ? shifted(anchors(stations[index])[side], places[index]) : routed;
  };
  return {
    ...size,
    blocks: stations.flatMap(({ blocks }, index) =>
      blocks.map((placed) => ({ ...placed, at: shifted(placed.at, places[index]) })),
    ),
    wires: [
      ...routes.map(({ wire, points, middle }) => ({
        wire,
        middle,
        points: [end(wire.from, 1, points[0]), ...points.slice(1, -1), end(wire.to, 0, points.at(-1)!)],
      })),
      ...stations.flatMap(({ wires }, index) =>
        wires.map(({ wire, points }) => ({ wire, points: points.map((point) => shifted(point, places[index])) })),
      ),
    ],
  };
}

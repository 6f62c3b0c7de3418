import type { Drawing, Stroke } from '../../../description/drawing.js';
import { formatNumber, plural } from '../../../description/format.js';
import type { Block, Sketch } from '../../../description/sketch.js';
import { planOf, type Plan } from './plan.js';
import type { Network } from './properties.js';
import { bypassStages, isExitStage, nodesPerStage, outputMask, wiring, type Topology } from './topology.js';

type Point = [number, number];

/** Larger networks are drawn with the links of one whose addresses have this many bits. */
const MOST_BITS = 3;
const FIRST_STAGES = 4;
const [NODE_WIDTH, NODE_HEIGHT, ROW, LINKS, FOLD, TOP, STUB] = [16, 22, 31, 46, 30, 16, 7];
const [UNSHUFFLE_COLOUR, PATH_COLOUR, BYPASS_COLOUR] = [0, 1, 2];

/** The outputs taken by a cell from node 0 that is deflected in the second stage, and then corrects or restarts. */
const SAMPLE_PATH = { 1: [0b11, 0b11, 0b11], 2: [0b11, 0b11, 0b00] };

/** The first stages, the first at which cells finish, and the last, each with its left edge. */
function columnsOf({ topology, stages }: Plan): { stage: number; x: number }[] {
  const first = Array.from({ length: FIRST_STAGES }, (_, index) => index + 1);
  const shown = [...new Set([...first, topology.bits, stages])].filter((stage) => stage <= stages);
  let x = 0;
  return shown
    .sort((left, right) => left - right)
    .map((stage, index) => {
      if (index > 0) x += NODE_WIDTH + (stage === shown[index - 1] + 1 ? LINKS : FOLD);
      return { stage, x };
    });
}

/** The height of a port. Each plane has its own half of a node, on both sides. */
function portY({ planes }: Topology, link: number, isOutput: boolean): number {
  const half = planes === 1 ? 0 : ((link >> 1) & 1) ^ Number(isOutput);
  return TOP + (link >> 2) * ROW + ((2 * half + (link & 1) + 0.5) * NODE_HEIGHT) / (2 * planes);
}

function links(model: Topology, stage: number, x: number, withPath: boolean): Stroke[] {
  const next = wiring(model);
  const span = (link: number): Point[] => [
    [x, portY(model, link, true)],
    [x + LINKS, portY(model, next[link], false)],
  ];
  const strokes = [...next.keys()]
    .filter((link) => outputMask(model) & (1 << (link & 3)))
    .map((link): Stroke => ({ line: span(link), colour: link & 2 ? undefined : UNSHUFFLE_COLOUR }));
  const path = SAMPLE_PATH[model.planes];
  if (!withPath || stage > path.length) return strokes;
  const link = path.slice(0, stage).reduce((last, port, hop) => (hop === 0 ? 0 : next[last] & ~3) | port, 0);
  return [...strokes, { line: span(link), colour: PATH_COLOUR, heavy: true }];
}

function legend(entries: [string, number | undefined][], y: number): { strokes: Stroke[]; width: number } {
  let x = 0;
  const strokes = entries.flatMap(([text, colour]): Stroke[] => {
    const [left, width] = [x, 5 * text.length + 8];
    x += 24 + width;
    return [
      {
        line: [
          [left, y],
          [left + 12, y],
        ],
        colour,
      },
      { text, centre: [left + 15 + width / 2, y] },
    ];
  });
  return { strokes, width: x - 10 };
}

function structure(plan: Plan): Drawing {
  const model = { ...plan.topology, bits: Math.min(MOST_BITS, plan.topology.bits) };
  const rows = Array.from({ length: nodesPerStage(model) }, (_, row) => TOP + row * ROW);
  const bottom = rows.at(-1)! + NODE_HEIGHT;
  const columns = columnsOf(plan);
  const right = columns.at(-1)!.x + NODE_WIDTH + 3 * STUB;
  const withPath = model.bits === MOST_BITS && plan.stages >= FIRST_STAGES;
  const strokes = columns.flatMap(({ stage, x }, index): Stroke[] => {
    const [edge, centre] = [x + NODE_WIDTH, x + NODE_WIDTH / 2];
    const following = columns.at(index + 1)?.stage;
    const own: Stroke[] = [
      { text: String(stage), centre: [centre, 5] },
      ...rows.map((y): Stroke => ({ box: [x, y, NODE_WIDTH, NODE_HEIGHT] })),
    ];
    if (following === stage + 1) own.push(...links(model, stage, edge, withPath));
    else if (following) own.push({ text: '…', centre: [edge + FOLD / 2, (TOP + bottom) / 2 - 3] });
    if (!isExitStage(plan.topology, stage)) return own;
    const taps = rows.slice(1).map((y): Point[] => [
      [centre, y - ROW + NODE_HEIGHT],
      [centre, y],
    ]);
    const bus: Point[] = [
      [centre, bottom],
      [centre, bottom + STUB + 2],
      [right, bottom + STUB + 2],
    ];
    return [...own, ...[...taps, bus].map((line): Stroke => ({ line, colour: BYPASS_COLOUR }))];
  });
  const entries: [string, number | undefined][] = [['shuffle', undefined]];
  if (model.planes === 2) entries.push(['unshuffle', UNSHUFFLE_COLOUR]);
  if (withPath) entries.push(['deflected cell', PATH_COLOUR]);
  const key = legend([...entries, ['bypass', BYPASS_COLOUR]], bottom + 25);
  return { width: Math.max(right, key.width), height: bottom + 30, strokes: [...strokes, ...key.strokes] };
}

export function drawNetwork(self: Network, sketch: Sketch): Block {
  const plan = planOf(self);
  if (!plan) return sketch.block(self, {});
  const { topology, stages } = plan;
  const { nodes, contention, mode } = self.values;
  const side = 2 * topology.planes;
  const folded = topology.bits > MOST_BITS ? ` (${1 << (MOST_BITS - 1)} are drawn)` : '';
  return sketch.block(self, {
    drawing: structure(plan),
    lines: [
      `${plural(stages, 'stage')} of ${plural(nodesPerStage(topology), 'node')}${folded}, each a ${side} × ${side} ${nodes}`,
      `bypass lines at ${formatNumber(bypassStages(topology, stages))} of them, from stage ${topology.bits}`,
      mode === 'circuit' ? 'circuit mode' : `${contention.replace('_', ' ')} on contention`,
    ],
  });
}

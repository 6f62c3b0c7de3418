import type { Drawing, Stroke } from '../../../description/drawing.js';
import { formatList, formatQuantity, plural } from '../../../description/format.js';
import type { Block, Sketch } from '../../../description/sketch.js';
import { labelled, line } from '../../memory/strokes.js';
import { sramBits } from './figures.js';
import { dramOf, planOf, type Plan } from './plan.js';
import type { OutOfOrder } from './properties.js';

const WIDTH = 204;
const [HALF, RIGHT] = [96, 108];
const MOST_CHANNELS_SHOWN = 4;
const [BUSY_COLOUR, NEIGHBOUR_COLOUR] = [1, 2];

/** A row of banks, of which one is busy and, with adjacency, blocks its neighbours. */
function bankRow({ values, channel }: Plan, index: number, x: number, y: number, width: number): Stroke[] {
  const shown = Math.min(channel.banks, Math.floor(width / 11));
  const busy = (1 + 3 * index) % shown;
  return Array.from({ length: shown }, (_, bank) => ({
    box: [x + (bank * width) / shown, y, width / shown, 12],
    colour:
      bank === busy ? BUSY_COLOUR : values.adjacency && Math.abs(bank - busy) === 1 ? NEIGHBOUR_COLOUR : undefined,
  }));
}

/** The tables of the datapath chip, and the channels that both pending tables feed. */
function tablesAndBanks(plan: Plan): Drawing {
  const strokes = [
    ...labelled('transit buffer', 0, 0, HALF),
    ...labelled('queue table', RIGHT, 0, HALF),
    ...labelled('write table', 0, 26, HALF),
    ...labelled('read table', RIGHT, 26, HALF),
    ...[HALF / 2, RIGHT + HALF / 2].flatMap((x) => [line(x, 16, x, 26), line(x, 42, x, 50)]),
    line(RIGHT, 16, HALF, 26),
  ];
  const shown = Math.min(plan.values.channels, MOST_CHANNELS_SHOWN);
  const pitch = (WIDTH + RIGHT - HALF) / shown;
  const width = pitch - (RIGHT - HALF);
  for (let index = 0; index < shown; index++) {
    const x = index * pitch;
    if (plan.values.channels > shown && index === shown - 2) strokes.push({ text: '…', centre: [x + width / 2, 62] });
    else strokes.push(line(x + width / 2, 50, x + width / 2, 58), ...bankRow(plan, index, x, 58, width));
  }
  const margin = Math.min(HALF, width) / 2;
  return { width: WIDTH, height: 70, strokes: [...strokes, line(margin, 50, WIDTH - margin, 50)] };
}

/** Alone it is drawn as a line card, between its links and with the two chips that see only headers and flows. */
export function drawOutOfOrder(self: OutOfOrder, sketch: Sketch): Block {
  const plan = planOf(self);
  const { values, channel } = plan;
  const techniques = plan.inDram
    ? (['reordering', 'renaming', 'preallocation', 'bypass'] as const)
    : (['reordering', 'renaming'] as const);
  const off = techniques.filter((name) => !values[name]);
  const dram = dramOf(self);
  const chip = sketch.block(self, {
    shape: 'memory',
    drawing: tablesAndBanks(plan),
    lines: [
      `${plural(values.flows, 'flow')}, ${formatQuantity(sramBits(plan), 'size')} on the chip`,
      `${values.channels} × ${formatQuantity(channel.rate, 'rate')}, ${plural(channel.banks, 'bank')} each`,
      `${formatQuantity(plan.payload, 'size')} segments, pointers in ${values.pointers.toUpperCase()}`,
      ...(off.length > 0 ? [`no ${formatList(off, 'or')}`] : []),
    ],
    paths: [self.path, ...(dram ? [dram.path] : [])],
  });
  if (self.parent) return chip;
  const beside = (shape: Block['shape'], title: string, text: string): Block =>
    sketch.block(self, { shape, title, lines: [text], paths: [] });
  const link = (title: string, rate: number): Block => beside('port', title, formatQuantity(rate, 'rate'));
  sketch.flow(link('In', values.line_rate), chip);
  sketch.flow(chip, link('Out', values.drain ?? values.line_rate));
  const headers = beside(
    'control',
    'Header processor',
    values.header_delay > 0 ? `takes ${formatQuantity(values.header_delay, 'time')}` : 'answers at once',
  );
  const scheduler = beside('control', 'Scheduler', 'the flows in turn');
  sketch.wires.push(
    { from: chip.id, to: headers.id, label: 'headers', answer: 'flows' },
    { from: chip.id, to: scheduler.id, label: 'backlogs', answer: 'next' },
  );
  return chip;
}

import type { Drawing, Stroke } from '../../../description/drawing.js';
import { formatQuantity, plural } from '../../../description/format.js';
import type { Block, Sketch } from '../../../description/sketch.js';
import { fifo, FIFO_HEIGHT, labelled, line } from '../strokes.js';
import { isLookupTable } from './figures.js';
import { missCycles, type Dram, type DramValues } from './properties.js';

const WIDTH = 168;
const MOST_BANKS = 6;
const [READ_COLOUR, WRITE_COLOUR, OPEN_ROW_COLOUR] = [0, 1, 2];

/** From the top: the caches, the controller's queues, the bus, and banks with one row open in each. */
function opened({ banks, controller, cache }: DramValues): Drawing {
  const names = controller === 'locality' ? ['reads', 'writes'] : ['reads', 'odd', 'even'];
  const top = cache ? 22 : 0;
  const bus = top + 14 + FIFO_HEIGHT + 8;
  const strokes: Stroke[] = cache ? [...labelled('head caches', 0, 0, 81), ...labelled('tail caches', 87, 0, 81)] : [];
  names.forEach((text, index) => {
    const x = (WIDTH * (index + 0.5)) / names.length;
    strokes.push({ text, centre: [x, top + 5] }, line(x, bus - 8, x, bus));
    strokes.push(...fifo(x - 8, top + 14, 16, index === 0 ? READ_COLOUR : WRITE_COLOUR));
  });
  strokes.push(line(4, bus, WIDTH - 4, bus));
  const shown = Math.min(banks, MOST_BANKS);
  for (let bank = 0; bank < shown; bank++) {
    const x = (WIDTH * (bank + 0.5)) / shown;
    if (banks > shown && bank === shown - 2) {
      strokes.push({ text: '…', centre: [x, bus + 15] });
      continue;
    }
    strokes.push(line(x, bus, x, bus + 8));
    for (let row = 0; row < 4; row++) {
      strokes.push({
        box: [x - 11, bus + 8 + 5 * row, 22, 5],
        colour: row === (3 * bank) % 4 ? OPEN_ROW_COLOUR : undefined,
      });
    }
  }
  return { width: WIDTH, height: bus + 28, strokes };
}

export function drawDram(self: Dram, sketch: Sketch): Block {
  const { values } = self;
  const options = [
    ...(isLookupTable(self)
      ? []
      : [values.cache ? `caches of ${plural(values.cache, 'cell')}` : `${values.allocator} allocator`]),
    ...(values.output_block > 1 ? [`blocks of ${values.output_block}`] : []),
  ];
  const policy = [
    `${values.controller} controller`,
    ...(values.batch > 1 ? [`batches of ${values.batch}`] : []),
    ...(values.prefetch ? ['prefetch'] : []),
  ];
  return sketch.block(self, {
    shape: 'memory',
    drawing: opened(values),
    lines: [
      `${plural(values.banks, 'bank')}, a miss costs ${plural(missCycles(values), 'cycle')}`,
      policy.join(', '),
      ...(options.length > 0 ? [options.join(', ')] : []),
      `${formatQuantity(values.bus, 'size')} × ${formatQuantity(values.clock, 'frequency')} = ${formatQuantity(values.bus * values.clock, 'rate')}`,
    ],
  });
}

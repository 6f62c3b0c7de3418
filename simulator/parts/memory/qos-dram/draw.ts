import type { Drawing, Stroke } from '../../../description/drawing.js';
import { formatQuantity, plural } from '../../../description/format.js';
import type { Block, QueueRow, Sketch } from '../../../description/sketch.js';
import { fifo, FIFO_HEIGHT, labelled, line } from '../strokes.js';
import { adaptsWeights, classCount, slasOf, type QosDram, type QosValues } from './properties.js';

const WIDTH = 232;
const GAP = 8;
const LEVEL = 16 + GAP;
const MOST_CLASS_ROWS = 4;

/** The FIFOs and the first two arbiters of one direction, in the half that begins at `left`. */
function direction(values: QosValues, name: string, left: number, top: number): Stroke[] {
  const classes = Math.min(classCount(values), 2);
  const fifos = Math.min(values.banks, 8 / classes);
  const [half, centre] = [104, left + 52];
  const width = (half - GAP * (classes - 1)) / classes;
  const arbiters = top + 14 + FIFO_HEIGHT + GAP;
  const strokes: Stroke[] = [{ text: name, centre: [centre, top + 5] }];
  for (let own = 0; own < classes; own++) {
    const start = left + own * (width + GAP);
    for (let bank = 0; bank < fifos; bank++) {
      const x = start + (width * (bank + 0.5)) / fifos;
      strokes.push(...fifo(x - 4, top + 14, 8, own), line(x, arbiters - GAP, x, arbiters));
    }
    strokes.push(
      ...labelled(values.arbiter, start, arbiters, width),
      line(start + width / 2, arbiters + 16, start + width / 2, arbiters + LEVEL),
    );
  }
  if (classes === 1) return strokes;
  return [
    ...strokes,
    ...labelled('class weights', left, arbiters + LEVEL, half),
    line(centre, arbiters + LEVEL + 16, centre, arbiters + 2 * LEVEL),
  ];
}

/** One group from the top: the hash, the FIFOs, the arbiters and the banks. */
function opened(values: QosValues): Drawing {
  const top = LEVEL;
  const turns = top + 14 + FIFO_HEIGHT + GAP + LEVEL * Math.min(classCount(values), 2);
  const strokes = [
    ...labelled(`hash to 1 of ${plural(values.groups, 'group')}`, 0, 0, WIDTH),
    ...[52, WIDTH - 52].map((x) => line(x, 16, x, top - 2)),
    ...direction(values, 'writes', 0, top),
    ...direction(values, 'reads', WIDTH - 104, top),
    ...labelled('write or read, in turn', 0, turns, WIDTH),
  ];
  if (adaptsWeights(values)) {
    // The issued cells that were late come back to the weights.
    const y = turns - LEVEL + 8;
    strokes.push(
      { ...line(WIDTH / 2, turns, WIDTH / 2, y), colour: 3 } as Stroke,
      { ...line(104, y, WIDTH - 104, y), colour: 3 } as Stroke,
    );
    strokes.push({ dot: [104, y] }, { dot: [WIDTH - 104, y] });
  }
  const shown = Math.min(values.banks, 8);
  for (let bank = 0; bank < shown; bank++) {
    const x = (WIDTH * (bank + 0.5)) / shown;
    if (values.banks > shown && bank === shown - 2) strokes.push({ text: '…', centre: [x, turns + LEVEL + 5] });
    else strokes.push(line(x, turns + 16, x, turns + LEVEL), { box: [x - 9, turns + LEVEL, 18, 16] });
  }
  return { width: WIDTH, height: turns + LEVEL + 16, strokes };
}

function classRows(values: QosValues): QueueRow[] | undefined {
  const slas = slasOf(values);
  const shown = slas.slice(0, slas.length > MOST_CLASS_ROWS ? MOST_CLASS_ROWS - 1 : MOST_CLASS_ROWS);
  const rest = slas.slice(shown.length).map(({ instance }) => instance.path);
  const rows = shown.map(({ instance, maxDelay, percentile, weight }, index): QueueRow => ({
    label: instance.part.name ?? `class ${index}`,
    detail:
      maxDelay < Infinity
        ? `${formatQuantity(percentile, 'share', 8)} within ${formatQuantity(maxDelay, 'time')}`
        : `weight ${weight}`,
    colour: index,
    paths: [instance.path],
  }));
  if (rest.length > 0) rows.push({ label: `${rest.length} more classes`, detail: '', paths: rest });
  return rows.length > 0 ? rows : undefined;
}

export function drawQosDram(self: QosDram, sketch: Sketch): Block {
  const { values } = self;
  return sketch.block(self, {
    shape: 'memory',
    drawing: opened(values),
    lines: [
      `${plural(values.groups, 'group')} × ${plural(values.banks, 'bank')}, FIFOs of ${values.entries.value}`,
      `up to ${formatQuantity(self.model.ceiling * values.width, 'rate')}`,
      ...(adaptsWeights(values)
        ? [`late cells steer the weights every ${formatQuantity(values.update_interval, 'time')}`]
        : []),
    ],
    queues: classRows(values),
  });
}

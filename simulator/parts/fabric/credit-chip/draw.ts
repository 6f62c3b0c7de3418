import type { Drawing, Stroke } from '../../../description/drawing.js';
import { formatNumber, formatQuantity, plural } from '../../../description/format.js';
import type { Block, Sketch } from '../../../description/sketch.js';
import { planOf } from './plan.js';
import { dedicatedCircuits, ramCells, type ChipValues, type CreditChip } from './properties.js';

/** The left edges of the columns, and their widths. */
const [INPUT, RAM, OUTPUT, WIDTH] = [16, 150, 296, 404];
const [SIDE, MIDDLE] = [92, 104];
/** The tops of the rows, and the height of a box. */
const [BUS, DATA, CONTROL, PERMITS, HEIGHT] = [18, 62, 128, 184, 22];
const SEGMENTS = 4;

function line(...points: [number, number][]): Stroke {
  return { line: points };
}

function arrow(from: number, to: number, y: number): Stroke[] {
  const back = to - 5 * Math.sign(to - from);
  return [line([from, y], [to, y]), line([back, y - 3], [to, y], [back, y + 3])];
}

function labelled(x: number, y: number, width: number, ...texts: string[]): Stroke[] {
  return [
    { box: [x, y, width, HEIGHT + 13 * (texts.length - 1)] },
    ...texts.map((text, index): Stroke => ({ text, centre: [x + width / 2, y + HEIGHT / 2 + 13 * index] })),
  ];
}

/** A segment for each output, and the pool. */
function ram(values: ChipValues, ports: number): Stroke[] {
  const segments = dedicatedCircuits(values) > 0 ? Math.min(ports, SEGMENTS) : 0;
  const width = MIDDLE / Math.max(1, segments);
  const top = DATA - 11;
  const names = Array.from({ length: segments }, (_, index) =>
    ports > SEGMENTS && index === SEGMENTS - 2 ? '…' : `${index === segments - 1 ? ports - 1 : index}`,
  );
  return [
    { text: 'RAM', centre: [RAM + MIDDLE / 2, top - 8] },
    ...names.flatMap((name, index) => labelled(RAM + index * width, top, width, name)),
    ...(segments > 0
      ? labelled(RAM, top + HEIGHT, MIDDLE, 'pool')
      : [
          { box: [RAM, top, MIDDLE, 2 * HEIGHT] } as Stroke,
          { text: 'pool', centre: [RAM + MIDDLE / 2, top + HEIGHT] } as Stroke,
        ]),
  ];
}

function inside(values: ChipValues, ports: number): Drawing {
  const [inputMiddle, ramMiddle, outputMiddle] = [INPUT + SIDE / 2, RAM + MIDDLE / 2, OUTPUT + SIDE / 2];
  const wire = DATA + HEIGHT / 2;
  const bottom = CONTROL + HEIGHT + 13;
  const cutThrough = [
    line([inputMiddle, DATA], [inputMiddle, BUS], [outputMiddle, BUS], [outputMiddle, DATA]),
    line([outputMiddle - 3, DATA - 5], [outputMiddle, DATA], [outputMiddle + 3, DATA - 5]),
    { dot: [ramMiddle, BUS] } as Stroke,
    { text: 'cut-through crossbar', centre: [ramMiddle, BUS - 11] } as Stroke,
  ];
  return {
    width: WIDTH,
    height: PERMITS + 16,
    strokes: [
      ...(values.cut_through ? cutThrough : []),
      ...arrow(0, INPUT, wire),
      ...labelled(INPUT, DATA, SIDE, 'double buffer'),
      ...arrow(INPUT + SIDE, RAM, wire),
      ...ram(values, ports),
      ...arrow(RAM + MIDDLE, OUTPUT, wire),
      ...labelled(OUTPUT, DATA, SIDE, 'double buffer'),
      ...arrow(OUTPUT + SIDE, WIDTH, wire),
      line([inputMiddle, DATA + HEIGHT], [inputMiddle, CONTROL]),
      ...labelled(INPUT, CONTROL, SIDE, 'routing', 'table'),
      line([ramMiddle, DATA + 33], [ramMiddle, CONTROL]),
      ...labelled(RAM + 14, CONTROL, MIDDLE - 28, 'RAM', 'arbiter'),
      line([outputMiddle, DATA + HEIGHT], [outputMiddle, CONTROL]),
      ...labelled(OUTPUT - 8, CONTROL, SIDE + 16, 'scanning memory', 'cycle counter'),
      line([RAM + MIDDLE - 14, CONTROL + 17], [OUTPUT - 8, CONTROL + 17]),
      line([WIDTH, PERMITS], [outputMiddle + 14, PERMITS], [outputMiddle + 14, bottom]),
      line([outputMiddle + 11, bottom + 5], [outputMiddle + 14, bottom], [outputMiddle + 17, bottom + 5]),
      line([outputMiddle - 14, bottom], [outputMiddle - 14, PERMITS]),
      ...arrow(outputMiddle - 14, 0, PERMITS),
      { text: 'permits', centre: [ramMiddle, PERMITS + 9] },
      { text: `× ${ports}`, centre: [inputMiddle - 20, DATA + HEIGHT + 22] },
      { text: `× ${ports}`, centre: [outputMiddle + 20, DATA + HEIGHT + 22] },
    ],
  };
}

export function drawChip(self: CreditChip, sketch: Sketch): Block {
  const { values } = self;
  const plan = planOf(self);
  const ports = plan?.host.ports ?? SEGMENTS;
  const weights = values.service === 'binary_wrr' ? `, ${values.weight_bits}-bit weights` : '';
  return sketch.block(self, {
    drawing: inside(values, ports),
    lines: [
      `${plural(values.circuits, 'circuit')} a link, ${formatNumber(dedicatedCircuits(values))} dedicated, window of ${plural(values.window.value, 'cell')}`,
      ...(plan
        ? [
            `${plural(ramCells(values, ports), 'row')}, ${formatNumber(values.pool.value)} in the pool, at ${formatQuantity(plan.timing.clock, 'frequency')}`,
          ]
        : []),
      values.service === 'fifo' ? 'fifo' : `${values.service}, ${plural(values.classes, 'class', 'classes')}${weights}`,
    ],
  });
}

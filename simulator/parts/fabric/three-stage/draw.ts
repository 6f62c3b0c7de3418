import type { Drawing, Stroke } from '../../../description/drawing.js';
import { formatNumber, formatQuantity, plural } from '../../../description/format.js';
import type { Block, Sketch } from '../../../description/sketch.js';
import { clockNeeded, planOf, type Plan } from './plan.js';
import type { ThreeStage } from './properties.js';

const MOST_DRAWN = 3;
const [WIDTH, HEIGHT, ROW, FOLD, GAP, STUB, TOP] = [66, 24, 32, 14, 62, 10, 18];
const FULL_HEIGHT = (MOST_DRAWN - 1) * ROW + FOLD + HEIGHT;

/** The tops of a stage's modules: all of them, or the first ones, a gap and the last. */
function moduleTops(count: number): number[] {
  const [drawn, fold] = count > MOST_DRAWN ? [MOST_DRAWN, FOLD] : [count, 0];
  const top = TOP + (FULL_HEIGHT - (drawn - 1) * ROW - fold - HEIGHT) / 2;
  return Array.from({ length: drawn }, (_, row) => top + row * ROW + (row === drawn - 1 ? fold : 0));
}

function line(left: number, from: number, right: number, to: number): Stroke {
  return {
    line: [
      [left, from],
      [right, to],
    ],
  };
}

function stage(x: number, name: string, count: number, inputs: number, outputs: number): Stroke[] {
  const tops = moduleTops(count);
  const centre = x + WIDTH / 2;
  const strokes = tops.flatMap((y): Stroke[] => [
    { box: [x, y, WIDTH, HEIGHT] },
    { text: `${inputs}×${outputs}`, centre: [centre, y + HEIGHT / 2] },
  ]);
  if (count > MOST_DRAWN) strokes.push({ text: '…', centre: [centre, tops.at(-1)! - FOLD] });
  return [...strokes, { text: `${count} ${name}`, centre: [centre, 5] }];
}

/** Each line stands for a group of parallel links. */
function mesh(x: number, before: number, after: number, links: number): Stroke[] {
  const [from, to] = [moduleTops(before), moduleTops(after)];
  const port = (top: number, index: number, count: number): number => top + (HEIGHT * (index + 1)) / (count + 1);
  return [
    ...from.flatMap((left, row) =>
      to.map((right, other) => line(x, port(left, other, to.length), x + GAP, port(right, row, from.length))),
    ),
    { text: `${plural(links, 'link')} each`, centre: [x + GAP / 2, TOP + FULL_HEIGHT + 10] },
  ];
}

function structure(plan: Plan): Drawing {
  const { inputModules, middleModules, outputModules, inputLinks, outputLinks } = plan;
  const [first, second, third] = [0, 1, 2].map((index) => STUB + index * (WIDTH + GAP));
  const ports = (x: number, count: number): Stroke[] =>
    moduleTops(count).flatMap((top) => [6, 12, 18].map((down) => line(x, top + down, x + STUB, top + down)));
  return {
    width: third + WIDTH + STUB,
    height: TOP + FULL_HEIGHT + 16,
    strokes: [
      ...ports(0, inputModules),
      ...stage(first, 'input', inputModules, plan.inputPorts, middleModules * inputLinks),
      ...mesh(first + WIDTH, inputModules, middleModules, inputLinks),
      ...stage(second, 'middle', middleModules, inputModules * inputLinks, outputModules * outputLinks),
      ...mesh(second + WIDTH, middleModules, outputModules, outputLinks),
      ...stage(third, 'output', outputModules, middleModules * outputLinks, plan.outputPorts),
      ...ports(third + WIDTH, outputModules),
    ],
  };
}

/** A corner of the array, with the links along which the processors pass their counts. */
function processors({ inputModules, outputModules }: Plan): Drawing {
  const [rows, columns, size, pitch] = [Math.min(inputModules, 3), Math.min(outputModules, 4), 10, 17];
  const strokes = Array.from({ length: rows * columns }, (_, index): Stroke[] => {
    const [row, column] = [Math.floor(index / columns), index % columns];
    const [x, y] = [column * pitch, row * pitch];
    return [
      { box: [x, y, size, size] },
      ...(column < outputModules - 1 ? [line(x + size, y + size / 2, x + pitch, y + size / 2)] : []),
      ...(row < inputModules - 1 ? [line(x + size / 2, y + size, x + size / 2, y + pitch)] : []),
    ];
  }).flat();
  const extent = (drawn: number, all: number): number => drawn * pitch - (all > drawn ? 0 : pitch - size);
  return { width: extent(columns, outputModules), height: extent(rows, inputModules), strokes };
}

export function drawThreeStage(self: ThreeStage, sketch: Sketch): Block {
  const plan = planOf(self);
  if (!plan) return sketch.block(self, {});
  const block = sketch.block(self, {
    drawing: structure(plan),
    lines: self.values.loss_classes > 1 ? ['class 0 is routed first'] : [],
  });
  const needed = formatQuantity(clockNeeded(plan), 'frequency');
  const { clock } = self.values;
  const allocator = sketch.block(self, {
    shape: 'control',
    title: 'Path allocator',
    drawing: processors(plan),
    lines: [
      `${plan.inputModules} × ${plan.outputModules} processors`,
      `${formatNumber(plan.timing.total)} cycles in a slot`,
      clock === undefined ? `${needed} needed` : `${formatQuantity(clock, 'frequency')}, ${needed} needed`,
    ],
  });
  sketch.wires.push({ from: block.id, to: allocator.id, label: 'request counts', answer: 'tokens' });
  return block;
}

import type { Drawing, Stroke } from '../../../description/drawing.js';
import { formatNumber, formatQuantity, plural } from '../../../description/format.js';
import type { Block, Sketch } from '../../../description/sketch.js';
import { MEMORIES } from './block/memory-ports.js';
import { enforcerLevels } from './figures.js';
import { controlBits, MEMORY_TITLES, planOf, portsOf, sizeOf, type Plan } from './plan.js';
import type { Atlas } from './properties.js';

const LETTER = 6.5;
const MOST_CLASSES_DRAWN = 4;

const line = (...points: [number, number][]): Stroke => ({ line: points });
const leftAligned = (text: string, x: number, y: number): Stroke => ({
  text,
  centre: [x + (text.length * LETTER) / 2, y],
});

/** The creditless pool, from which the credited classes feed their linked queues. */
function buffer({ credited }: Plan): Drawing {
  const [top, pitch, pool, queues] = [20, 20, 62, 128];
  const shown = credited.slice(0, MOST_CLASSES_DRAWN);
  const middle = (rank: number): number => top + rank * pitch + 6;
  const strokes = shown.flatMap((needsCredits, rank): Stroke[] => {
    const y = middle(rank);
    const cells = [0, 1, 2].flatMap((index): Stroke[] => {
      const x = queues + index * 22;
      return [{ box: [x, y - 6, 14, 12] }, line([x + 14, y], [x + 22, y])];
    });
    const waiting = [0, 1, 2].map((index): Stroke => ({ box: [pool + 4 + index * 13, y - 4, 10, 8] }));
    const way: Stroke[] = needsCredits
      ? [line([48, y], [pool, y]), { box: [pool, y - 8, 44, 16] }, ...waiting, line([pool + 44, y], [queues, y])]
      : [line([48, y], [queues, y])];
    return [{ text: `class ${rank}`, centre: [22, y] }, ...way, ...cells];
  });
  const folded = credited.length > shown.length;
  if (folded) strokes.push({ text: '…', centre: [22, middle(shown.length) - 8] });
  if (shown.includes(true)) strokes.push({ text: 'creditless', centre: [pool + 22, 5] });
  strokes.push({ text: 'ready', centre: [queues + 29, 5] });
  return { width: queues + 66, height: middle(shown.length) - (folded ? 2 : 10), strokes };
}

/** The stages of both pipelines, and below them each memory with a stub for every port. */
function pipelinesAndMemories(plan: Plan): Drawing {
  const [left, stage, pitch, width] = [58, 40, 52, 258];
  const stages = (title: string, names: string[], y: number): Stroke[] => [
    { text: title, centre: [24, y + 9] },
    ...names.flatMap((name, index): Stroke[] => {
      const x = left + index * pitch;
      const box: Stroke[] = [{ box: [x, y, stage + 4, 18] }, { text: name, centre: [x + stage / 2 + 2, y + 9] }];
      return index > 0 ? [line([x - 8, y + 9], [x, y + 9]), ...box] : box;
    }),
  ];
  const memories = MEMORIES.flatMap((memory, row): Stroke[] => {
    const { words, width: bits } = sizeOf(plan, memory);
    const ports = portsOf(plan.self, memory);
    const y = 58 + row * 24;
    const drawn = Math.min(ports, 5);
    const stubs = Array.from({ length: drawn }, (_, port) => y + (20 * (port + 1)) / (drawn + 1));
    return [
      { box: [0, y, 190, 20] },
      { text: memory === 'head_tail' ? 'Head-tail' : MEMORY_TITLES[memory], centre: [44, y + 10] },
      { text: `${formatNumber(words)} × ${bits}`, centre: [138, y + 10] },
      ...stubs.map((at) => line([190, at], [200, at])),
      leftAligned(plural(ports, 'port'), 206, y + 10),
    ];
  });
  const strokes = [
    ...stages('cells', ['read', 'store', 'write'], 0),
    ...stages('credits', ['find', 'give', 'read', 'link'], 26),
  ];
  return { width, height: 58 + MEMORIES.length * 24 - 4, strokes: [...strokes, ...memories] };
}

function tables(titles: string[]): Drawing {
  const width = Math.max(...titles.map(({ length }) => length)) * LETTER;
  const strokes = titles.flatMap((text, row): Stroke[] => [
    { box: [0, row * 24, width, 20] },
    { text, centre: [width / 2, row * 24 + 10] },
  ]);
  return { width, height: titles.length * 24 - 4, strokes };
}

export function drawAtlas(self: Atlas, sketch: Sketch): Block {
  const plan = planOf(self);
  const { clock, enforcer, model, disabled = [], management = [], flow_bits: bits } = self.values;
  if (!plan) return sketch.block(self, { lines: [plural(self.values.classes, 'class', 'classes')] });
  const block = sketch.block(self, {
    shape: 'memory',
    drawing: buffer(plan),
    lines: [`${plural(plan.places, 'cell')}, ${plural(plan.queues, 'ready queue')}`],
  });
  const helper = (
    served: Block,
    label: string,
    answer: string,
    own: Partial<Block>,
    ...properties: string[]
  ): Block => {
    const paths = properties.map((property) => `${self.path}.${property}`);
    const added = sketch.block(self, { shape: 'control', paths, ...own });
    sketch.wires.push({ from: served.id, to: added.id, label, answer });
    return added;
  };
  const manager = helper(
    block,
    'cells, credits',
    'places',
    {
      title: 'Queue management',
      subtitle: model,
      drawing: pipelinesAndMemories(plan),
      lines: [
        `${plural(plan.cyclesPerCell, 'cycle')} a cell, ${formatQuantity(clock, 'frequency')}`,
        `${formatNumber(controlBits(plan))} bits`,
        `${enforcer} enforcer, ${plural(enforcerLevels(plan), 'level')}`,
        ...(disabled.length > 0 ? [`${plural(new Set(disabled).size, 'bypass', 'bypasses')} left out`] : []),
        ...(management.length > 0 ? [plural(management.length, 'management command')] : []),
      ],
    },
    ...['clock', 'cycles_per_cell', 'disabled', 'bypass_table', 'enforcer', ...MEMORIES.map((name) => `${name}_ports`)],
  );
  manager.paths.push(...management.map(({ path }) => path));
  const groups = formatNumber(2 ** bits);
  const shares = plan.partitions
    .slice(0, MOST_CLASSES_DRAWN)
    .map(
      ({ limit, reserved }, rank) =>
        `class ${rank}: ${reserved > 0 ? `${reserved} to` : 'up to'} ${plural(limit, 'cell')}`,
    );
  const control = {
    title: 'Scheduler',
    drawing: tables([
      `Routing table, ${groups}`,
      `Credit table, ${groups} × ${plan.links}`,
      `Free list, ${formatNumber(plan.places)}`,
      'Class counters',
    ]),
    lines: shares,
  };
  helper(block, 'ready masks', 'starts', control, 'flow_bits', 'limits', 'reserved');
  return block;
}

import { moved, type Drawing, type Stroke } from '../../../description/drawing.js';
import { describeValues } from '../../../description/describe.js';
import { formatNumber, formatQuantity, plural } from '../../../description/format.js';
import type { Block, Sketch } from '../../../description/sketch.js';
import { labelled, line } from '../../memory/strokes.js';
import { CELL } from './aal5.js';
import { pairCycles, programOf } from './budget.js';
import { Found, Op, type Instruction } from './instructions.js';
import { IssueLogic } from './issue-logic.js';
import { controlBits, wordsNeeded } from './layout.js';
import { connectionsOf } from './mapping.js';
import {
  clockOf,
  flowControlOf,
  inSoftware,
  queueSetsOf,
  schedules,
  type Muqpro,
  type Settings,
} from './properties.js';
import { timingOf } from './variants.js';

const WIDTH = 224;
const [LABEL, ROW] = [58, 15];
const MOST_INSTRUCTIONS = 6;
const MOST_CYCLES_MARKED = 32;

const MNEMONICS: Record<Instruction, string> = {
  init: 'Init',
  enqueue: 'EnQ',
  write: 'Write',
  dequeue: 'DeQ',
  return_free: 'RetFree',
  read: 'Read',
  get_free: 'GetFree',
  top: 'Top',
};

const arrow = (from: number, to: number, y: number): Stroke[] => [
  line(from, y, to, y),
  line(to - 4, y - 3, to, y, to - 4, y + 3),
];

/** Two queues and the free list, each a chain of slots behind its head. */
function lists({ queues }: Settings): Drawing {
  const chains = [
    { name: 'queue 0', slots: 3, colour: 0 },
    ...(queues > 1 ? [{ name: `queue ${queues - 1}`, slots: 2, colour: 2 }] : []),
    { name: 'free list', slots: 4, colour: undefined },
  ];
  const head = 92;
  const strokes = chains.flatMap(({ name, slots, colour }, row) => {
    const y = row * 20 + (row > 0 && queues > 2 ? 10 : 0);
    const links = Array.from({ length: slots }, (_, slot): Stroke[] => {
      const x = head + slot * 32;
      return [...arrow(x, x + 14, y + 8), { box: [x + 14, y + 2, 18, 12], colour }];
    });
    return [...labelled(name, 0, y, head), ...links.flat()];
  });
  if (queues > 2) strokes.push({ text: '…', centre: [head / 2, 20] });
  return { width: WIDTH, height: chains.length * 20 + (queues > 2 ? 10 : 0), strokes };
}

/** The cycles in which the instructions of `program` are in flight. */
function timeline(values: Settings): Drawing {
  const logic = new IssueLogic(timingOf(values));
  const bars = programOf(values)
    .slice(0, MOST_INSTRUCTIONS)
    .map((opcode, index) => {
      logic.issue(opcode);
      logic.finish(Found.several);
      return { name: MNEMONICS[values.program[index]], start: logic.start, end: logic.end, opcode };
    });
  const pitch = (WIDTH - LABEL - 4) / Math.max(1, logic.end);
  const marked = !inSoftware(values) && logic.end <= MOST_CYCLES_MARKED;
  const strokes = bars.flatMap(({ name, start, end, opcode }, row): Stroke[] => {
    const colour = opcode === Op.enqueue || opcode === Op.get_free ? 1 : 3;
    const [count, length] = marked ? [end - start, pitch] : [1, Math.max(1, (end - start) * pitch)];
    const boxes = Array.from({ length: count }, (_, cycle): Stroke => ({
      box: [LABEL + start * pitch + cycle * length, row * ROW + 2, length, ROW - 4],
      colour,
    }));
    return [{ text: name, centre: [LABEL / 2, (row + 0.5) * ROW] }, ...boxes];
  });
  const y = bars.length * ROW + 3;
  const more = values.program.length > bars.length ? ', …' : '';
  strokes.push(line(LABEL, y - 2, LABEL, y + 1, WIDTH - 4, y + 1, WIDTH - 4, y - 2), {
    text: formatQuantity(logic.end, 'cycles') + more,
    centre: [(LABEL + WIDTH) / 2, y + 10],
  });
  return { width: WIDTH, height: y + 16, strokes };
}

function schedulerLines(values: Settings): string[] {
  const { priorities, pool_credits: pool, destination_credits: each } = values;
  const credits = {
    none: [],
    one_counter: [`${plural(pool.value, 'credit')} in one counter`],
    two_level: [`${plural(pool.value, 'credit')}, ${formatNumber(each.value)} for a connection`],
  };
  return ['Highest Priority First', plural(priorities, 'priority', 'priorities'), ...credits[flowControlOf(values)]];
}

/** The board around it. Cells pass through the body memory, and only their addresses through the manager. */
function drawBoard(self: Muqpro, sketch: Sketch, manager: Block): void {
  const { values } = self;
  const add = (shape: Block['shape'], title: string, lines: string[], copies?: number): Block =>
    sketch.block(self, { shape, title, lines, copies, paths: [] });
  const ask = (from: Block, to: Block, label: string, answer: string): void =>
    void sketch.wires.push({ from: from.id, to: to.id, label, answer });
  const { admission, workload, cells } = values;
  const keeps = schedules(values);
  const policy = admission.model.sharesCompletely
    ? []
    : [[admission.kind.name, ...describeValues(admission)].join(', ')];
  const rate = [formatQuantity(values.link_rate, 'rate')];
  const input = add('port', 'In', rate, values.inputs);
  const datapath = add('stage', 'Datapath', [
    workload,
    `${plural(connectionsOf(values), 'connection')}, ${values.mapping}`,
    ...policy,
  ]);
  const bodies = add('memory', 'Cell bodies', [
    plural(cells.value, 'cell'),
    formatQuantity(cells.value * CELL, 'size'),
  ]);
  sketch.flow(input, datapath);
  sketch.flow(datapath, bodies);
  if (keeps || workload === 'queues') {
    const drain = values.drain === undefined ? rate : [`${formatQuantity(values.drain, 'rate')} net`];
    sketch.flow(bodies, add('port', 'Out', drain, keeps ? values.outputs : 1));
  }
  ask(datapath, manager, 'instructions', 'slots');
  if (keeps) ask(bodies, add('control', 'Scheduler', schedulerLines(values)), 'backlogs', 'next');
}

export function drawMuqpro(self: Muqpro, sketch: Sketch): Block {
  const { values } = self;
  const [above, below] = [lists(values), timeline(values)];
  const bits = formatQuantity(controlBits(values.cells.value, values.queues), 'size');
  const manager = sketch.block(self, {
    shape: 'memory',
    drawing: {
      width: WIDTH,
      height: above.height + 6 + below.height,
      strokes: [...above.strokes, ...moved(below.strokes, 0, above.height + 6)],
    },
    lines: [
      `${values.variant} at ${formatQuantity(clockOf(values), 'frequency')}, ${plural(queueSetsOf(values), 'queue set')}`,
      `${plural(values.cells.value, 'cell')}, ${bits} of pointers`,
      ...(inSoftware(values) ? [] : [`SRAM of ${formatNumber(wordsNeeded(values))} × ${values.width} bit`]),
      `${formatQuantity(pairCycles(values), 'cycles')} for a cell in and out`,
    ],
  });
  if (!self.parent) drawBoard(self, sketch, manager);
  return manager;
}

import { moved, type Drawing } from '../../../description/drawing.js';
import { formatNumber, formatQuantity, plural } from '../../../description/format.js';
import type { Block, Sketch } from '../../../description/sketch.js';
import { bankLanes } from '../../memory/bank-lanes.js';
import { line } from '../../memory/strokes.js';
import { switchRole } from '../../switch/role.js';
import { dramOf, type DramPlan, type Edf } from './properties.js';

const [INSET, DROP] = [12, 20];

const ORDER = { from_sla: 'deadlines from the SLAs', random: 'random stamps', strided: 'strided stamps' };

/** The way through the banks, and below it the bypass into the departure buffer. */
function dramDrawing({ banks, permuted }: DramPlan): Drawing {
  const { width, height, strokes } = bankLanes(banks, [
    { across: permuted ? 'permute' : 'mod' },
    { heading: 'writes', shape: 'queue' },
    { heading: 'banks', shape: 'bank' },
    { heading: 'reads', shape: 'queue' },
    { across: 'depart' },
  ]);
  const [entrance, below, exit] = [(height + 16) / 2, height + DROP, INSET + width - 28];
  return {
    width: INSET + width,
    height: below + 2,
    strokes: [
      ...moved(strokes, INSET, 0),
      line(0, entrance, INSET, entrance),
      line(INSET / 3, entrance, INSET / 3, below, exit, below, exit, height),
      line(exit - 3, height + 5, exit, height, exit + 3, height + 5),
      { text: 'bypass, if due soon', centre: [exit / 2 + INSET, below - 9] },
    ],
  };
}

function dramLines(self: Edf, { banks, queue, departureBuffer, latency }: DramPlan): string[] {
  const slot = self.enclosing(switchRole)?.slot;
  const time = slot === undefined ? plural(latency, 'slot') : formatQuantity(latency * slot, 'time', 3);
  return [
    `${plural(banks, 'bank')}, queues of ${formatNumber(queue)}, departure buffer of ${formatNumber(departureBuffer)}`,
    self.values.timed ? `read ${time} before the stamp` : `leaves ${time} after selection`,
  ];
}

export function drawEdf(self: Edf, sketch: Sketch): Block {
  const { stamps, timed, index } = self.values;
  const dram = dramOf(self);
  const block = sketch.block(self, {
    drawing: dram && dramDrawing(dram),
    lines: [ORDER[stamps], ...(dram ? dramLines(self, dram) : [timed ? 'each at its stamp' : 'earliest first'])],
  });
  sketch.loop(block, index, 'stamps', 'earliest', 'memory');
  return block;
}

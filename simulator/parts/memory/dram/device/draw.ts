import type { Drawing, Stroke } from '../../../../description/drawing.js';
import { formatQuantity, plural } from '../../../../description/format.js';
import type { Block, Sketch } from '../../../../description/sketch.js';
import { fifo, FIFO_HEIGHT, line } from '../../strokes.js';
import type { Dram } from '../properties.js';
import { peakRate } from './ceilings.js';
import { banksPerRank, bitsOf, formatCapacity, type Device } from './device.js';

const [READ_COLOUR, WRITE_COLOUR, BANK_COLOUR] = [0, 1, 2];
const [BANK, PITCH, MARGIN, GAP, LETTER] = [6, 8, 3, 10, 6.5];
/** From the top: the label, the queues, the bus, and the ranks. */
const [QUEUES_TOP, BUS, RANKS_TOP] = [14, 14 + FIFO_HEIGHT + 7, 14 + FIFO_HEIGHT + 14];
const [MOST_ACROSS, MOST_DOWN] = [8, 4];

/** The first and the last of a row of things, with `undefined` for those between. */
function ends(count: number): (number | undefined)[] {
  return count > 2 ? [0, undefined, count - 1] : Array.from({ length: count }, (_, index) => index);
}

/** Lays drawings side by side. `undefined` is an ellipsis. */
function sideBySide(
  parts: (((x: number) => Stroke[]) | undefined)[],
  width: number,
  left: number,
  y: number,
): Stroke[] {
  const strokes: Stroke[] = [];
  let x = left;
  for (const draw of parts) {
    strokes.push(...(draw?.(x) ?? [{ text: '…', centre: [x + 2, y] } satisfies Stroke]));
    x += (draw ? width : 4) + GAP;
  }
  return strokes;
}

function spanOf(count: number, width: number): number {
  return count === 1 ? width : 2 * width + GAP + (count > 2 ? 4 + GAP : 0);
}

/** Each channel has its queues and its bus, and on that its ranks, in which a column of banks is a bank group. */
function opened(device: Device): Drawing {
  const { channels, ranks, bankGroups, banksPerGroup, unified } = device;
  const across = Math.min(MOST_ACROSS, bankGroups > 1 ? bankGroups : Math.ceil(banksPerGroup / MOST_DOWN));
  const down = Math.min(MOST_DOWN, banksPerGroup);
  const [rankWidth, rankHeight] = [across, down].map((count) => count * PITCH - (PITCH - BANK) + 2 * MARGIN);
  const noun = device.protocol === 'HMC' ? 'vault' : 'channel';
  const ranksWidth = spanOf(ranks, rankWidth);
  const width = Math.max(ranksWidth, LETTER * `${noun} ${channels - 1}`.length);
  const middleOfRanks = RANKS_TOP + rankHeight / 2 - 3;
  const rank = (x: number): Stroke[] => [
    line(x + rankWidth / 2, BUS, x + rankWidth / 2, RANKS_TOP),
    { box: [x, RANKS_TOP, rankWidth, rankHeight] },
    ...Array.from({ length: Math.min(across * down, banksPerRank(device)) }, (_, bank): Stroke => {
      const [column, row] = [Math.floor(bank / down), bank % down];
      return { box: [x + MARGIN + column * PITCH, RANKS_TOP + MARGIN + row * PITCH, BANK, BANK], colour: BANK_COLOUR };
    }),
  ];
  const channel = (index: number, x: number): Stroke[] => {
    const middle = x + width / 2;
    const shown = ends(ranks).map((each) => (each === undefined ? undefined : rank));
    const queues = unified
      ? [[middle, READ_COLOUR]]
      : [
          [middle - 11, READ_COLOUR],
          [middle + 11, WRITE_COLOUR],
        ];
    return [
      { text: `${noun} ${index}`, centre: [middle, 5] },
      ...queues.flatMap(([at, colour]) => [
        ...fifo(at - 7, QUEUES_TOP, 14, colour),
        line(at, QUEUES_TOP + FIFO_HEIGHT, at, BUS),
      ]),
      line(x + 4, BUS, x + width - 4, BUS),
      ...sideBySide(shown, rankWidth, middle - ranksWidth / 2, middleOfRanks),
    ];
  };
  const shown = ends(channels).map((index) => (index === undefined ? undefined : (x: number) => channel(index, x)));
  return {
    width: spanOf(channels, width),
    height: RANKS_TOP + rankHeight,
    strokes: sideBySide(shown, width, 0, middleOfRanks),
  };
}

export function drawDevice(self: Dram, device: Device, sketch: Sketch): Block {
  const { protocol, channels, ranks, bankGroups, bus, width, period, timing } = device;
  const groups = bankGroups > 1 ? ` in ${bankGroups} groups` : '';
  return sketch.block(self, {
    shape: 'memory',
    drawing: opened(device),
    lines: [
      `${protocol} ${timing.CL}-${timing.tRCDRD}-${timing.tRP} at ${formatQuantity(1 / period, 'frequency')}, ${formatCapacity(bitsOf(device))}`,
      `${plural(channels, protocol === 'HMC' ? 'vault' : 'channel')} of ${bus} bits, ${device.closedPage ? 'closed' : 'open'} pages`,
      `${plural(ranks, 'rank')} of ${plural(banksPerRank(device), 'bank')}${groups}`,
      `accesses of ${formatQuantity(width, 'size')}, peak ${formatQuantity(peakRate(device) * width, 'rate')}`,
    ],
  });
}

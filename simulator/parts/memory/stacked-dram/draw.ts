import { queuedBanks, type Drawing, type Stroke } from '../../../description/drawing.js';
import { formatQuantity, plural } from '../../../description/format.js';
import type { Instance } from '../../../description/instance.js';
import type { Block, Sketch } from '../../../description/sketch.js';
import type { MemoryModel } from '../role.js';
import type { StackedDram } from './properties.js';
import { isPacketBuffer } from './rules.js';

const [PITCH, ROW, LEFT, TOP] = [24, 15, 44, 14];
const [HOT, COLD] = [1, 0];

/** All indexes if they are few, or else the first ones, a gap and the last. */
function folded(count: number, most: number): (number | undefined)[] {
  const first = Array.from({ length: count > most ? most - 2 : count }, (_, index) => index);
  return count > most ? [...first, undefined, count - 1] : first;
}

function queue(y: number, colour?: number): Stroke[] {
  const line = (...points: [number, number][]): Stroke => ({ line: points, colour });
  const [top, bottom] = [y + 3, y + ROW - 3];
  return [
    line([0, top], [26, top], [26, bottom], [0, bottom]),
    ...[14, 20].map((x) => line([x, top], [x, bottom])),
    line([26, y + ROW / 2], [LEFT, y + ROW / 2]),
  ];
}

/** A column for each vault, and a row for each bank with the queue that feeds it. Colours show a replication. */
function grid(vaults: number, banks: number, lending: number): Drawing {
  const [columns, rows] = [folded(vaults, 7), folded(banks, 5)];
  const colourOf = (bank: number, lent: boolean): number | undefined =>
    lending === 0 || (bank > 0 && bank < banks - 1) ? undefined : bank === 0 || lent ? HOT : COLD;
  const strokes: Stroke[] = [{ text: 'vault', centre: [14, 5] }];
  columns.forEach((vault, column) => {
    const x = LEFT + column * PITCH;
    strokes.push({ text: String(vault ?? '…'), centre: [x + PITCH / 2 - 3, 5] });
    rows.forEach((bank, row) => {
      const y = TOP + row * ROW;
      if (bank === undefined) {
        if (vault !== undefined) strokes.push({ text: '⋮', centre: [x + PITCH / 2 - 3, y + ROW / 2] });
        return;
      }
      const middle = y + ROW / 2;
      if (column === 0) strokes.push(...queue(y, colourOf(bank, false)));
      else
        strokes.push({
          line: [
            [x - 6, middle],
            [x, middle],
          ],
        });
      strokes.push(
        vault === undefined
          ? { text: '…', centre: [x + PITCH / 2 - 3, middle - 3] }
          : { box: [x, y, PITCH - 6, ROW], colour: colourOf(bank, vault < lending) },
      );
    });
  });
  return { width: LEFT + columns.length * PITCH - 6, height: TOP + rows.length * ROW, strokes };
}

export function drawCube(self: StackedDram & Instance<unknown, MemoryModel>, sketch: Sketch): Block {
  const { vaults, banks, capacity, dispatch, replication, update } = self.values;
  const buffers = isPacketBuffer(self);
  const lending = replication && !buffers ? replication.model.mostVaults : 0;
  const access = buffers ? 'a queue for each bank' : `${plural(banks, 'queue')}, ${dispatch}`;
  const block = sketch.block(self, {
    shape: 'memory',
    lines: [
      `${plural(vaults, 'vault')} × ${plural(banks, 'bank')}, ${formatQuantity(self.model.latency, 'time')}`,
      `${access}, room for ${plural(capacity, 'request')}`,
      ...(lending > 0 ? [`replicated: ${vaults + lending} hot copies (orange), ${vaults - lending} cold (blue)`] : []),
      `up to ${formatQuantity(self.model.ceiling, 'event_rate')}`,
    ],
    drawing: buffers ? queuedBanks(vaults, banks) : grid(vaults, banks, lending),
  });
  if (replication) sketch.loop(block, replication, 'load', 'copies');
  if (update) sketch.loop(block, update, 'idle', 'entries');
  return block;
}

import { roundUp } from '../../../description/compare.js';
import type { Drawing, Stroke } from '../../../description/drawing.js';
import { formatNumber } from '../../../description/format.js';

/** The rows that suffice when the speedup equals the cells per departure: the bound of Matthews et al. */
export function rowsNeeded(ports: number, perSlot: number): number {
  const [root, inverse] = [Math.sqrt(ports), 1 / perSlot];
  const square = inverse ** 2;
  return roundUp(
    4 * square * root * ports +
      (3 * inverse - 6 * square) * ports -
      (5 * inverse - 4 * square) * root -
      (2 - 5 * inverse + 2 * square),
  );
}

/** The first row of each block, and then the number of rows. Where the paper's sizes run out, a block has one row. */
export function blockStarts(ports: number, speedup: number, perSlot: number, rows: number): number[] {
  const starts = [0];
  for (let block = 1; starts.at(-1)! < rows; block++) {
    const size = block === 1 ? ports / speedup : (ports * (speedup + perSlot)) / (speedup * perSlot) - block;
    starts.push(Math.min(rows, starts.at(-1)! + Math.max(1, roundUp(size))));
  }
  return starts;
}

const MOST_REGISTER_ROWS = 20;
const MOST_BANDS = 6;
const LETTER = 6.5;

/** Every register, coloured by block, and the memory at the end of each row. */
function registers(starts: number[]): Drawing {
  const rows = starts.at(-1)!;
  const pitch = rows > 10 ? 8 : 13;
  const memoryLeft = rows * pitch + 10;
  const strokes = Array.from({ length: rows }, (_, row): Stroke[] => {
    const colour = starts.findLastIndex((start) => start <= row);
    const [y, middle] = [row * pitch, row * pitch + pitch / 2 - 1];
    return [
      ...Array.from({ length: row + 1 }, (_, column): Stroke => ({
        box: [column * pitch, y, pitch - 2, pitch - 2],
        colour,
      })),
      {
        line: [
          [(row + 1) * pitch - 2, middle],
          [memoryLeft, middle],
        ],
      },
      { box: [memoryLeft, y, 26, pitch - 2] },
    ];
  }).flat();
  const below = rows * pitch + 8;
  const width = Math.max(memoryLeft + 26, 60);
  const caption: Stroke = { text: 'registers → memories', centre: [width / 2, below] };
  return { width, height: below + 4, strokes: [...strokes, caption] };
}

/** A band for each block, or for the first ones, the rest folded, and the last. Not to scale. */
function bands(starts: number[]): Drawing {
  const blocks = starts.length - 1;
  const edges = blocks > MOST_BANDS ? [0, 1, 2, 3, blocks - 1, blocks] : [...starts.keys()];
  const height = 20;
  const side = (edges.length - 1) * height;
  const labels = edges.slice(1).map((end, band) => {
    const first = edges[band];
    const name = end - first > 1 ? `blocks ${first + 1}..${formatNumber(end)}` : `block ${formatNumber(end)}`;
    return `${name}: ${formatNumber(starts[end] - starts[first])}`;
  });
  const labelWidth = LETTER * Math.max(...labels.map(({ length }) => length));
  const strokes = labels.flatMap((text, band): Stroke[] => {
    const [top, bottom] = [band * height, (band + 1) * height];
    const colour = edges[band + 1] - edges[band] > 1 ? undefined : band;
    return [
      ...[0, 1, 2, 3].map((step): Stroke => ({ box: [0, top + step * 5, top + (step + 1) * 5, 5], colour })),
      {
        line: [
          [top + 10, top + 10],
          [side + 10, top + 10],
        ],
      },
      { box: [side + 10, top + 1, labelWidth, height - 2] },
      { text, centre: [side + 10 + labelWidth / 2, (top + bottom) / 2] },
    ];
  });
  strokes.push({ text: 'registers', centre: [side / 2, side + 9] });
  strokes.push({ text: 'memories', centre: [side + 10 + labelWidth / 2, side + 9] });
  return { width: side + 10 + labelWidth, height: side + 13, strokes };
}

export function drawTriangle(starts: number[]): Drawing {
  return starts.at(-1)! <= MOST_REGISTER_ROWS ? registers(starts) : bands(starts);
}

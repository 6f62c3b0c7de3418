import type { Drawing, Stroke } from '../../description/drawing.js';
import { formatNumber, plural } from '../../description/format.js';
import { line } from '../memory/strokes.js';
import type { Geometry, Variant } from './properties.js';

const [BIT, BITS, ROW, GAP, LETTER] = [8, 4, 26, 8, 6.4];
const WORD = BIT * BITS;
const MOST_ROWS = 4;
const [SET, COUNTER] = [0, 1];

/** A few words of each level, with the path of one key marked. Counters hang below their bits. */
export function treeDrawing({ word, levels }: Geometry, { counts, pipelined }: Variant): Drawing {
  const rows = Math.min(levels, MOST_ROWS);
  const left = pipelined ? 56 : 0;
  const treeWidth = rows * (WORD + GAP) - GAP;
  const leftOf = (row: number, node: number): number =>
    left + (treeWidth - (row + 1) * (WORD + GAP) + GAP) / 2 + node * (WORD + GAP);
  const labelWidth = LETTER * plural(word ** (levels - 1), 'word').length;
  const strokes: Stroke[] = [];
  for (let row = 0; row < rows; row++) {
    const level = row === rows - 1 ? levels - 1 : row;
    const y = row * ROW + 2;
    const folded = levels > MOST_ROWS && row === rows - 2;
    const words = folded ? `${levels - rows + 1} levels` : plural(word ** level, 'word');
    strokes.push({ text: words, centre: [left + treeWidth + GAP + labelWidth / 2, y + BIT / 2] });
    if (pipelined) strokes.push({ text: folded ? '⋮' : `stage ${formatNumber(level + 1)}`, centre: [24, y + BIT / 2] });
    const counted = counts && level < levels - 1;
    const [onPath, marked] = [row >> 1, row % 2 === 0 ? 1 : 2];
    for (let node = 0; node <= row; node++) {
      for (let bit = 0; bit < BITS; bit++) {
        const [x, set] = [leftOf(row, node) + bit * BIT, node === onPath && bit === marked];
        strokes.push({ box: [x, y, BIT, BIT], colour: set ? SET : undefined });
        if (counted) strokes.push({ box: [x, y + BIT, BIT, 4], colour: set ? COUNTER : undefined });
      }
    }
    if (row === rows - 1) continue;
    const from = leftOf(row, onPath) + (marked + 0.5) * BIT;
    strokes.push(line(from, y + BIT + (counted ? 4 : 0), leftOf(row + 1, (row + 1) >> 1) + WORD / 2, y + ROW));
  }
  return { width: left + treeWidth + GAP + labelWidth, height: (rows - 1) * ROW + BIT + 6, strokes };
}

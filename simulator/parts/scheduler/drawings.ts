import type { Drawing, Stroke } from '../../description/drawing.js';

const ROW_PITCH = 15;
const COLUMN_PITCH = 56;
const MOST_ROWS = 3;

/** A titled column of arbiters for each stage, every one wired to all of the next stage. */
export function arbiterColumns(titles: readonly string[], ports = MOST_ROWS + 1): Drawing {
  const rows = Array.from({ length: Math.min(ports, MOST_ROWS) }, (_, row) => 22 + row * ROW_PITCH);
  const bottom = rows[rows.length - 1] + 6;
  const strokes = titles.flatMap((text, column): Stroke[] => {
    const x = (column + 0.5) * COLUMN_PITCH;
    const wire = (from: number, to: number): Stroke => ({
      line: [
        [x + 9, from],
        [x + COLUMN_PITCH - 9, to],
      ],
    });
    return [
      { text, centre: [x, 5] },
      ...rows.map((y): Stroke => ({ box: [x - 9, y - 5, 18, 10] })),
      ...(column + 1 < titles.length ? rows.flatMap((from) => rows.map((to) => wire(from, to))) : []),
      ...(ports > MOST_ROWS ? [{ text: '…', centre: [x, bottom + 2] } satisfies Stroke] : []),
    ];
  });
  return { width: titles.length * COLUMN_PITCH, height: bottom + (ports > MOST_ROWS ? 8 : 0), strokes };
}

/** Inputs on a ring, with tokens on their way between them. */
export function ring(ports = 6): Drawing {
  const nodes = Math.min(ports, 6);
  const at = (turn: number): [number, number] => [
    46 - 40 * Math.cos(2 * Math.PI * turn),
    27 - 22 * Math.sin(2 * Math.PI * turn),
  ];
  const strokes = Array.from({ length: nodes }, (_, node): Stroke[] => {
    const [x, y] = at(node / nodes);
    return [{ box: [x - 6, y - 5, 12, 10], colour: 0 }, ...(node % 2 === 0 ? [{ dot: at((node + 0.5) / nodes) }] : [])];
  }).flat();
  const line = Array.from({ length: 37 }, (_, step) => at(step / 36));
  return { width: 92, height: 54, strokes: [{ line }, ...strokes, { text: 'tokens', centre: [46, 27] }] };
}

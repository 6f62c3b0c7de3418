/** A stroke of a `Drawing`, in pixels from its top left corner. */
export type Stroke =
  | { line: [number, number][]; colour?: number; heavy?: boolean }
  | { box: [x: number, y: number, width: number, height: number]; colour?: number }
  | { dot: [x: number, y: number] }
  | { text: string; centre: [x: number, y: number] };

/**
 * The inside of a block. It stays small whatever the part's size: draw a few of the repeated things and an ellipsis.
 * Text is 11 pixels high and about 6.5 wide for each letter. A `colour` indexes the palette, and fills a box.
 */
export interface Drawing {
  width: number;
  height: number;
  strokes: Stroke[];
}

const indexes = (count: number): number[] => Array.from({ length: count }, (_, index) => index);

/** Crossing wires with one matching marked. */
export function crosspoints(ports: number): Drawing {
  const [shown, pitch] = [Math.min(ports, 5), 11];
  const length = (shown + 0.5) * pitch;
  const strokes = indexes(shown).flatMap((port): Stroke[] => [
    {
      line: [
        [0, (port + 0.5) * pitch],
        [length, (port + 0.5) * pitch],
      ],
    },
    {
      line: [
        [(port + 1) * pitch, 0],
        [(port + 1) * pitch, length],
      ],
    },
    { dot: [(((port + 1) % shown) + 1) * pitch, (port + 0.5) * pitch] },
  ]);
  return { width: length + pitch / 2, height: length, strokes };
}

/** Columns of stacked boxes, such as vaults of banks. */
export function banks(columns: number, rows = 1): Drawing {
  const [across, down] = [Math.min(columns, 8), Math.min(rows, 4)];
  const [pitch, height] = [14, rows === 1 ? 22 : 11];
  const strokes = indexes(across * down).map((index): Stroke => ({
    box: [(index % across) * pitch, Math.floor(index / across) * height, pitch - 3, height],
  }));
  if (columns > across) strokes.push({ text: '…', centre: [across * pitch + 6, (down * height) / 2 - 3] });
  if (rows > down) strokes.push({ text: '…', centre: [(across * pitch) / 2, down * height + 2] });
  return {
    width: across * pitch + (columns > across ? 12 : -3),
    height: down * height + (rows > down ? 8 : 0),
    strokes,
  };
}

/** Columns of banks, each fed by a queue above it. */
export function queuedBanks(columns: number, rows = 1): Drawing {
  const below = banks(columns, rows);
  const queues = indexes(Math.min(columns, 8)).flatMap((column): Stroke[] => {
    const x = column * 14;
    return [
      {
        line: [
          [x + 2, 0],
          [x + 2, 14],
          [x + 9, 14],
          [x + 9, 0],
        ],
      },
      {
        line: [
          [x + 2, 10],
          [x + 9, 10],
        ],
      },
      {
        line: [
          [x + 2, 6],
          [x + 9, 6],
        ],
      },
      {
        line: [
          [x + 5.5, 14],
          [x + 5.5, 20],
        ],
      },
    ];
  });
  return { ...below, height: below.height + 20, strokes: [...queues, ...moved(below.strokes, 0, 20)] };
}

export function moved(strokes: Stroke[], right: number, down: number): Stroke[] {
  const move = ([x, y]: number[]): [number, number] => [x + right, y + down];
  return strokes.map((stroke): Stroke => {
    if ('line' in stroke) return { ...stroke, line: stroke.line.map(move) };
    if ('box' in stroke) return { ...stroke, box: [...move(stroke.box), stroke.box[2], stroke.box[3]] };
    return 'dot' in stroke ? { dot: move(stroke.dot) } : { ...stroke, centre: move(stroke.centre) };
  });
}

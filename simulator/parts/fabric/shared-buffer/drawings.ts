import { moved, type Drawing, type Stroke } from '../../../description/drawing.js';

type Size = { modules: number; places: number } | undefined;

const PLACE = 10;
const PITCH = 18;
const MOST_ROWS = 4;
const MOST_COLUMNS = 8;
const NETWORK = 22;
const ACCENT = 0;

const indexes = (count: number): number[] => Array.from({ length: count }, (_, index) => index);

function line(fromX: number, fromY: number, toX: number, toY: number, colour?: number): Stroke {
  return {
    line: [
      [fromX, fromY],
      [toX, toY],
    ],
    colour,
  };
}

/** The middles of the rows that are drawn. With too many, an ellipsis takes the place before the last. */
function rowsOf(count: number): { middles: number[]; gap?: number; height: number } {
  const shown = Math.min(count, MOST_ROWS);
  const folded = count > shown;
  const middles = indexes(shown).map((row) => (row + (folded && row === shown - 1 ? 1.5 : 0.5)) * PITCH);
  return { middles, gap: folded ? (shown - 0.5) * PITCH : undefined, height: (shown + Number(folded)) * PITCH };
}

function verticalEllipsis(x: number, y: number | undefined): Stroke[] {
  return y === undefined ? [] : [-4, 0, 4].map((down) => line(x, y + down - 0.75, x, y + down + 0.75));
}

/** One memory, with a queue of its own length for each output. */
export function sharedQueues(ports: number): Drawing {
  const { middles, gap, height } = rowsOf(ports);
  const [left, width] = [16, 110];
  const queues = middles.flatMap((y, row): Stroke[] => [
    line(0, y, left, y),
    ...indexes([3, 8, 1, 5][row]).map((place): Stroke => ({
      box: [left + width - 6 - (place + 1) * PLACE, y - PLACE / 2, PLACE, PLACE],
    })),
    line(left + width - 6, y, 2 * left + width, y),
  ]);
  return {
    width: 2 * left + width,
    height,
    strokes: [{ box: [left, 0, width, height] }, ...queues, ...verticalEllipsis(left + width - 11, gap)],
  };
}

/** A stage that joins any line to any other. */
function network(x: number, height: number): Stroke[] {
  const [left, right, middle] = [x + 5, x + NETWORK - 5, height / 2];
  return [
    { box: [x, 0, NETWORK, height] },
    line(left, middle - 6, right, middle + 6),
    line(left, middle + 6, right, middle - 6),
  ];
}

/** The modules as rows of places, between two networks. Each row may begin with its own controller. */
function moduleRows(
  size: Size,
  { controllers, window }: { controllers: boolean; window: boolean },
): Drawing & { middles: number[]; placesAt: number; placesWidth: number } {
  const { modules, places } = size ?? { modules: MOST_ROWS + 1, places: MOST_COLUMNS + 1 };
  const { middles, gap, height } = rowsOf(modules);
  const columns = Math.min(places, MOST_COLUMNS);
  const tail = places > columns ? 2 * PLACE : 0;
  const placesWidth = columns * PLACE + tail;
  const margin = 22 + (MOST_COLUMNS * PLACE + 2 * PLACE - placesWidth) / 2;
  const controllerAt = NETWORK + 22;
  const placesAt = NETWORK + margin + (controllers ? 26 : 0);
  const exit = placesAt + placesWidth + margin;
  const rows = middles.flatMap((y): Stroke[] => {
    const top = y - PLACE / 2;
    const feed: Stroke[] = controllers
      ? [
          line(NETWORK, y, controllerAt, y),
          { box: [controllerAt, top, 14, PLACE] },
          line(controllerAt + 14, y, placesAt, y),
        ]
      : [line(NETWORK, y, placesAt, y)];
    const rest: Stroke[] = [
      { box: [placesAt + columns * PLACE, top, tail, PLACE] },
      { text: '…', centre: [placesAt + placesWidth - PLACE, y - 3] },
    ];
    return [
      ...feed,
      ...indexes(columns).map((column): Stroke => ({
        box: [placesAt + column * PLACE, top, PLACE, PLACE],
        colour: window && column === Math.min(2, columns - 1) ? ACCENT : undefined,
      })),
      ...(tail > 0 ? rest : []),
      line(placesAt + placesWidth, y, exit, y),
    ];
  });
  const strokes = [...network(0, height), ...rows, ...verticalEllipsis(placesAt + placesWidth / 2, gap)];
  return {
    width: exit + NETWORK,
    height,
    strokes: [...strokes, ...network(exit, height)],
    middles,
    placesAt,
    placesWidth,
  };
}

export function multibufferDrawing(size: Size): Drawing {
  const array = moduleRows(size, { controllers: false, window: false });
  const [top, margin] = [32, 8];
  const middle = array.width / 2;
  const strokes: Stroke[] = [
    { box: [0, 0, array.width, 18] },
    { text: 'central controller', centre: [middle, 9] },
    ...[NETWORK / 2, array.width - NETWORK / 2].map((x) => line(x, 18, x, top, ACCENT)),
    line(middle, 18, middle, top + (PITCH - PLACE) / 2, ACCENT),
    ...moved(array.strokes, 0, top),
    ...captions(top + array.height, [
      ['in', NETWORK / 2],
      ['modules', middle],
      ['out', array.width - NETWORK / 2],
    ]),
  ];
  return { width: array.width + 2 * margin, height: top + array.height + 16, strokes: moved(strokes, margin, 0) };
}

/** The five stages. With two priorities the window is no one column, and a bus joins the modules' controllers. */
export function windowDrawing(size: Size, priorities: boolean): Drawing {
  const array = moduleRows(size, { controllers: true, window: !priorities });
  const { height, middles, placesAt, placesWidth } = array;
  const [top, left, busAt] = [20, 44, NETWORK + 29];
  const windowAt = placesAt + (Math.min(2, (size?.places ?? MOST_COLUMNS) - 1) + 0.5) * PLACE;
  const bus = middles.map((y, row) => line(busAt, row === 0 ? -6 : middles[row - 1] + 5, busAt, y - 5, ACCENT));
  const above: Stroke[] = priorities
    ? [...bus, { text: 'update bus', centre: [busAt, -14] }]
    : [line(windowAt, -6, windowAt, 4, ACCENT), { text: 'window →', centre: [windowAt + 6, -14] }];
  const strokes: Stroke[] = [
    { box: [-left + 4, 0, NETWORK + 6, height] },
    { text: 'i j k', centre: [-left + 18, height / 2] },
    ...middles.map((y) => line(-left + NETWORK + 10, y, 0, y)),
    ...array.strokes,
    ...above,
    ...captions(height, [
      ['tag', -left + 18],
      ['in', NETWORK / 2],
      ['write', busAt],
      ['read', placesAt + placesWidth - 12],
      ['out', array.width - NETWORK / 2],
    ]),
  ];
  return { width: left + array.width + 4, height: top + height + 16, strokes: moved(strokes, left, top) };
}

function captions(top: number, texts: [string, number][]): Stroke[] {
  return texts.map(([text, x]) => ({ text, centre: [x, top + 10] }));
}

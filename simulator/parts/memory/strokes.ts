import type { Stroke } from '../../description/drawing.js';

/** A line through the points x, y, x, y, …. */
export function line(...coordinates: number[]): Stroke {
  const points = Array.from({ length: coordinates.length / 2 }, (_, at) => coordinates.slice(2 * at, 2 * at + 2));
  return { line: points as [number, number][] };
}

/** A box with a word in it. */
export function labelled(text: string, x: number, y: number, width: number, height = 16): Stroke[] {
  return [{ box: [x, y, width, height] }, { text, centre: [x + width / 2, y + height / 2] }];
}

export const FIFO_HEIGHT = 16;

/** A queue that is filled from above, with two cells in it. */
export function fifo(x: number, y: number, width: number, colour: number): Stroke[] {
  const bottom = y + FIFO_HEIGHT;
  return [
    line(x, y, x, bottom, x + width, bottom, x + width, y),
    ...[4, 8].map((rise): Stroke => ({ box: [x, bottom - rise, width, 4], colour })),
  ];
}

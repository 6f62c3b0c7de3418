import type { Drawing, Stroke } from '../../description/drawing.js';

/** One thing that each bank has, from left to right. */
export interface LaneStage {
  heading: string;
  shape: 'queue' | 'table' | 'bank';
}

/** A stage that all requests pass, drawn as one tall box. */
export interface SharedStage {
  across: string;
}

const [TOP, PITCH, HEIGHT, FOLD, GAP, LETTER] = [16, 22, 14, 12, 14, 6.2];
const MOST_LANES = 3;

function segment(left: number, top: number, right: number, bottom = top): Stroke {
  return {
    line: [
      [left, top],
      [right, bottom],
    ],
  };
}

function laneShape(shape: LaneStage['shape'], x: number, y: number, width: number, bank: number): Stroke[] {
  const [right, bottom] = [x + width, y + HEIGHT];
  if (shape === 'bank') return [{ box: [x, y, width, HEIGHT] }, { text: `${bank}`, centre: [x + width / 2, y + 7] }];
  if (shape === 'table') {
    return [{ box: [x, y, width, HEIGHT] }, ...[1, 2].map((row) => segment(x, y + (row * HEIGHT) / 3, right))];
  }
  return [
    segment(x, y, right),
    segment(x, bottom, right),
    ...[0, 6, 12, 18].map((inset) => segment(right - inset, y, right - inset, bottom)),
  ];
}

/** The way of a request from left to right, with a lane for each of the first banks and for the last. */
export function bankLanes(banks: number, stages: readonly (LaneStage | SharedStage)[]): Drawing {
  const folded = banks > MOST_LANES;
  const lanes = Array.from({ length: Math.min(banks, MOST_LANES) }, (_, lane) =>
    folded && lane === MOST_LANES - 1
      ? { bank: banks - 1, y: TOP + lane * PITCH + FOLD }
      : { bank: lane, y: TOP + lane * PITCH },
  );
  const bottom = lanes.at(-1)!.y + HEIGHT;
  const middle = (TOP + bottom) / 2;
  const strokes: Stroke[] = [];
  let x = 0;
  stages.forEach((stage, index) => {
    const width = Math.round(
      Math.max(30, LETTER * ('across' in stage ? stage.across.length + 3 : stage.heading.length)),
    );
    if (index > 0) {
      const single = 'across' in stage && 'across' in stages[index - 1];
      for (const y of single ? [middle] : lanes.map((lane) => lane.y + HEIGHT / 2))
        strokes.push(segment(x - GAP, y, x));
    }
    if ('across' in stage) {
      strokes.push({ box: [x, TOP, width, bottom - TOP] }, { text: stage.across, centre: [x + width / 2, middle] });
    } else {
      strokes.push({ text: stage.heading, centre: [x + width / 2, 5] });
      for (const { bank, y } of lanes) strokes.push(...laneShape(stage.shape, x, y, width, bank));
      if (folded) strokes.push({ text: '…', centre: [x + width / 2, lanes.at(-1)!.y - FOLD - 1] });
    }
    x += width + GAP;
  });
  return { width: x - GAP, height: bottom, strokes };
}

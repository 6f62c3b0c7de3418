import { SMALL, SMALL_BOLD } from './block-shape.js';
import type { PlacedWire } from './layout.js';
import { label, painted, tag, textWidth, type Paint, type Point, type Size } from './markup.js';
import { severityOf, type MarkedWire } from './panel.js';
import { notesOf, targetGroup } from './target-shape.js';

const ARROW = 7;
/** Half the distance between the two lines of a control loop. */
const LOOP_SPREAD = 6;
/** The room that the two labels of a control loop need on either side of it. */
export const LOOP_LABEL_GAP = 2 * LOOP_SPREAD;
const LINE = 14;

const path = (corners: Point[]): string => `M${corners.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`).join('L')}`;

function arrow(points: Point[], dashed: boolean, paint: Paint = 'line'): string {
  const [before, tip] = points.slice(-2);
  const length = Math.hypot(tip.x - before.x, tip.y - before.y) || 1;
  const [dx, dy] = [(ARROW * (tip.x - before.x)) / length, (ARROW * (tip.y - before.y)) / length];
  const base = { x: tip.x - dx, y: tip.y - dy };
  const head = [tip, { x: base.x - dy / 2, y: base.y + dx / 2 }, { x: base.x + dy / 2, y: base.y - dx / 2 }];
  return (
    painted('path', paint, {
      d: path([...points.slice(0, -1), base]),
      'stroke-width': dashed ? 1 : paint === 'line' ? 1.5 : 2.5,
      'stroke-dasharray': dashed ? '4 3' : undefined,
    }) + painted('path', 'muted', { d: `${path(head)}Z` })
  );
}

function linesBelow(wire: MarkedWire): { text: string; paint: Paint }[] {
  const readings = (wire.readings ?? []).map(({ text, bad }) => ({ text, paint: bad ? 'error' : 'reading' }) as const);
  return [...readings, ...notesOf(wire)];
}

/** The room for a wire's labels. The wire runs through its middle, with the design above it and the run below. */
export function labelSizeOf(wire: MarkedWire): Size {
  const below = linesBelow(wire);
  const widths = [textWidth(wire.label ?? '', SMALL), ...below.map(({ text }) => textWidth(text, SMALL_BOLD))];
  return { width: Math.ceil(Math.max(14, ...widths)) + 8, height: 2 * (Math.max(1, below.length) * LINE + 3) };
}

function drawLoop({ wire, points }: PlacedWire): string {
  const [start, end] = [points[0], points.at(-1)!];
  const slope = Math.sign(Math.round(start.x - end.x));
  const beside = (side: number): Point[] =>
    points.map(({ x, y }, index) => ({
      x: x + side,
      y: index === 0 || index === points.length - 1 ? y : y + side * slope,
    }));
  const y = end.y - (slope === 0 ? 16 : 8);
  return (
    arrow(beside(-LOOP_SPREAD), true) +
    (wire.answer === '' ? '' : arrow(beside(LOOP_SPREAD).reverse(), true)) +
    label(wire.label ?? '', { x: end.x - LOOP_LABEL_GAP, y }, SMALL, 'muted', 'end') +
    label(wire.answer!, { x: end.x + LOOP_LABEL_GAP, y }, SMALL, 'muted')
  );
}

export function drawWire(placed: PlacedWire): string {
  const { wire, points, middle } = placed;
  if (!middle) return drawLoop(placed);
  const { x, y } = middle;
  const severity = severityOf(wire);
  const contents = [
    arrow(points, false, wire.bottleneck ? 'bottleneck-line' : severity ? `${severity}-line` : 'line'),
    wire.label ? label(wire.label, { x, y: y - 7 }, SMALL, 'muted', 'middle') : '',
    ...linesBelow(wire).map(({ text, paint }, index) =>
      label(text, { x, y: y + LINE * (index + 1) + 1 }, SMALL_BOLD, paint, 'middle'),
    ),
  ].join('');
  if (wire.paths.length === 0) return contents;
  const halo = tag('path', { class: 'halo', d: path(points), fill: 'none', 'stroke-width': 8 });
  return targetGroup('wire', wire, wire.paths[0], halo + contents);
}

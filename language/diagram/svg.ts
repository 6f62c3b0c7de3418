import { drawBlock, FOLD_DEPTH, SMALL } from './block-shape.js';
import { layOut, type Layout } from './layout.js';
import { label, painted, tag, textWidth, type Font, type Point } from './markup.js';
import type { Picture } from './picture.js';

const HEADING: Font = { size: 15, bold: true };
const MARGIN = 8;
const INSET = 16;
const HEADER = 40 + FOLD_DEPTH;
const ARROW = 7;
/** Half the distance between the two lines of a control loop. */
const LOOP_SPREAD = 6;

function arrow(points: Point[], dashed: boolean): string {
  const [before, tip] = points.slice(-2);
  const [dx, dy] = [Math.sign(Math.round(tip.x - before.x)), Math.sign(Math.round(tip.y - before.y))];
  const base = { x: tip.x - dx * ARROW, y: tip.y - dy * ARROW };
  const half = ARROW / 2;
  const path = (corners: Point[]): string =>
    `M${corners.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`).join('L')}`;
  const head = [
    tip,
    { x: base.x - dy * half, y: base.y + dx * half },
    { x: base.x + dy * half, y: base.y - dx * half },
  ];
  return (
    painted('path', 'line', {
      d: path([...points.slice(0, -1), base]),
      'stroke-width': dashed ? 1 : 1.5,
      'stroke-dasharray': dashed ? '4 3' : undefined,
    }) + painted('path', 'muted', { d: `${path(head)}Z` })
  );
}

function drawWire({ wire, points }: Layout['wires'][number]): string {
  const [start, end] = [points[0], points.at(-1)!];
  if (wire.answer === undefined) {
    const text = wire.label
      ? label(wire.label, { x: (points.at(-2)!.x + end.x) / 2, y: end.y - 7 }, SMALL, 'muted', 'middle')
      : '';
    return arrow(points, false) + text;
  }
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
    label(wire.label ?? '', { x: end.x - 2 * LOOP_SPREAD, y }, SMALL, 'muted', 'end') +
    label(wire.answer, { x: end.x + 2 * LOOP_SPREAD, y }, SMALL, 'muted')
  );
}

/** Lays the picture out and draws it. The layout blocks its thread. */
export async function renderSvg(picture: Picture): Promise<string> {
  const layouts = await Promise.all(picture.map(layOut));
  const panels: string[] = [];
  let [width, top] = [240, MARGIN];
  for (const [index, { title, subtitle }] of picture.entries()) {
    const layout = layouts[index];
    const titleWidth = textWidth(title, HEADING) + 6;
    const frame = {
      width: Math.max(layout.width + FOLD_DEPTH, titleWidth + textWidth(subtitle, SMALL)) + 2 * INSET,
      height: HEADER + layout.height + INSET,
    };
    const contents = [...layout.wires.map(drawWire), ...layout.blocks.map(({ block, at }) => drawBlock(block, at))];
    panels.push(
      painted('rect', 'frame', { x: MARGIN, y: top, ...frame, rx: 8 }),
      label(title, { x: MARGIN + INSET, y: top + 24 }, HEADING, 'ink'),
      label(subtitle, { x: MARGIN + INSET + titleWidth, y: top + 24 }, SMALL, 'muted'),
      tag('g', { transform: `translate(${MARGIN + INSET} ${top + HEADER})` }, contents.join('\n')),
    );
    width = Math.max(width, Math.ceil(frame.width) + 2 * MARGIN);
    top += Math.ceil(frame.height) + MARGIN;
  }
  if (picture.length === 0) panels.push(label('This design declares no parts.', { x: INSET, y: 28 }, SMALL, 'muted'));
  const size = { width, height: Math.max(top, 48) };
  const attributes = {
    xmlns: 'http://www.w3.org/2000/svg',
    ...size,
    viewBox: `0 0 ${size.width} ${size.height}`,
    role: 'img',
    'aria-label': `Block diagram of ${picture.map(({ title }) => title).join(', ')}`,
    'font-family': "'Segoe UI', Helvetica, Arial, sans-serif",
  };
  return `${tag('svg', attributes, ['', painted('rect', 'paper', size), ...panels, ''].join('\n'))}\n`;
}

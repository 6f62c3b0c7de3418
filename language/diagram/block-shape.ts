import type { Drawing, Stroke } from '../../simulator/description/drawing.js';
import { colourOf } from '../../simulator/report/palette.js';
import type { Layout, PlacedBlock } from './layout.js';
import { label, painted, tag, textWidth, type Font, type Point, type Size } from './markup.js';
import { severityOf, type MarkedBlock, type Reading } from './panel.js';
import { notesOf, targetGroup, toggle } from './target-shape.js';

const TITLE: Font = { size: 13, bold: true };
export const SMALL: Font = { size: 11 };
export const SMALL_BOLD: Font = { size: 11, bold: true };
const PADDING = 10;
const QUEUE_WIDTH = 30;
/** How far the cards behind a repeated block stick out, up and to the right. */
export const FOLD_DEPTH = 6;

/** One line of a block's contents. `draw` gets its top left corner and the width that the block gives it. */
interface Row extends Size {
  draw(at: Point, width: number): string;
}

function textRow(text: string, font: Font, paint: Parameters<typeof label>[3]): Row {
  return {
    width: textWidth(text, font),
    height: font.size + 5,
    draw: ({ x, y }, width) => label(text, { x: x + width / 2, y: y + font.size }, font, paint, 'middle'),
  };
}

function drawStroke(stroke: Stroke): string {
  if ('text' in stroke)
    return label(stroke.text, { x: stroke.centre[0], y: stroke.centre[1] + 4 }, SMALL, 'muted', 'middle');
  if ('dot' in stroke) return painted('circle', 'ink', { cx: stroke.dot[0], cy: stroke.dot[1], r: 2.5 });
  const colour = stroke.colour === undefined ? undefined : colourOf(stroke.colour);
  if ('line' in stroke) {
    const points = stroke.line.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join(' ');
    return colour
      ? tag('polyline', { points, fill: 'none', stroke: colour, 'stroke-width': stroke.heavy ? 3 : 1.5 })
      : painted('polyline', 'line', { points });
  }
  const [x, y, width, height] = stroke.box;
  return (
    (colour ? tag('rect', { x, y, width, height, fill: colour }) : '') +
    painted('rect', 'line', { x, y, width, height })
  );
}

function drawingRow({ width, height, strokes }: Drawing): Row {
  return {
    width,
    height: height + 12,
    draw: ({ x, y }, room) =>
      tag(
        'g',
        { transform: `translate(${Math.round(x + (room - width) / 2)} ${Math.round(y + 6)})` },
        strokes.map(drawStroke).join(''),
      ),
  };
}

function queueRows(queues: NonNullable<MarkedBlock['queues']>): Row[] {
  const widest = (width: (row: (typeof queues)[number]) => number): number =>
    Math.max(0, ...queues.filter(({ detail }) => detail).map(width));
  const nameWidth = widest(({ label: name }) => textWidth(name, SMALL_BOLD)) + 8;
  const detailWidth = widest(({ detail }) => textWidth(detail, SMALL));
  return queues.map((row, index) => {
    const { label: name, detail, colour } = row;
    const [marked, got] = [severityOf(row), row.readings?.at(0)?.text];
    const textRoom = detail ? nameWidth + detailWidth : textWidth(name, SMALL);
    return {
      width: QUEUE_WIDTH + 8 + textRoom + (got ? 4 + textWidth(got, SMALL_BOLD) : 0),
      height: index === 0 ? 24 : 18,
      draw({ x, y }, width) {
        const top = y + (index === 0 ? 8 : 2);
        const fill = colour === undefined ? '#8c959f' : colourOf(colour);
        const cells = [0, 1, 2].map((cell) =>
          tag('rect', { x: x + QUEUE_WIDTH - 6.5 * (cell + 1), y: top + 1.5, width: 5, height: 9, fill }),
        );
        const outline = `M${x} ${top}h${QUEUE_WIDTH}v12h${-QUEUE_WIDTH}`;
        const text = { x: x + QUEUE_WIDTH + 8, y: top + 10 };
        const contents = [
          tag('path', { d: outline, fill: 'none', stroke: fill }),
          ...cells,
          detail ? label(name, text, SMALL_BOLD, marked ?? 'ink') : label(name, text, SMALL, 'muted'),
          detail && label(detail, { ...text, x: text.x + nameWidth }, SMALL, marked ?? 'muted'),
          got && label(got, { ...text, x: text.x + textRoom + 4 }, SMALL_BOLD, 'reading'),
        ].join('');
        if (row.paths.length === 0) return tag('g', { class: 'queue' }, contents);
        const halo = tag('rect', {
          class: 'halo',
          x: x - 4,
          y: top - 3,
          width: width + 8,
          height: 18,
          rx: 3,
          fill: 'none',
        });
        return targetGroup('queue', row, name, halo + contents);
      },
    };
  });
}

function readingRows({ text, gauge, bad }: Reading): Row[] {
  const words = textRow(text, SMALL_BOLD, bad ? 'error' : 'reading');
  if (gauge === undefined) return [words];
  const bar = ({ x, y }: Point, width: number): string =>
    painted('rect', 'reading', { x, y: y + 6, width: width * Math.min(1, gauge), height: 5 }) +
    painted('rect', 'line', { x, y: y + 6, width, height: 5, 'stroke-width': 0.5 });
  return [{ width: 0, height: 13, draw: bar }, words];
}

/** `inner` is the row of what an open block holds. */
function rowsOf(block: MarkedBlock, inner?: Row): Row[] {
  const { title, subtitle, copies, lines, drawing, queues, readings = [] } = block;
  return [
    textRow(copies && copies > 1 ? `${title} × ${copies}` : title, TITLE, 'ink'),
    ...(subtitle ? [textRow(subtitle, SMALL, 'muted')] : []),
    ...(drawing && !inner ? [drawingRow(drawing)] : []),
    ...lines.map((line) => textRow(line, SMALL, 'ink')),
    ...(inner ? [inner] : []),
    ...(queues ? queueRows(queues) : []),
    ...readings.flatMap(readingRows),
    ...notesOf(block).map(({ text, paint }) => textRow(text, SMALL_BOLD, paint)),
  ];
}

function innerRow({ width, height }: Size, markup = ''): Row {
  return {
    width,
    height: height + FOLD_DEPTH + 12,
    draw: ({ x, y }, room) =>
      tag(
        'g',
        { transform: `translate(${Math.round(x + (room - width) / 2)} ${Math.round(y + FOLD_DEPTH + 6)})` },
        markup,
      ),
  };
}

export function depthOf({ copies = 1 }: MarkedBlock): number {
  return copies > 1 ? FOLD_DEPTH : 0;
}

export function sizeOf(block: MarkedBlock, inner?: Size): Size {
  const rows = rowsOf(block, inner && innerRow(inner));
  // Even sizes keep the centres, where wires attach, on whole pixels.
  const even = (length: number): number => 2 * Math.ceil(length / 2);
  return {
    width: even(Math.max(44, ...rows.map(({ width }) => width)) + 2 * PADDING),
    height: even(rows.reduce((total, { height }) => total + height, 2 * PADDING - 3)),
  };
}

export function drawBlock({ block, at, size, inner }: PlacedBlock, drawInner: (layout: Layout) => string): string {
  const { x, y } = at;
  const rx = { port: 16, control: 12, stage: 4, memory: 0 }[block.shape];
  const outline = { ...size, rx, 'stroke-dasharray': block.shape === 'control' ? '5 3' : undefined };
  const depths = depthOf(block) > 0 ? [FOLD_DEPTH, FOLD_DEPTH / 2, 0] : [0];
  const parts = depths.map((depth) =>
    painted('rect', inner ? 'hollow' : 'box', { x: x + depth, y: y - depth, ...outline }),
  );
  parts.push(tag('rect', { class: 'halo', x, y, ...size, rx, fill: 'none' }));
  const stress = block.bottleneck ? 'bottleneck' : severityOf(block);
  if (stress) parts.push(painted('rect', `${stress}-line`, { x, y, ...size, rx, 'stroke-width': 2 }));
  let top = y + PADDING - 1;
  for (const row of rowsOf(block, inner && innerRow(inner, drawInner(inner)))) {
    parts.push(row.draw({ x: x + PADDING, y: top }, size.width - 2 * PADDING));
    top += row.height;
  }
  parts.push(toggle(block, block.title, { x: x + rx / 4, y: y + rx / 4 }));
  return targetGroup('block', block, block.title, parts.join(''));
}

import type { Drawing, Stroke } from '../../simulator/description/drawing.js';
import { colourOf } from '../../simulator/report/palette.js';
import { escapeXml, label, painted, tag, textWidth, type Font, type Point, type Size } from './markup.js';
import type { MarkedBlock } from './picture.js';

const TITLE: Font = { size: 13, bold: true };
export const SMALL: Font = { size: 11 };
const SMALL_BOLD: Font = { size: 11, bold: true };
const PADDING = 10;
const QUEUE_WIDTH = 30;
const MOST_TOOLTIP_MARKS = 8;
/** How far the cards behind a folded block stick out, up and to the right. */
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
  const nameWidth = Math.max(...queues.map(({ label: name, detail }) => (detail ? textWidth(name, SMALL_BOLD) : 0)));
  return queues.map(({ label: name, detail, colour, marked }, index) => ({
    width: QUEUE_WIDTH + 8 + (detail ? nameWidth + 8 + textWidth(detail, SMALL) : textWidth(name, SMALL)),
    height: index === 0 ? 24 : 18,
    draw({ x, y }) {
      const top = y + (index === 0 ? 8 : 2);
      const fill = colour === undefined ? '#8c959f' : colourOf(colour);
      const cells = [0, 1, 2].map((cell) =>
        tag('rect', { x: x + QUEUE_WIDTH - 6.5 * (cell + 1), y: top + 1.5, width: 5, height: 9, fill }),
      );
      const outline = tag('path', { d: `M${x} ${top}h${QUEUE_WIDTH}v12h${-QUEUE_WIDTH}`, fill: 'none', stroke: fill });
      const text = { x: x + QUEUE_WIDTH + 8, y: top + 10 };
      const names = detail
        ? label(name, text, SMALL_BOLD, marked ?? 'ink') +
          label(detail, { ...text, x: text.x + nameWidth + 8 }, SMALL, marked ?? 'muted')
        : label(name, text, SMALL, 'muted');
      return tag('g', { class: 'queue' }, outline + cells.join('') + names);
    },
  }));
}

function rowsOf({ title, subtitle, copies, lines, drawing, queues, marks }: MarkedBlock): Row[] {
  const rules = new Map(marks.map((mark) => [mark.rule, mark.severity]));
  return [
    textRow(copies && copies > 1 ? `${title} × ${copies}` : title, TITLE, 'ink'),
    ...(subtitle ? [textRow(subtitle, SMALL, 'muted')] : []),
    ...(drawing ? [drawingRow(drawing)] : []),
    ...lines.map((line) => textRow(line, SMALL, 'ink')),
    ...(queues ? queueRows(queues) : []),
    ...[...rules].map(([rule, severity]) =>
      textRow(`${severity === 'error' ? '✗' : '▲'} ${rule}`, SMALL_BOLD, severity),
    ),
  ];
}

export function sizeOf(block: MarkedBlock): Size {
  const rows = rowsOf(block);
  // Even sizes keep the centres, where wires attach, on whole pixels.
  const even = (length: number): number => 2 * Math.ceil(length / 2);
  return {
    width: even(Math.max(44, ...rows.map(({ width }) => width)) + 2 * PADDING),
    height: even(rows.reduce((total, { height }) => total + height, 2 * PADDING - 3)),
  };
}

export function drawBlock(block: MarkedBlock, { x, y }: Point): string {
  const size = sizeOf(block);
  const rx = { port: 16, control: 12, stage: 4, memory: 0 }[block.shape];
  const outline = { ...size, rx, 'stroke-dasharray': block.shape === 'control' ? '5 3' : undefined };
  const depths = block.copies && block.copies > 1 ? [FOLD_DEPTH, FOLD_DEPTH / 2, 0] : [0];
  const parts = depths.map((depth) => painted('rect', 'box', { x: x + depth, y: y - depth, ...outline }));
  if (block.marks.length > 0) {
    const severity = block.marks.some((mark) => mark.severity === 'error') ? 'error' : 'warning';
    const messages = block.marks.slice(0, MOST_TOOLTIP_MARKS).map(({ rule, message }) => `${rule}: ${message}`);
    parts.unshift(tag('title', {}, escapeXml(messages.join('\n'))));
    parts.push(painted('rect', `${severity}-line`, { x, y, ...size, rx, 'stroke-width': 2 }));
  }
  let top = y + PADDING - 1;
  for (const row of rowsOf(block)) {
    parts.push(row.draw({ x: x + PADDING, y: top }, size.width - 2 * PADDING));
    top += row.height;
  }
  return tag('g', { class: 'block', 'data-part': block.paths.at(0) }, parts.join(''));
}

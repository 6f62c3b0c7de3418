import { drawBlock, FOLD_DEPTH, SMALL, SMALL_BOLD } from './block-shape.js';
import { layOut, type Layout } from './layout.js';
import { label, painted, tag, textWidth, type Font, type Paint, type Size } from './markup.js';
import type { Panel, Picture } from './panel.js';
import { notesOf, targetGroup, toggle } from './target-shape.js';
import { drawWire } from './wire-shape.js';

const HEADING: Font = { size: 15, bold: true };
const MARGIN = 10;
const INSET = 16;
const HEADING_HEIGHT = 38;
const LINE = 16;

function drawLayout({ wires, blocks }: Layout): string {
  return [...wires.map(drawWire), ...blocks.map((placed) => drawBlock(placed, drawLayout))].join('\n');
}

function headlinesOf(panel: Panel): { text: string; paint: Paint }[] {
  const { readings = [], bottleneck, folded } = panel;
  return [
    ...(readings.length > 0 ? [{ text: readings.map(({ text }) => text).join(' · '), paint: 'reading' as const }] : []),
    ...(bottleneck ? [{ text: `◆ bottleneck: ${bottleneck}`, paint: 'bottleneck' as const }] : []),
    ...(folded ? notesOf({ ...panel, bottleneck: undefined }) : []),
  ];
}

function drawPanel(panel: Panel, layout: Layout, top: number): Size & { markup: string } {
  const { title, subtitle, folded } = panel;
  const headlines = headlinesOf(panel);
  const titleWidth = textWidth(title, HEADING) + 6;
  const header = HEADING_HEIGHT + LINE * headlines.length;
  const widths = [
    layout.width,
    titleWidth + textWidth(subtitle, SMALL),
    ...headlines.map(({ text }) => textWidth(text, SMALL_BOLD)),
  ];
  const size = {
    width: Math.ceil(Math.max(...widths)) + 2 * INSET,
    height: header + (folded ? 0 : FOLD_DEPTH + Math.ceil(layout.height) + INSET),
  };
  const x = MARGIN + INSET;
  const heading = [
    painted('rect', 'frame', { x: MARGIN, y: top, ...size, rx: 8 }),
    label(title, { x, y: top + 24 }, HEADING, 'ink'),
    label(subtitle, { x: x + titleWidth, y: top + 24 }, SMALL, 'muted'),
    ...headlines.map(({ text, paint }, index) => label(text, { x, y: top + 42 + LINE * index }, SMALL_BOLD, paint)),
    toggle(panel, title, { x: MARGIN, y: top + 19 }),
  ];
  const contents = tag('g', { transform: `translate(${x} ${top + header + FOLD_DEPTH})` }, drawLayout(layout));
  return { ...size, markup: targetGroup('panel', panel, title, heading.join('')) + contents };
}

/** Lays the picture out and draws it. The layout blocks its thread. */
export async function renderSvg(picture: Picture): Promise<string> {
  const layouts = await Promise.all(picture.map(layOut));
  const panels: string[] = [];
  let [width, top] = [240, MARGIN];
  for (const [index, panel] of picture.entries()) {
    const drawn = drawPanel(panel, layouts[index], top);
    panels.push(drawn.markup);
    width = Math.max(width, drawn.width + 2 * MARGIN);
    top += drawn.height + MARGIN;
  }
  if (picture.length === 0) panels.push(label('This design declares no parts.', { x: INSET, y: 28 }, SMALL, 'muted'));
  const size = { width, height: Math.max(top, 48) };
  const attributes = {
    xmlns: 'http://www.w3.org/2000/svg',
    ...size,
    viewBox: `0 0 ${size.width} ${size.height}`,
    class: 'diagram',
    role: 'img',
    'aria-label': `Block diagram of ${picture.map(({ title }) => title).join(', ')}`,
    'font-family': "'Segoe UI', Helvetica, Arial, sans-serif",
  };
  return `${tag('svg', attributes, ['', painted('rect', 'paper', size), ...panels, ''].join('\n'))}\n`;
}

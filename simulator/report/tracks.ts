import type { Track } from '../core/timeline.js';
import { formatNumber, plural } from '../description/format.js';
import type { Elements } from './elements.js';
import { colourOf } from './palette.js';

/** A drawing of a track that can move to another step. */
export interface TrackDrawing {
  svg: SVGElement;
  show(step: number): void;
}

const LETTER = 6.2;
const TOP = 16;

const highestIn = ({ frames }: Track): number => Math.max(1, ...frames.map((frame) => Math.max(...frame)));
/** Even the least value that is not 0 can be seen. */
const shade = (value: number, highest: number): number => (value > 0 ? 0.2 + (0.65 * value) / highest : 0);

function canvas(elements: Elements, track: Track, width: number, height: number): SVGElement {
  const label = `${track.part}: ${track.name}`;
  return elements.shape('svg', { class: `track ${track.form}`, width, height, role: 'img', 'aria-label': label });
}

/** A row for each queue or bank and a column for each step, with the numbers of the current step on the right. */
function strip(elements: Elements, track: Track, width: number, moveTo: (step: number) => void): TrackDrawing {
  const { rows, frames, form } = track;
  const highest = highestIn(track);
  const [left, right] = [Math.max(128, 8 + LETTER * Math.max(...rows.map(({ length }) => length))), 60];
  const [pitch, row] = [Math.max(3, Math.floor((width - left - right) / frames.length)), 13];
  const end = left + pitch * frames.length;
  const svg = canvas(elements, track, end + right, row * rows.length + 4);
  const values = rows.map((name, index) => {
    const y = 2 + row * index;
    const value = elements.shape('text', { class: 'value', x: end + 6, y: y + 10 });
    svg.append(
      elements.shape('text', { x: left - 6, y: y + 10, 'text-anchor': 'end' }, name),
      elements.shape('rect', { class: 'lane', x: left, y, width: end - left, height: row - 1 }),
      value,
    );
    frames.forEach((frame, step) => {
      if (!(frame[index] > 0)) return;
      const paint = { fill: colourOf(form === 'busy' ? 1 : 0), 'fill-opacity': shade(frame[index], highest) };
      svg.append(elements.shape('rect', { x: left + pitch * step, y, width: pitch, height: row - 1, ...paint }));
    });
    return value;
  });
  const cursor = elements.shape('rect', { class: 'cursor', y: 1, width: pitch, height: row * rows.length + 1 });
  svg.append(cursor);
  svg.addEventListener('click', ({ clientX }) =>
    moveTo(Math.floor((clientX - svg.getBoundingClientRect().left - left) / pitch)),
  );
  return {
    svg,
    show(step) {
      cursor.setAttribute('x', String(left + pitch * step));
      frames[step].forEach((value, index) => {
        values[index].textContent = form === 'busy' ? (value ? 'busy' : '') : formatNumber(value);
      });
    },
  };
}

/** A row for each ingress and a column for each egress. */
function grid(elements: Elements, track: Track): TrackDrawing {
  const { rows: ports, frames } = track;
  const highest = highestIn(track);
  const [left, row] = [34, ports.length > 8 ? 15 : 22];
  const column = Math.max(row, 10 + LETTER * String(highest).length);
  const svg = canvas(elements, track, left + column * ports.length + 2, TOP + 14 + row * ports.length + 2);
  const top = TOP + 14;
  svg.append(
    elements.shape('text', { x: left, y: 11 }, 'to egress'),
    elements.shape('text', { x: 0, y: top - 4 }, 'from'),
    ...ports.flatMap((name, port) => [
      elements.shape('text', { x: left + column * (port + 0.5), y: top - 4, 'text-anchor': 'middle' }, name),
      elements.shape('text', { x: left - 6, y: top + row * (port + 0.5) + 4, 'text-anchor': 'end' }, name),
    ]),
  );
  const cells = frames[0].map((_, index) => {
    const [x, y] = [left + column * (index % ports.length), top + row * Math.floor(index / ports.length)];
    const box = elements.shape('rect', { class: 'cell', x, y, width: column, height: row, fill: colourOf(0) });
    const text = elements.shape('text', {
      class: 'value',
      x: x + column / 2,
      y: y + row / 2 + 4,
      'text-anchor': 'middle',
    });
    svg.append(box, text);
    return { box, text };
  });
  return {
    svg,
    show: (step) =>
      frames[step].forEach((value, index) => {
        cells[index].box.setAttribute('fill-opacity', String(0.8 * shade(value, highest)));
        cells[index].text.textContent = value > 0 ? String(value) : '';
      }),
  };
}

/** Ingresses on the left, egresses on the right, and a line for each pair. It is thicker for several cells. */
function pairs(elements: Elements, track: Track): TrackDrawing {
  const { rows: ports, frames } = track;
  const [left, right, row] = [44, 164, ports.length > 8 ? 15 : 22];
  const y = (port: number): number => TOP + 14 + row * (port + 0.5);
  const svg = canvas(elements, track, right + 44, TOP + 14 + row * ports.length + 2);
  const lines = elements.shape('g', { stroke: colourOf(2) });
  svg.append(lines);
  for (const [x, side, name] of [
    [left, -1, 'ingress'],
    [right, 1, 'egress'],
  ] as const) {
    svg.append(
      elements.shape('text', { x, y: TOP + 10, 'text-anchor': 'middle' }, name),
      ...ports.flatMap((text, port) => [
        elements.shape('circle', { cx: x, cy: y(port), r: 2.5 }),
        elements.shape('text', { x: x + 16 * side, y: y(port) + 4, 'text-anchor': 'middle' }, text),
      ]),
    );
  }
  return {
    svg,
    show(step) {
      const counts = new Map<number, number>();
      for (let index = 0; index < frames[step].length; index += 2) {
        const pair = frames[step][index] * ports.length + frames[step][index + 1];
        counts.set(pair, (counts.get(pair) ?? 0) + 1);
      }
      lines.replaceChildren(
        ...[...counts].map(([pair, cells]) => {
          const [input, output] = [Math.floor(pair / ports.length), pair % ports.length];
          const title = elements.shape('title', {}, `${input} → ${output}: ${plural(cells, 'cell')}`);
          const ends = { x1: left, y1: y(input), x2: right, y2: y(output) };
          return elements.shape('line', { ...ends, 'stroke-width': Math.min(6, 1.75 * cells) }, title);
        }),
      );
    },
  };
}

export function drawTrack(
  elements: Elements,
  track: Track,
  width: number,
  moveTo: (step: number) => void,
): TrackDrawing {
  if (track.form === 'grid') return grid(elements, track);
  return track.form === 'pairs' ? pairs(elements, track) : strip(elements, track, width, moveTo);
}

import type { Track } from '../core/timeline.js';
import { formatList, formatNumber, formatQuantity } from '../description/format.js';
import type { Recording, Window } from '../run/recording.js';
import type { Elements } from './elements.js';
import { drawTrack, type TrackDrawing } from './tracks.js';

const STRIDES = [1, 4, 16, 64, 256, 1024];
const MOST_OPEN_TRACKS = 8;

const isStrip = ({ form }: Track): boolean => form === 'levels' || form === 'busy';
const isIdle = ({ form, frames }: Track): boolean =>
  frames.every((frame) => (form === 'pairs' ? frame.length === 0 : frame.every((value) => value === 0)));

function captionOf(track: Track): string {
  const { part, name, rows, of, copies } = track;
  const cut = of ? `, the ${isStrip(track) ? 'busiest' : 'first'} ${rows.length} of ${formatNumber(of)}` : '';
  return `${part}: ${name}${cut}${copies > 1 ? `, in the first of ${copies} copies` : ''}`;
}

/** Steps through a recording. `request` asks for another window. */
export function timelineView(
  elements: Elements,
  recording: Recording,
  width: number,
  request: (window: Window) => void,
): HTMLElement {
  const { from, stride, steps, noun, tick, length, seed } = recording;
  const status = elements.make('output');
  const slider = elements.input('range', 'Step', () => moveTo(Number(slider.value)));
  Object.assign(slider, { min: '0', max: String(steps - 1), value: '0' });
  const drawings: TrackDrawing[] = [];
  const moveTo = (wanted: number): void => {
    const step = Math.max(0, Math.min(steps - 1, wanted));
    const at = from + step * stride;
    slider.value = String(step);
    status.textContent = `end of ${noun} ${formatNumber(at)}, at ${formatQuantity((at + 1) * tick, 'time', 7)}`;
    for (const drawing of drawings) drawing.show(step);
  };

  const figure = (track: Track, index: number): HTMLElement => {
    const details = elements.make('details', '', elements.make('summary', '', captionOf(track)));
    const draw = (): void => {
      if (!details.open || details.children.length > 1) return;
      const drawing = drawTrack(elements, track, width, moveTo);
      drawings.push(drawing);
      drawing.show(Number(slider.value));
      details.append(drawing.svg);
    };
    details.open = index < MOST_OPEN_TRACKS;
    details.addEventListener('toggle', draw);
    draw();
    return details;
  };
  const shown = recording.tracks.filter((track) => !isIdle(track));
  const figures = (
    shown.length > MOST_OPEN_TRACKS
      ? shown
      : shown.toSorted((left, right) => Number(isStrip(left)) - Number(isStrip(right)))
  ).map(figure);
  const empty = recording.tracks.filter(isIdle).map(({ part, name }) => `${part} (${name})`);

  const start = elements.input('number', `First ${noun}`, () => {
    if (start.value !== '' && start.reportValidity()) request({ from: Number(start.value), stride });
  });
  Object.assign(start, { min: '0', max: String(length - 1), value: String(from) });
  const strides = elements.select('Length of a step', () => request({ from, stride: STRIDES[strides.selectedIndex] }));
  elements.offer(
    strides,
    STRIDES.map((each) => `${formatNumber(each)} ${noun}${each > 1 ? 's' : ''} a step`),
  );
  strides.selectedIndex = STRIDES.indexOf(stride);
  const span = steps * stride;
  const earlier = elements.button('Earlier', () => request({ from: from - span, stride }));
  const later = elements.button('Later', () => request({ from: from + span, stride }));
  earlier.disabled = from === 0;
  later.disabled = from + span - stride + 1 >= length;
  const back = elements.button('◀', () => moveTo(Number(slider.value) - 1), 'Step back');
  const forward = elements.button('▶', () => moveTo(Number(slider.value) + 1), 'Step forward');
  moveTo(0);
  const remarks = `Seed ${seed}, run again. One ${noun} is ${formatQuantity(tick, 'time')}.`;
  return elements.make(
    'div',
    'timeline',
    elements.make('div', 'controls', elements.make('label', '', `From ${noun} `, start), strides, earlier, later),
    elements.make('div', 'controls stepper', back, slider, forward, status),
    elements.make('div', 'tracks', ...figures),
    elements.make('p', 'aside', remarks, empty.length > 0 && ` Nothing to show in this window: ${formatList(empty)}.`),
  );
}

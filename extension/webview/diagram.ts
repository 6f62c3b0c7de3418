import { connect } from './connect.js';
import type { DiagramState } from './state.js';

connect<DiagramState>((main, { svg }) => {
  main.replaceChildren(...(svg ? [new DOMParser().parseFromString(svg, 'image/svg+xml').documentElement] : []));
});

// A wide diagram is shrunk to fit the panel, and a click shows it at full size.
document
  .querySelector('main')!
  .addEventListener('click', ({ currentTarget }) => (currentTarget as Element).classList.toggle('full-size'));

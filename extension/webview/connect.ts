import { Elements } from '../../simulator/report/elements.js';
import type { ViewState } from './state.js';

declare function acquireVsCodeApi(): { postMessage(message: unknown): void };

const host = acquireVsCodeApi();

export const elements = new Elements(document);
export const toolbar = document.querySelector('nav')!;
export const main = document.querySelector('main')!;

export function send<Action>(action: Action): void {
  host.postMessage(action);
}

/** Calls `render` with each state that the extension sends, and asks for the first. */
export function connect<State extends ViewState>(render: (state: State) => void): void {
  const banner = document.getElementById('banner')!;
  window.addEventListener('message', ({ data: state }: MessageEvent<State>) => {
    banner.textContent = state.banner ?? '';
    banner.hidden = !state.banner;
    main.classList.toggle('stale', !banner.hidden);
    render(state);
  });
  send('ready');
}

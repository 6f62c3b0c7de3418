import type { ViewState } from './state.js';

declare function acquireVsCodeApi(): { postMessage(message: unknown): void };

/** Calls `render` with each state that the extension sends, and asks for the first. */
export function connect<State extends ViewState>(render: (main: HTMLElement, state: State) => void): void {
  const banner = document.getElementById('banner')!;
  const main = document.querySelector('main')!;
  window.addEventListener('message', ({ data: state }: MessageEvent<State>) => {
    banner.textContent = state.banner ?? '';
    banner.hidden = !state.banner;
    main.classList.toggle('stale', !banner.hidden);
    render(main, state);
  });
  acquireVsCodeApi().postMessage('ready');
}

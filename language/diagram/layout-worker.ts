import { parentPort } from 'node:worker_threads';
import type { Picture } from './panel.js';
import { renderSvg } from './svg.js';

parentPort!.on('message', ({ id, picture }: { id: number; picture: Picture }) => {
  renderSvg(picture).then(
    (svg) => parentPort!.postMessage({ id, svg }),
    (error: unknown) => parentPort!.postMessage({ id, error: String(error) }),
  );
});

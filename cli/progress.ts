import { describeProgress, type Progress } from '../simulator/run/experiments.js';

/** A log gets a line this often, so that a long run in CI is seen to be alive. */
const LOG_INTERVAL_MS = 10_000;

/** Progress on standard error: one line that rewrites itself on a terminal, and an occasional one elsewhere. */
export class ProgressLine {
  private lastLogged = performance.now();

  constructor(private readonly stream: NodeJS.WriteStream) {}

  show(progress: Progress): void {
    const text = `${Math.floor(progress.done * 100)}% ${describeProgress(progress)}`;
    if (this.stream.isTTY) {
      this.clear();
      this.stream.write(text.slice(0, this.stream.columns - 1));
    } else if (performance.now() - this.lastLogged >= LOG_INTERVAL_MS) {
      this.lastLogged = performance.now();
      this.stream.write(`${text}\n`);
    }
  }

  clear(): void {
    if (this.stream.isTTY) this.stream.write('\r\u001b[K');
  }
}

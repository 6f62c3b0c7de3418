import { inert, oneLine } from '../language/ci/inert.js';
import { describeProgress, type Progress } from '../simulator/run/experiments.js';
import { fitted } from './findings.js';
import type { Channel } from './terminal.js';

/** A run that is over sooner shows no bar, which would only flicker. */
const PATIENCE_MS = 500;
/** A log gets a line this often, so that a long run in CI is seen to be alive. */
const LOG_INTERVAL_MS = 10_000;
const BAR_COLUMNS = 24;

function clock(milliseconds: number): string {
  const seconds = Math.floor(milliseconds / 1000);
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;
}

/** A bar that rewrites itself on a terminal, and an occasional line elsewhere. */
export class ProgressBar {
  private readonly started: number;
  private lastLogged = 0;
  private drawn = false;

  constructor(
    private readonly channel: Channel,
    private readonly now = (): number => performance.now(),
  ) {
    this.started = now();
  }

  show(progress: Progress): void {
    const elapsed = this.now() - this.started;
    const { channel } = this;
    const text = inert(oneLine(`${Math.floor(progress.done * 100)}% ${clock(elapsed)} ${describeProgress(progress)}`));
    if (channel.redraws && elapsed >= PATIENCE_MS) {
      const width = Math.min(BAR_COLUMNS, Math.floor(channel.columns / 3));
      const full = Math.floor(Math.min(1, progress.done) * width);
      const bar = channel.colours.cyan('█'.repeat(full)) + channel.colours.dim('░'.repeat(width - full));
      // A line that wraps cannot be rewritten.
      channel.write(`\r${bar} ${fitted(text, channel.columns - width - 2)}\u001b[K`);
      this.drawn = true;
    } else if (!channel.redraws && elapsed - this.lastLogged >= LOG_INTERVAL_MS) {
      this.lastLogged = elapsed;
      channel.write(`${text}\n`);
    }
  }

  clear(): void {
    if (this.drawn) this.channel.write('\r\u001b[K');
    this.drawn = false;
  }
}

import picocolors from 'picocolors';
import { inert } from '../language/ci/inert.js';
import { reasonOf } from '../language/files/read-text.js';
import { UsageError } from '../language/interface.js';

export type Colours = ReturnType<typeof picocolors.createColors>;

const USUAL_COLUMNS = 80;

/** Standard output or error, and what it can show. */
export class Channel {
  /** A person reads it, as against a program or a log. */
  readonly isTerminal: boolean;
  /** It obeys the codes that move the cursor. */
  readonly redraws: boolean;
  readonly colours: Colours;
  private written: Promise<void> = Promise.resolve();
  private failure?: NodeJS.ErrnoException;

  constructor(
    private readonly stream: NodeJS.WriteStream,
    environment = process.env,
  ) {
    this.isTerminal = Boolean(stream.isTTY);
    this.redraws = this.isTerminal && environment.TERM !== 'dumb';
    this.colours = picocolors.createColors(this.redraws && !environment.NO_COLOR);
    // Each write hears of its own failure.
    stream.on('error', () => {});
  }

  get columns(): number {
    return this.stream.columns || USUAL_COLUMNS;
  }

  /** Text that may hold anything of a user's. */
  print(text: string): void {
    this.write(inert(text));
  }

  /** Text that is known to be inert, but for our own colours and commands. */
  write(text: string): void {
    if (this.failure || text === '') return;
    this.written = new Promise((resolve) =>
      this.stream.write(text, (error) => {
        this.failure ??= error ?? undefined;
        resolve();
      }),
    );
  }

  /** Waits for what was written. False if the reader has left, as `head` does; any other failure is thrown. */
  async flush(): Promise<boolean> {
    await this.written;
    if (this.failure && !['EPIPE', 'ECONNRESET'].includes(this.failure.code!))
      throw new UsageError(`cannot write the results: ${reasonOf(this.failure)}`);
    return !this.failure;
  }
}

export const stdout = new Channel(process.stdout);
export const stderr = new Channel(process.stderr);

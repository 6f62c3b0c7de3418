import { statSync } from 'node:fs';
import { extname, resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { Analysis } from '../language/check/analysis.js';
import { inert } from '../language/ci/inert.js';
import { checkWritable, writeWhole } from '../language/files/write-whole.js';
import { UsageError } from '../language/interface.js';
import { stderr, stdout, type Channel } from './terminal.js';

export const FORMATS = ['text', 'json', 'sarif', 'github', 'junit', 'csv'] as const;
export type Format = (typeof FORMATS)[number];

const BY_EXTENSION: Record<string, Format> = { '.json': 'json', '.sarif': 'sarif', '.xml': 'junit', '.csv': 'csv' };
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export interface OutputOptions {
  format?: Format;
  output?: string;
}

function identity(path: string): string {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev} ${ino}`;
  } catch {
    return resolve(path);
  }
}

/** Refuses, before any work is done, a file that cannot be written or that the command needs. */
export function checkTarget(
  path: string,
  analyses: readonly Analysis[],
  others: Record<string, string | undefined>,
): void {
  if (path === '') throw new UsageError('the name of the file to write is empty');
  if (/\.switch$/i.test(path))
    throw new UsageError(`${path} would be a design overwritten by results; name another file`);
  checkWritable(path);
  const inputs = analyses.flatMap(({ program }) => [...program.files.keys(), ...program.dataFiles.paths]);
  const uses = [...inputs.map((input) => ['read by a design', input]), ...Object.entries(others)];
  const target = identity(path);
  const clash = uses.find(([, other]) => other !== undefined && identity(other) === target);
  if (clash) throw new UsageError(`${path} is ${clash[0]}, and would be overwritten; name another file`);
}

/** Ctrl+C waits until the file is in place, and so leaves no draft behind. */
export async function save(path: string, text: string): Promise<void> {
  checkWritable(path);
  // Writing to a pipe may wait for ever, and makes no draft.
  if (statSync(path, { throwIfNoEntry: false })?.isFile() === false) return writeWhole(path, text);
  let caught: NodeJS.Signals | undefined;
  const hold = (signal: NodeJS.Signals): void => void (caught = signal);
  for (const signal of SIGNALS) process.on(signal, hold);
  try {
    writeWhole(path, text);
  } finally {
    // A signal is heard when the event loop polls, which it is sure to do between two turns.
    await setImmediate();
    await setImmediate();
    for (const signal of SIGNALS) process.off(signal, hold);
    if (caught) process.kill(process.pid, caught);
  }
}

/** Where a command's results go, and in which format. */
export class Output {
  readonly format: Format;
  readonly path?: string;
  /** Where a person reads along: nowhere if the format itself takes standard output. */
  readonly commentary?: Channel;

  constructor({ format, output }: OutputOptions) {
    this.path = output === '-' ? undefined : output;
    const extension = extname(this.path?.replace(/\.sarif\.json$/i, '.sarif') ?? '').toLowerCase();
    this.format = format ?? BY_EXTENSION[extension] ?? 'text';
    this.commentary = this.path !== undefined ? stderr : this.format === 'text' ? stdout : undefined;
  }

  async deliver(writers: Record<Format, () => string>): Promise<void> {
    if (this.commentary === stdout) return;
    const text = writers[this.format]();
    if (this.path !== undefined) await save(this.path, text);
    // CSV alone has no escapes of its own.
    else stdout.write(this.format === 'csv' ? inert(text) : text);
  }
}

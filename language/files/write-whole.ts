import { randomUUID } from 'node:crypto';
import { accessSync, chmodSync, constants, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { UsageError } from '../check/flags.js';
import { reasonOf } from './read-text.js';

function writing(path: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    throw new UsageError(`cannot write ${path}: ${reasonOf(error).replace('such file', 'such folder')}`, {
      cause: error,
    });
  }
}

/** Throws what `writeWhole` would, as far as that can be known, so that a long run is not made in vain. */
export function checkWritable(path: string): void {
  writing(path, () => {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory()) throw new Error('it is a folder');
    accessSync(existing ? path : dirname(path), constants.W_OK);
  });
}

/** Leaves either the whole text in the file, or the file as it was. */
export function writeWhole(path: string, text: string | Uint8Array): void {
  checkWritable(path);
  writing(path, () => {
    const existing = statSync(path, { throwIfNoEntry: false });
    // A device or a pipe cannot be replaced.
    if (existing && !existing.isFile()) return writeFileSync(path, text);
    const target = existing ? realpathSync(path) : path;
    const draft = join(dirname(target), `.${randomUUID()}.tmp`);
    try {
      writeFileSync(draft, text, { mode: existing?.mode, flush: true });
      // The umask has narrowed it.
      if (existing) chmodSync(draft, existing.mode);
      renameSync(draft, target);
    } finally {
      rmSync(draft, { force: true });
    }
  });
}

import { readFileSync, statSync } from 'node:fs';
import { utf16Order } from '../../simulator/files/lines.js';

export const MOST_FILE_BYTES = 16 * 2 ** 20;

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EISDIR: 'it is a folder',
  ENOSPC: 'the disk is full',
};

/** A file-system error in plain words. */
export function reasonOf(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return REASONS[code ?? ''] ?? message;
}

/** UTF-16 by its mark or its zero bytes, else UTF-8, else Windows-1252. A byte-order mark is dropped. */
export function decodeText(bytes: Uint8Array): string {
  let text = new TextDecoder(utf16Order(bytes) ?? 'utf-8').decode(bytes);
  // A stray byte among good UTF-8 stays as U+FFFD, to be reported where it stands.
  const isLegacy = text.includes('\ufffd') && !/[\u0080-\ufffc]/.test(text) && !utf16Order(bytes);
  if (isLegacy) text = new TextDecoder('windows-1252').decode(bytes);
  if (text.includes('\0')) throw new Error('it is not a text file');
  return text;
}

/** Throws an Error whose message is the reason. */
export function readText(path: string, mostBytes = MOST_FILE_BYTES): string {
  try {
    const stats = statSync(path);
    if (!stats.isFile() && !stats.isDirectory()) throw new Error('it is not an ordinary file');
    if (stats.size > mostBytes) throw new Error(`it is beyond the limit of ${mostBytes / 2 ** 20} MiB`);
    return decodeText(readFileSync(path));
  } catch (error) {
    throw new Error(reasonOf(error), { cause: error });
  }
}

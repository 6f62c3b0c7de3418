import { accessSync, constants, statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { FileOnDisk } from '../evaluation/program.js';
import { reasonOf } from './read-text.js';

/** Throws an Error whose message is the reason. */
export function locateFile(path: string): FileOnDisk {
  try {
    const stats = statSync(path);
    if (!stats.isFile()) throw new Error(stats.isDirectory() ? 'it is a folder' : 'it is not an ordinary file');
    accessSync(path, constants.R_OK);
    const location = resolve(path);
    return { location, version: `${location} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` };
  } catch (error) {
    throw new Error(reasonOf(error), { cause: error });
  }
}

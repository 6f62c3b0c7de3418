import { realpathSync } from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { reasonOf } from './read-text.js';

function contains(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return !isAbsolute(way) && way.split(sep)[0] !== '..';
}

function realPathOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch (error) {
    throw new Error(reasonOf(error), { cause: error });
  }
}

/** The path without symbolic links, if that is in one of the folders. Otherwise throws an Error with the reason. */
export function confined(path: string, folders: readonly string[]): string {
  const refusal = (how: string): Error => new Error(`it ${how} outside this workspace, which is not trusted`);
  const roots = folders.flatMap((folder) => {
    try {
      return [resolve(folder), realPathOf(folder)];
    } catch {
      return [];
    }
  });
  // The spelling is judged first: merely to look up a path on another host would reach that host.
  if (!roots.some((root) => contains(root, resolve(path)))) throw refusal('is');
  const real = realPathOf(resolve(path));
  if (!roots.some((root) => contains(root, real))) throw refusal('is a link to a place');
  return real;
}

import { isAbsolute, relative, resolve, sep } from 'node:path';

/** The path from `root`, with forward slashes. Undefined for one outside it. */
export function pathBelow(root: string, path: string): string | undefined {
  const way = relative(root, resolve(path));
  const names = way.split(sep);
  return isAbsolute(way) || names[0] === '..' ? undefined : names.join('/');
}

/** GitHub reads paths from the top of the repository, whichever folder a step runs in. */
export function sourceRoot(workspace = process.env.GITHUB_WORKSPACE): string {
  return workspace && pathBelow(workspace, '.') !== undefined ? resolve(workspace) : process.cwd();
}

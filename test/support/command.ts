import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect } from 'vitest';

const command = resolve(JSON.parse(readFileSync('package.json', 'utf8')).bin.crosspoint);

/** Runs the built command, which never prints a stack trace. */
export function crosspoint(words, cwd = '.') {
  const { status, stdout, stderr } = spawnSync(process.execPath, [command, ...words], { cwd, encoding: 'utf8' });
  expect(stderr).not.toMatch(/^\s+at /m);
  return { status, stdout, stderr, json: () => JSON.parse(stdout) };
}

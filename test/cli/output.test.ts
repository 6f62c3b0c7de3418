import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { checkTarget, Output } from '../../cli/output.js';
import { analyse } from '../../language/files/inputs.js';
import { lab, trial } from '../support/designs.js';
import { folderWith } from '../support/folder.js';

const command = resolve('dist/crosspoint.js');
const brief = lab(4, 'output_queued') + trial('bernoulli { load = 0.5 }', 1000);
const endless = `${brief}experiment Endless on Lab { traffic Load: bernoulli { load = 0.5 }; run = 1 h }`;

function started(cwd, ...words) {
  const child = spawn(process.execPath, [command, ...words], { cwd });
  onTestFinished(() => void child.kill());
  return child;
}

test('the name after -o implies the format, unless one is given', () => {
  const names = ['a.json', 'a.SARIF', 'a.sarif.json', 'a.xml', 'a.csv', 'a.log', undefined];
  expect(names.map((output) => new Output({ output }).format).join(' ')).toBe('json sarif sarif junit csv text text');
  expect(new Output({ output: 'a.json', format: 'sarif' }).format).toBe('sarif');
});

test('-o overwrites nothing that the command reads', () => {
  const folder = folderWith({ 'a.switch': 'import "parts.txt"', 'parts.txt': '', 'base.json': '', 'old.json': '' });
  symlinkSync('base.json', join(folder, 'link.json'));
  const writing = (name) => () =>
    checkTarget(join(folder, name), analyse([folder]), { 'the baseline': join(folder, 'base.json') });
  expect(writing('b.switch')).toThrow('a design overwritten');
  expect(writing('parts.txt')).toThrow('is read by a design');
  expect(writing('link.json')).toThrow('is the baseline');
  expect(writing('gone/a.json')).toThrow('no such folder');
  expect(writing('old.json')).not.toThrow();
});

test('saved results are a baseline, against which another load fails and another experiment is refused', () => {
  const cwd = folderWith({ 'a.switch': brief, 'b.switch': brief.replace('Trial', 'Other') });
  const simulate = (...words) =>
    spawnSync(process.execPath, [command, 'simulate', ...words], { cwd, encoding: 'utf8' });
  expect(simulate('a.switch', '-o', 'base.json')).toMatchObject({ status: 0, stdout: '' });
  const moved = simulate('.', '--baseline', 'base.json', '--set', 'Lab.rate=20 Gbps', '--format', 'json');
  expect([moved.status, moved.stderr]).toEqual([1, expect.stringMatching(/✗ Lab.delay moved from .* \(-50%\)/)]);
  expect(JSON.parse(moved.stdout).baseline).toMatchObject({ holds: false, experiments: [{}, { compared: 0 }] });
  expect(simulate('b.switch', '--baseline', 'base.json')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('it holds Trial of a.switch'),
  });
});

test('a closed pipe ends the run without a word, and without claiming success', async () => {
  const child = started(folderWith({ 'a.switch': endless }), 'simulate', '.');
  child.stdout.destroy();
  const [[status], errors] = await Promise.all([once(child, 'exit'), child.stderr.toArray()]);
  expect([status, errors.join('')]).toEqual([141, '']);
});

test('Ctrl+C ends the run and leaves the file as it was', async () => {
  const folder = folderWith({ 'a.switch': endless, 'out.json': 'earlier' });
  const child = started(folder, 'simulate', '.', '-o', 'out.json');
  await once(child.stderr, 'data');
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([null, 'SIGINT']);
  expect([readdirSync(folder), readFileSync(join(folder, 'out.json'), 'utf8')]).toEqual([
    ['a.switch', 'out.json'],
    'earlier',
  ]);
});

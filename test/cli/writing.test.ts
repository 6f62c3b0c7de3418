import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { crosspoint } from '../support/command.js';
import { folderWith } from '../support/folder.js';

const UNTIDY = '// 5 µs\r\nsla A{weight=1}\r\n';
const TIDY = '// 5 µs\r\nsla A { weight = 1 }\r\n';
const read = (folder, name, encoding = 'utf8') => readFileSync(join(folder, name), encoding);

describe('format', () => {
  test('--check names the files and changes none; then they are formatted, in their own encodings', () => {
    const encodings = {
      'plain.switch': (text) => Buffer.from(text),
      'marked.switch': (text) => Buffer.from(`\ufeff${text}`),
      'wide.switch': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
      'big.switch': (text) => Buffer.from(text, 'utf16le').swap16(),
      'legacy.switch': (text) => Buffer.from(text, 'latin1'),
    };
    const files = (text) => Object.fromEntries(Object.entries(encodings).map(([name, encode]) => [name, encode(text)]));
    const folder = folderWith(files(UNTIDY));
    const contents = () => Object.fromEntries(readdirSync(folder).map((name) => [name, read(folder, name, null)]));
    expect(crosspoint(['format', '.', '--check'], folder)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('not formatted: wide.switch'),
    });
    expect(contents()).toEqual(files(UNTIDY));
    expect(crosspoint(['format', '.'], folder).status).toBe(0);
    expect(contents()).toEqual(files(TIDY));
    expect(crosspoint(['format', '.', '--check'], folder)).toMatchObject({
      status: 0,
      stdout: '5 files read: 0 to format\n',
    });
  });

  test('leaves a file with a syntax error alone, and keeps links and permissions', () => {
    const folder = folderWith({ 'bad.switch': 'sla A{weight=(}', 'real.txt': UNTIDY });
    chmodSync(join(folder, 'real.txt'), 0o666);
    symlinkSync('real.txt', join(folder, 'link.switch'));
    expect(crosspoint(['format', '.'], folder)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^bad.switch:1:14: error syntax_error/),
    });
    expect([read(folder, 'bad.switch'), read(folder, 'real.txt')]).toEqual(['sla A{weight=(}', TIDY]);
    expect([
      lstatSync(join(folder, 'link.switch')).isSymbolicLink(),
      statSync(join(folder, 'real.txt')).mode & 0o777,
    ]).toEqual([true, 0o666]);
  });

  test('refuses to lose a byte that it cannot decode', () => {
    const bytes = Buffer.concat([Buffer.from(`${UNTIDY}// `), Buffer.from([0xff])]);
    const folder = folderWith({ 'a.switch': bytes });
    expect(crosspoint(['format', 'a.switch'], folder)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('would be lost'),
    });
    expect(read(folder, 'a.switch', null)).toEqual(bytes);
  });
});

test.each([
  ['oversold_egress', 0, /Meaning.*Formula.*Σ guarantee.*Cure.*allow oversold_egress.*Paper.*Balakrishnan/s],
  ['parallel_memory', 0, /Properties.*memories.*Figures.*memories_needed.*Metrics.*Rules.*too_few_memories.*Matthews/s],
  ['oversold_egres', 2, /did you mean oversold_egress\?/],
  ['oversold', 2, /did you mean .*oversold_egress.*oversold_ingress/],
  ['fabric', 2, /its kinds are crossbar, /],
])('explain %s', (name, expected, text) => {
  const { status, stdout, stderr } = crosspoint(['explain', name]);
  expect([status, stdout + stderr]).toEqual([expected, expect.stringMatching(text)]);
});

test('init writes a template, lists them when it is given another, and never overwrites', () => {
  const folder = folderWith({ 'mine.switch': 'mine' });
  expect(crosspoint(['init'], folder).status).toBe(0);
  expect(read(folder, 'crossbar.switch')).toBe(readFileSync('examples/templates/crossbar.switch', 'utf8'));
  expect(crosspoint(['init', 'lookup', '-o', 'mine.switch'], folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('exists already'),
  });
  expect(crosspoint(['init', '../schedulers'], folder)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/guarantees +Customers/),
  });
  expect([readdirSync(folder), read(folder, 'mine.switch')]).toEqual([['crossbar.switch', 'mine.switch'], 'mine']);
});

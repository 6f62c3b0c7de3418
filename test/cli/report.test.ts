import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { lstatSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { analyse } from '../../language/files/inputs.js';
import { writeWhole } from '../../language/files/write-whole.js';
import { repetition } from '../../language/report/repetition.js';
import { lab, trial } from '../support/designs.js';
import { folderWith } from '../support/folder.js';

const simulate = (cwd, ...words) =>
  spawnSync(process.execPath, [resolve('dist/crosspoint.js'), 'simulate', ...words], { cwd, encoding: 'utf8' });

const files = {
  'parts/lab.switch': `// </script><img src=x> <!--\r\n${lab(4, 'crossbar')}`,
  "it's.switch": `import "parts/lab.switch"\n${trial('bernoulli { load = 0.5 }', 500, 'expect Lab.loss > 50%')}`,
};

test('a report of a failed run holds all that it takes to get the same numbers again', () => {
  const folder = folderWith(files);
  const flags = ['--set', 'Lab.rate=25 Gbps', '--format', 'csv'];
  const first = simulate(folder, "it's.switch", ...flags, '--report', 'out.html');
  expect(first.status).toBe(1);
  expect(first.stdout).toContain("it's.switch,Trial,1,Lab.capacity,figure,100000000000,,,bit/s");
  const { document } = parseHTML(readFileSync(join(folder, 'out.html'), 'utf8'));
  expect(document.querySelector('img')).toBeNull();
  expect(document.querySelector('.command').textContent).toBe(
    `crosspoint simulate 'it'\\''s.switch' --set 'Lab.rate=25 Gbps'`,
  );
  const saved = [...document.querySelectorAll('#repeat details')].map((listing) => [
    listing.querySelector('summary').textContent,
    Buffer.from(listing.querySelector('a').getAttribute('href').split(',')[1], 'base64').toString(),
  ]);
  expect(Object.fromEntries(saved)).toEqual(files);
  const again = simulate(folderWith(Object.fromEntries(saved)), "it's.switch", ...flags.slice(0, 3), 'json');
  expect(JSON.parse(document.getElementById('results').textContent)).toEqual(JSON.parse(again.stdout));
});

test('a report holds the data files too, and the checksum of one that is too large', async () => {
  const large = 'x'.repeat(2 ** 20 + 1);
  const folder = folderWith({ 'table.csv': 'a,b', 'small.bin': large.slice(1), 'large.bin': large });
  const [analysis] = analyse([{ path: join(folder, 'a.switch'), text: '' }]);
  const { dataFiles, main } = analysis.program;
  const streamed = { survey: () => ({ content: 0 }) };
  for (const [name, reader] of [
    ['table.csv', { read: String }],
    ['small.bin', streamed],
    ['large.bin', streamed],
  ])
    dataFiles.load(main.path, name, reader, main.root);
  const page = await repetition([analysis], [], String);
  for (const text of ['a,b', large.slice(1)]) expect(page.includes(`;base64,${btoa(text)}"`)).toBe(true);
  expect(page.includes(`1,048,577 bytes with the SHA-256 ${createHash('sha256').update(large).digest('hex')}`)).toBe(
    true,
  );
});

test.each([
  ['nowhere/out.html', 'cannot write nowhere/out.html: there is no such folder'],
  ["it's.switch", 'its name ends in .html'],
])('--report %s is refused before the run', (path, reason) => {
  const { status, stdout, stderr } = simulate(folderWith(files), "it's.switch", '--report', path);
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(stderr).toContain(reason);
});

test('a file is written whole or left as it was, also through a link', () => {
  const folder = folderWith({ 'old.html': 'old' });
  const [file, link] = ['old.html', 'link.html'].map((name) => join(folder, name));
  symlinkSync(file, link);
  expect(() => writeWhole(file, undefined)).toThrow('cannot write');
  expect(readFileSync(file, 'utf8')).toBe('old');
  writeWhole(link, 'new');
  expect([readFileSync(file, 'utf8'), lstatSync(link).isSymbolicLink()]).toEqual(['new', true]);
  expect(readdirSync(folder).sort()).toEqual(['link.html', 'old.html']);
});

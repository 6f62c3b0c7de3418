import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { cellsOf } from '../../simulator/files/cells.js';
import { lab, trial } from '../support/designs.js';
import { folderWith } from '../support/folder.js';

const NAMES = [
  '<img src=x onerror=a>',
  '</script><u>b',
  '=1+1',
  '@SUM(A1)',
  '" onload="c',
  'A & B, Inc.',
  '__proto__',
  '$& $`',
];
const rows = NAMES.map((name, index) => `"${name.replaceAll('"', '""')}",${index % 4},${index >> 1},6 Gbps,</pre><u>`);

test('names and cells of a table stay text in the report, the diagram and CSV', () => {
  const cwd = folderWith({
    "A&B's.csv": `name,from,to,guarantee,<u>remark\n${rows.join('\n')}\n`,
    'a.switch':
      lab(4, 'output_queued', `groups = "A&B's.csv"`) +
      trial('poisson { group = Lab.groups; load = 0.1 }', 500, 'expect Lab.groups.loss == 0'),
  });
  const run = (...words) =>
    spawnSync(process.execPath, [resolve('dist/crosspoint.js'), ...words], { cwd, encoding: 'utf8' });
  const { stdout, status } = run('simulate', 'a.switch', '--format', 'csv', '--report', 'out.html');
  expect(status).toBe(0);

  const cells = stdout.split('\r\n').flatMap((row) => cellsOf(row, ','));
  for (const name of NAMES) expect(cells).toContain(`${/^[=@]/.test(name) ? "'" : ''}${name}.rate`);
  expect(cells.filter((cell) => /^[=+@]/.test(cell))).toEqual([]);

  for (const [markup, shown] of [
    [readFileSync(join(cwd, 'out.html'), 'utf8'), NAMES],
    [run('diagram', 'a.switch').stdout, NAMES.slice(0, 2)],
  ]) {
    const { document } = parseHTML(markup);
    expect(document.querySelectorAll('img, u, [onerror], [onload]')).toHaveLength(0);
    const text = [...document.querySelectorAll('td, th, text')].map(({ textContent }) => textContent).join('\n');
    for (const name of shown) expect(text).toContain(name);
  }
});

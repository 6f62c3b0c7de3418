import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { LIMITS } from '../../language/evaluation/limits.js';
import { MOST_FILE_BYTES } from '../../language/files/read-text.js';
import { countTokens, MOST_TOKENS } from '../../language/syntax/measure.js';
import { MOST_NESTING } from '../../language/syntax/parse.js';
import { formatNumber } from '../../simulator/description/format.js';
import { MOST_LINE_CHARACTERS } from '../../simulator/files/lines.js';
import { MOST_TABLE_CELLS, MOST_TABLE_ROWS } from '../../simulator/files/whole-table.js';
import { MOST_DISTANCES, MOST_HOPS } from '../../simulator/parts/network/routing.js';
import { STORED_CELL_LIMIT } from '../../simulator/parts/port/buffer.js';
import { MOST_PORTS } from '../../simulator/parts/switch/role.js';
import { checkedWith } from '../support/data-files.js';
import { analysisOf, findings, lab, trial } from '../support/designs.js';

const times = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');
const groups = (count) => `for i in 1..${count} { group G[i] { from = 0; to = 1 } }`;
const sweeping = (lines) => trial('poisson { load = 0.1 }', 100, lines);
const chain = (nodes, circuits, last = nodes) => `${lab(4, 'output_queued')} network Net {
  for i in 1..${nodes} { node H[i] { switch = Lab } }
  for i in 2..${nodes} { link L[i] { from = H[i - 1].egress[0]; to = H[i].ingress[0] } }
  for i in 1..${circuits} { circuit C[i] { from = H[1].ingress[1]; to = H[${last}].egress[1] } } }`;

test.each([
  ['500,000 tokens', '\n'.repeat(MOST_TOKENS + 1)],
  ['500,000 statements unrolled from loops', `for i in 1..200_000 { ${times(3, (j) => `let a${j} = i`)} }`],
  ['1,000,000 items in a list', `let a0 = []\n${times(25, (i) => `let a${i + 1} = [a${i}, a${i}]`)}`],
  ['1,000,000 items in the lists of constants', `let a = 1..100_000\n${times(20, (i) => `let b${i} = a`)}`],
  ['100,000 groups or circuits', lab(2, 'output_queued', groups(100_001))],
  ['10,000 nodes in a network', chain(10_001, 1)],
  ['500,000 hops of all circuits', chain(500, 1001)],
  [
    '10,000 points in an experiment',
    lab(2, 'output_queued', groups(100_000)) + sweeping('sweep Trial.seed in 0..10_000'),
  ],
  [
    '5,000,000 parts and values',
    lab(2, 'output_queued', groups(1000)) + sweeping('sweep Lab.cell in 1 B..2 kB step 1 B'),
  ],
])('a design beyond %s is refused', (limit, text) => {
  expect(findings(text)).toMatchObject([
    { rule: 'limit_exceeded', malformed: true, message: expect.stringContaining(`beyond the limit of ${limit}`) },
  ]);
});

test('a sweep that will be too much work is refused after its first points', () => {
  const design = `let N = 1000\n${lab(2, 'output_queued', groups('N'))}${sweeping('sweep N in 1000..3000')}`;
  const { record, diagnostics } = analysisOf(design);
  expect(diagnostics.map(({ rule }) => rule)).toEqual(['limit_exceeded']);
  expect(record.work).toBeLessThan(30_000);
});

test('too many ports are told without building all the groups', () => {
  const { record, diagnostics } = analysisOf(lab(MOST_PORTS + 1, 'output_queued', groups(10_000)));
  expect(diagnostics.map(({ message }) => message)).toEqual(['ports must be from 1 to 4,096, not 4,097']);
  expect(record.origins.size).toBeLessThan(3000);
});

test('a sweep whose first point is by far its largest is not', () => {
  const sizes = `[2000, ${times(500, () => '1,')}]`;
  expect(findings(`let N = 1\n${lab(2, 'output_queued', groups('N'))}${sweeping(`sweep N in ${sizes}`)}`)).toEqual([]);
});

test('comments are no tokens, and one that is left open is found at once', () => {
  expect(countTokens('let a = "b c" /* d\ne */ // f\r\n')).toBe(7);
  expect(findings(`// ${'a '.repeat(MOST_TOKENS)}\nlet N = 1`)).toEqual([]);
  expect(findings(`let N = 1 ${'/* '.repeat(200_000)}`)).toMatchObject([
    { message: expect.stringContaining('not closed') },
  ]);
});

test('imports may number 1,000, and their tokens count together', async () => {
  const imports = (count) =>
    Object.fromEntries(
      Array.from({ length: count }, (_, i) => [`${i}.part`, i + 1 < count ? `import "${i + 1}.part"` : '']),
    );
  const messages = async (files) =>
    (await checkedWith('import "0.part"', files)).findings.map(({ message }) => message);
  expect(await messages(imports(1000))).toEqual([]);
  expect(await messages(imports(1001))).toEqual(['this goes beyond the limit of 1,000 imported files']);
  expect(await messages({ '0.part': '\n'.repeat(MOST_TOKENS) })).toEqual([
    expect.stringContaining('a design and its imports'),
  ]);
});

test.each([
  ['100,000 groups or circuits', `name,from,to\n${'G,0,1\n'.repeat(100_001)}`],
  ['250,000 rows', `name,from,to\n${'G\n'.repeat(MOST_TABLE_ROWS + 1)}`],
  ['65,536 characters', `name,from,to\n${'x'.repeat(MOST_LINE_CHARACTERS + 1)}`],
  ['16 MiB', Buffer.alloc(MOST_FILE_BYTES + 1)],
])('a table beyond %s is refused', async (limit, table) => {
  const { findings: found } = await checkedWith(lab(2, 'output_queued', 'groups = "a.csv"'), { 'a.csv': table });
  expect(found).toMatchObject([{ malformed: true, message: expect.stringContaining(`beyond the limit of ${limit}`) }]);
});

test('the manual states every limit', () => {
  const page = readFileSync('docs/limits.md', 'utf8');
  const others = [MOST_TOKENS, MOST_NESTING, MOST_PORTS, MOST_HOPS, MOST_DISTANCES, STORED_CELL_LIMIT];
  const tables = [MOST_TABLE_ROWS, MOST_TABLE_CELLS, MOST_LINE_CHARACTERS];
  for (const limit of [...others, ...tables]) expect(page).toContain(`| ${formatNumber(limit)}`);
  for (const [name, limit] of Object.entries(LIMITS))
    expect(page.toLowerCase()).toContain(`| ${name} | ${formatNumber(limit)} |`);
});

import { expect, test } from 'vitest';
import { matrixFile } from '../../../../simulator/parts/pattern/matrix-file.js';
import { decodeText } from '../../../../language/files/read-text.js';
import { checkedWith, pointWith, SAVED_TABLES } from '../../../support/data-files.js';
import { expectBoundary, expectNear, lab, point, trial } from '../../../support/designs.js';

const PAIRS = 'for i in 0..2 { for j in 0..2 { group G[i][j] { from = i; to = j } } }';
const design = (amount, body, slots = 100) =>
  lab(3, 'output_queued', PAIRS) + trial(`bernoulli { ${amount}; pattern = matrix { ${body} } }`, slots);
const CLEAN = 'Gbps,Port 0,Port 1,Port 2\nPort 0,0,4.5,1.5\nPort 1,3,0,0\nPort 2,0,0,0\n';
const ROWS = [
  [0, 4.5, 1.5],
  [3, 0, 0],
  [0, 0, 0],
];
const RATES = ROWS.map((row) => row.map((each) => each * 1e9));

function expectRates({ value }, scale) {
  RATES.forEach((row, from) =>
    row.forEach((rate, to) => expectNear(value(`G[${from}][${to}].offered`), scale * rate, rate && 0.12e9)),
  );
}

test('a matrix of rates is sent as written, or scaled so that the busiest ingress has the load', async () => {
  expectRates(await pointWith(design('', 'file = "m.csv"', 30_000), { 'm.csv': CLEAN }), 1);
  expectRates(await pointWith(design('load = 0.3', 'file = "m.csv"', 30_000), { 'm.csv': CLEAN }), 0.5);
});

test('weights are shares of bits, also between ports of different rates', async () => {
  const text = design('load = 0.5', `rows = ${JSON.stringify(ROWS)}`, 30_000);
  // Port 1 is the busiest for its rate.
  expectRates(await point(text.replace('rate = 10 Gbps', 'rate = [10 Gbps, 3 Gbps, 10 Gbps]')), 0.5);
});

test.each(Object.entries(SAVED_TABLES))('a matrix with %s', (_, save) => {
  expect(matrixFile.read(decodeText(Buffer.from(save(CLEAN))))).toEqual({ rows: RATES, inRates: true });
});

test.each([
  '0,4.5,1.5\n3,0,0\n0,0,0',
  'Demands in 2027\n0 4.5 1.5\n3  0   0\n0 0 0',
  ',4.5,1.5\n3,-,\n0,0,0',
  ',0,1,2\n0,0,4.5,1.5\n1,3,0,0\n2,0,0,0',
  'from/to;1;2;3\n1;0;4,5;1,5\n2;3;0;0\n3;0;0;0',
  '0,1,2\n0,4.5,1.5\n3,0,0\n0,0,0',
  'A,B,C\n0,4.5,1.5\n3,0,0\n0,0,0',
  'Oslo,0,4.5,1.5\nRome,3,0,0\nBern,0,0,0',
])('labels are told from demands in %j', (text) => {
  expect(matrixFile.read(text)).toEqual({ rows: ROWS, inRates: false });
});

test('a table of pairs leaves the others without demand', async () => {
  const pairs = 'From,To,Rate (Mbps)\n1,0,3000\n0,2,1.5 Gbps\n0,1,4500\n';
  expectRates(await pointWith(design('', 'file = "m.csv"', 30_000), { 'm.csv': pairs }), 1);
});

test.each([
  ['1,1,1\n1,1,1\n', 'matrix_misfit', 'm.csv has 2 rows and 3 columns, and Lab has 3 ports'],
  ['0,0,0\n0,0,0\n0,0,0', 'matrix_misfit', 'no demand above 0'],
  ['from,to,weight\n0,3,1', 'matrix_misfit', 'names port 3'],
  ['from,to,weight\n0,1,1\n0,1,2', 'file_malformed', 'line 3: the demand from 0 to 1 is already given on line 2'],
  ['1,1,1\n1,1\n1,1,1\n', 'file_malformed', 'line 2: the row has 2 cells'],
  ['1,1,1\n1,#REF!,1\n1,1,1\n', 'file_malformed', 'line 2: the demand in column 2 is a plain number from 0'],
  ['1 Gbps,1,1\n1,1,1\n1,1,1\n', 'file_malformed', 'line 1: the demand in column 2, "1", is no rate'],
  [CLEAN.replace('Gbps', 'GBps'), 'file_malformed', 'line 1: `GBps` is ambiguous'],
  [CLEAN.replace('\nPort 1', '\nPort 10'), 'file_malformed', 'line 3: "Port 10" stands in the place of port 1'],
])('%j is refused', async (text, rule, words) => {
  const { findings } = await checkedWith(design('load = 0.5', 'file = "m.csv"'), { 'm.csv': text });
  expect(findings).toMatchObject([{ rule, message: expect.stringContaining(words) }]);
});

test('the rules of a matrix, on both sides', () => {
  const rows = (first) => `rows = [[${first}], [0, 0, 0], [0, 0, 0]]`;
  expectBoundary('matrix_misfit', design('load = 1', rows('1, 0, 0')), design('load = 1', rows('1, 0')));
  expectBoundary('load_or_rate', design('', rows('1 Gbps, 0, 0')), design('', rows('1, 0, 0')));
  expectBoundary('load_above_one', design('', rows('5 Gbps, 5 Gbps, 0')), design('', rows('5 Gbps, 5.1 Gbps, 0')));
});

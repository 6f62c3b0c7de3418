import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { applyEdits } from '../../language/check/edits.js';
import { writeWitness } from '../../language/check/witness.js';
import { analyse } from '../../language/files/inputs.js';
import { checkedWith, pointsWith, pointWith, SAVED_TABLES } from '../support/data-files.js';
import { expectWithin, lab, point, trial } from '../support/designs.js';
import { folderWith } from '../support/folder.js';

const hsa = (more) => lab(4, 'crossbar { scheduler = hsa { allocator = baa }; speedup = 2 }', more);
const LAB = `sla Gold { guarantee = 1 Gbps }\n${hsa('groups = "my customers.csv"')}`;
const files = (text) => ({ 'my customers.csv': text });
const analysed = (table, design = LAB, set = []) =>
  analyse([join(folderWith({ 'a.switch': design, ...files(table) }), 'a.switch')], set)[0];
const valuesOf = ({ name, values: { sla, ...own } }) => ({ name, ...own, sla: sla?.values });
const groupsIn = ({ design }) => design.parts.find(({ name }) => name === 'Lab').members.map(valuesOf);

const CLEAN = `name,from,to,guarantee (Gbps),Max delay,percentile,sla,trace,note
Müller AG,0-1,3,2.5,12.5 µs,99.9%,,yes,since 2019
Tier[0],2,3,500 Mbps,,,,,
Tier[1],0 2,1,-,,,Gold,FALSE,
`;
const DECLARED = `
  group Müller_AG { from = 0..1; to = 3; trace = true; sla = { guarantee = 2.5 Gbps; max_delay = 12.5 us; percentile = 99.9% } }
  group Tier[0] { from = 2; to = 3; sla = { guarantee = 500 Mbps } }
  group Tier[1] { from = [0, 2]; to = 1; sla = Gold; trace = false }`;

test('rows are the groups that declarations would give', () => {
  const [first, ...others] = groupsIn(analysed('', `sla Gold { guarantee = 1 Gbps }\n${hsa(DECLARED)}`));
  expect(groupsIn(analysed(CLEAN))).toEqual([{ ...first, name: 'Müller AG' }, ...others]);
  expect(analysed(CLEAN).diagnostics.map(({ message }) => message)).toEqual([]);
});

test.each(Object.entries(SAVED_TABLES))('a table with %s', (_, save) => {
  expect(groupsIn(analysed(save(CLEAN)))).toEqual(groupsIn(analysed(CLEAN)));
});

describe('in an experiment', () => {
  const traffic = (groups, more) => trial(`poisson { group = ${groups}; rate = 2 Gbps }`, 3000, more);

  test('the numbers are those of declared groups', async () => {
    const listed = await pointWith(LAB + traffic('Tier'), files(CLEAN));
    const declared = await point(`sla Gold { guarantee = 1 Gbps }\n${hsa(DECLARED)}${traffic('Tier')}`);
    for (const name of ['Tier[0].rate', 'Tier[1].delay', 'Lab.throughput'])
      expect(listed.metrics[name]).toEqual(declared.metrics[name]);
  });

  test('traffic, set, sweep, expect and --set name them', async () => {
    const lines =
      'sweep Müller_AG.sla.guarantee in [1 Gbps, 6 Gbps]; expect Müller_AG.rate > 3 Gbps; expect Lab.Tier.rate == 0';
    const points = await pointsWith(LAB + traffic('Müller_AG', lines), files(CLEAN), ['Tier[0].sla.guarantee=3 Gbps']);
    expect(points.map(({ figures }) => figures['Lab.headroom'].value)).toEqual([6e9, 1e9]);
    expect(points[0].expectations.map(({ holds }) => holds)).toEqual([true, true]);
    expectWithin(points[0].value('Müller AG.rate'), 4e9, 0.1);
  });

  test('`Lab.groups` stands for all of them', async () => {
    const lines = 'set Lab.groups.sla.guarantee = 0.5 Gbps; expect Lab.groups.rate > 1 Gbps';
    const { expectations, figures } = await pointWith(LAB + traffic('Lab.groups', lines), files(CLEAN));
    expect([expectations[0].holds, figures['Lab.headroom'].value]).toEqual([true, 9e9]);
  });

  test('the table can be swept, and a `set` follows the name', async () => {
    const design = `${LAB}experiment E on Lab {
      sweep Lab.groups in ["my customers.csv", "next.csv"]; set Müller_AG.sla.guarantee = 4 Gbps }`;
    const points = await pointsWith(design, { ...files(CLEAN), 'next.csv': 'name,from,to\nMüller AG,0,0\n' });
    expect(points.map(({ figures }) => figures['Lab.headroom'].value)).toEqual([5.5e9, 6e9]);
  });
});

const HEAD = 'name,from,to,guarantee\n';

test.each([
  [`${HEAD}A,0,3,6 Gbps\r\n\r\nB,1,3,4.5 Gbps\n`, 'oversold_egress', '2:7', 'port 3 is sold 10.5 Gbps'],
  [`${HEAD}A,0,3,\nB,1,4,\n`, 'no_such_port', '3:5', 'no port 4'],
  [`${HEAD}A,0,3,5\n`, 'missing_unit', '2:7', '5 needs a unit'],
  [`${HEAD}A,0,3,5 ns\n`, 'wrong_type', '2:7', 'guarantee is a bit rate'],
  [`${HEAD}A,0,3,-5 Gbps\n`, 'out_of_range', '2:7', 'at least 0'],
  [`${HEAD}A,0,3,5 GBps\n`, 'file_malformed', '2:7', '`GBps` is ambiguous'],
  [
    `${HEAD}A,0,3,"1,000 Mbps"\n`,
    'file_malformed',
    '2:8',
    'the comma could part thousands or decimals; write 1000 or 1',
  ],
  [`${HEAD}A,0,3,1,000 Mbps\n`, 'file_malformed', '2:1', 'a comma within a number parts it in two'],
  [`${HEAD}A,0,3,=B2*2\n`, 'file_malformed', '2:7', 'guarantee is a bit rate, such as 10 Gbps; this is "=B2*2"'],
  [`${HEAD}A,01-Mar,3,\n`, 'file_malformed', '2:3', 'from is a port, or several'],
  [`${HEAD}A,,3,\n`, 'missing_property', '2:1', 'A needs `from`'],
  [`${HEAD}A,0,3,\n,,,9 Gbps\n`, 'file_malformed', '3:1', 'the row has no name'],
  [`${HEAD}A,0,3,\nTotal,0,3,\n`, 'file_malformed', '3:1', 'looks like a sum'],
  [`${HEAD}A B,0,3,\nA-B,1,3,\n`, 'duplicate_name', '3:1', '`A_B` is declared already, on line 2'],
  [`${HEAD}A,0,3,\nB,1`, 'file_malformed', '3:1', 'may be cut short'],
  [`${HEAD}#1 Bank,0,3,\n`, 'file_malformed', '2:1', 'the row starts with #'],
  ['name,note,from,to\r\nA,"two\r\nlines",0,9\r\n', 'no_such_port', '3:10', 'no port 9'],
  ['name,from,to,guarantee (GBps)\nA,0,3,1\n', 'file_malformed', '1:14', '`GBps` is ambiguous'],
  ['name,from,to,gaurantee\nA,0,3,1 Gbps\n', 'unknown_property', '1:14', 'did you mean `guarantee`'],
  ['name,from\nA,0\n', 'file_malformed', '1:1', 'no column to'],
  ['name,from,to,sla\nA,0,1,Gould\n', 'unknown_name', '2:7', 'did you mean `Gold`'],
  ['name,from,to,sla,weight\nA,0,1,Gold,2\n', 'file_malformed', '2:12', 'names an SLA and gives a weight too'],
  ['name;from;to\nA;1,0;1\n', 'file_malformed', '2:3', 'one port or two'],
  ['{"customers": []}', 'file_malformed', '1:1', 'expected a header with the column name'],
])('%j: %s at its cell', async (table, rule, at, words) => {
  const { findings } = await checkedWith(LAB, files(table));
  expect(findings).toMatchObject([{ rule, at: `my customers.csv:${at}`, message: expect.stringContaining(words) }]);
});

test('a missing table is one finding, without one for each name in it', async () => {
  const design = LAB + trial('poisson { group = Acme; load = 1 }', 100, 'set Acme.class = 1; expect Acme.rate > 0');
  expect((await checkedWith(design, {})).findings).toMatchObject([{ rule: 'file_unreadable', at: 'main.switch:7:12' }]);
});

test('a table that is named by an unknown name is that finding', async () => {
  expect((await checkedWith(hsa('groups = Other.table'), {})).findings).toMatchObject([{ rule: 'unknown_name' }]);
});

test('a column that is not read gets a warning, unless it is a remark', async () => {
  const found = async (heading) => (await checkedWith(LAB, files(`name,from,to,${heading}\nA,0,1,5\n`))).findings;
  expect(await found('Bandwidth')).toMatchObject([{ rule: 'unused_column', severity: 'warning' }]);
  expect([await found('# Bandwidth'), await found('Notes')]).toEqual([[], []]);
});

test('a slip in every row is shown twenty times', async () => {
  const rows = Array.from({ length: 50 }, (_, index) => `G${index},0,0,1\n`);
  const { findings } = await checkedWith(LAB, files(HEAD + rows.join('')));
  expect(findings).toHaveLength(20);
  expect(findings[19].message).toContain('30 more findings');
});

test.each([
  [`${HEAD}A,0,3,6 Gbps\nB,1,3,4.5 Gbps\n`, 'A,0,3,5.5 Gbps\n'],
  ['name;from;to;guarantee (Mbps)\nA;0;3;6000\nB;1;3;4500,5\n', 'A;0;3;5499'],
  ['name;from;to;guarantee\nA;0;3;6 Gbps\nB;1;3;4,766 Gbps\nC;2;2;0,5 Gbps\n', 'A;0;3;5,2340 Gbps\n'],
  ['name,from,to,guarantee_gbps\nA,0,3,6\nB,1,3,"4,5"\n', 'A,0,3,"5,5"\n'],
  ['name,from,to,percentile\nA,0,3,99%\n', 'A,0,3,\n'],
])('the fixes of %j are written as the table writes', (table, row) => {
  const [{ fixes }] = analysed(table).diagnostics;
  const mended = fixes.map(({ edits }) => applyEdits(table, edits));
  expect(mended[0]).toContain(row);
  for (const each of mended) expect(analysed(each).diagnostics.map(({ message }) => message)).toEqual([]);
});

test('"Show me" can name every group', () => {
  const table = `${HEAD}A & Co,0,3,6 Gbps\n1001,1,3,4.5 Gbps\n`;
  const analysis = analysed(table);
  const shown = applyEdits(LAB, [writeWitness(analysis, analysis.diagnostics[0]).edit]);
  expect(analysed(table, shown).malformed).toBe(false);
});

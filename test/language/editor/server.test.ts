import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { lab, trial } from '../../support/designs.js';
import { writeFiles } from '../../support/folder.js';
import { LanguageClient } from '../../support/language-client.js';

const client = new LanguageClient();
const folder = mkdtempSync(join(tmpdir(), 'crosspoint editor '));
const eventually = (read) => expect.poll(read, { timeout: 60_000 });

beforeAll(async () => {
  writeFiles(folder, { 'parts.switch': '\n/** The *shared* bank. */\nfabric Bank: parallel_memory { memories = 11 }' });
  await client.start(folder);
});

afterAll(() => {
  client.stop();
  rmSync(folder, { recursive: true });
});

const GROUPED = lab(4, 'crossbar', 'group Gold { from = 0; to = 1 }');
const inExperiment = (line) => GROUPED + trial('poisson { load = 1 }', 100, line);

describe('completion', () => {
  test.each([
    ['|', ['switch', 'fabric', 'experiment', 'let'], ['ports', 'group']],
    ['fabric Core: |', ['crossbar', 'parallel_memory'], ['islip']],
    ['scheduler S: is|', ['islip', 'hsa'], ['crossbar']],
    ['switch A {\n  po|\n}', ['ports', 'rate', 'group'], ['speedup', 'expect']],
    ['switch A {\n  ports = 4\n  fabric = crossbar { |', ['speedup', 'queues'], ['ports']],
    ['switch A { fabric = crossbar { queues = | } }', ['voq', 'fifo'], ['islip']],
    ['scheduler Mine: pim; sla Other\nfabric F: crossbar { scheduler = | }', ['Mine', 'islip'], ['Other', 'crossbar']],
    ['import "parts.switch"\nswitch A { fabric = | }', ['Bank', 'crossbar'], []],
    ['sla A { guarantee = 10 Gbps; | }', ['ceiling'], ['guarantee']],
    ['sla A { guarantee = 10 | }', ['Gbps', 'Mbit/s'], ['ms', 'kB']],
    ['sla A { max_delay = 10m| }', ['ms', 'slots'], ['Mbps']],
    ['let N = 1\nsla A { weight = 2 * | }', ['N', 'min'], ['A']],
    ['sla A { allow | }', ['oversold_egress'], ['syntax_error']],
    [`${GROUPED}sla S\nexperiment E on |`, ['Lab'], ['S']],
    [GROUPED + trial('poisson { load = 1; group = [| }', 100), ['Gold'], ['Lab']],
    [inExperiment('|'), ['warmup', 'traffic', 'sweep', 'expect'], ['ports']],
    [inExperiment('expect |'), ['Lab', 'Gold'], []],
    [inExperiment('expect Lab.|'), ['throughput', 'slot', 'fabric'], ['ports']],
    [inExperiment('expect Gold.ra| > 1 Gbps'), ['rate', 'loss'], ['from']],
    [inExperiment('expect Lab.delay < 3 |'), ['slots', 'ns'], ['Gbps']],
    [inExperiment('sweep Load.|'), ['load', 'pattern'], ['ports']],
    [inExperiment('sweep Lab.fabric.scheduler in [pim, |]'), ['hsa'], ['crossbar']],
    [inExperiment('set Lab.fabric.scheduler.|'), ['iterations'], ['speedup']],
    [inExperiment('set Lab.fabric.queues = |'), ['fifo'], []],
    ['let Broken = (1 +\nsla A { | }', ['guarantee'], []],
  ])('in %j', async (text, offered, withheld) => {
    const labels = (await client.ask('completion', text)).items.map(({ label }) => label);
    expect(labels).toEqual(expect.arrayContaining(offered));
    expect(labels.filter((label) => withheld.includes(label))).toEqual([]);
  });

  test('a property comes with its `=` and its documentation, and comments get nothing', async () => {
    const { items } = await client.ask('completion', 'sla A { gu| }');
    expect(items[0]).toMatchObject({
      textEdit: { newText: 'guarantee = ' },
      documentation: { value: expect.stringContaining('Default: none') },
    });
    expect((await client.ask('completion', 'sla A { // gu|\n}')).items).toEqual([]);
  });
});

test.each([
  [GROUPED.replace('cell', 'ce|ll'), ['a size', 'Default: 64 B', '`slot` = **51.2 ns**']],
  [lab(8, 'parallel_m|emory'), ['Slow memories', 'Matthews', '`memories_needed` = **23**']],
  [`import "parts.switch"\n${lab(4, 'Ba|nk')}`, ['fabric Bank: parallel_memory', 'The \\*shared\\* bank.', '**11**']],
  ['/** Doubled. */\nlet Rate = 2 * 5 Gbps\nsla A { guarantee = Ra|te }', ['let Rate = 10 Gbps', 'Doubled.']],
  [inExperiment('expect Lab.de|lay < 1 ms'), ['a metric of switch, a time', 'Leaving at once is 0']],
  [lab(4, 'crossbar { queues = fi|fo }'), ['head blocks']],
])('hover in %j', async (text, phrases) => {
  const { contents } = await client.ask('hover', text);
  for (const phrase of phrases) expect(contents.value).toContain(phrase);
});

test.each([
  ['let N = 4\nlet M = |N', 'design', 0],
  [`import "parts.switch"\n${lab(4, 'Ba|nk')}`, 'parts', 2],
  ['import "par|ts.switch"', 'parts', 0],
  [inExperiment('expect Go|ld.rate > 0'), 'design', 5],
  [inExperiment('sweep Lo|ad.load in [1]'), 'design', 8],
])('go to definition in %j', async (text, file, line) => {
  const [{ targetUri, targetSelectionRange }] = await client.ask('definition', text);
  expect([targetUri.split('/').at(-1).startsWith(file), targetSelectionRange.start.line]).toEqual([true, line]);
});

test('a finding comes with its range and its quick fix', async () => {
  const { textDocument } = await client.open(lab(8, 'parallel_memory { memories = 16 }'), 'few.switch');
  await eventually(() => client.diagnostics.get(textDocument.uri)).toMatchObject([
    { code: 'too_few_memories', severity: 1 },
  ]);
  const [{ range }] = client.diagnostics.get(textDocument.uri);
  expect(range).toEqual({ start: { line: 4, character: 29 }, end: { line: 4, character: 42 } });
  const [fix] = await client.connection.sendRequest('textDocument/codeAction', {
    textDocument,
    range,
    context: { diagnostics: [] },
  });
  expect(fix).toMatchObject({
    title: 'Use 23 memories',
    edit: { changes: { [textDocument.uri]: [{ newText: '23' }] } },
  });
});

test('an unsaved change to an imported file checks its importer again', async () => {
  await client.open('fabric Bank: parallel_memory { memories = 11 }', 'bank.switch');
  await client.open(`import "bank.switch"\n${lab(4, 'Bank')}`, 'user.switch');
  await eventually(() => client.diagnostics.get(client.uri('user.switch'))).toEqual([]);
  await client.change('bank.switch', 'fabric Bank: parallel_memory { memories = 10 }');
  await eventually(() => client.diagnostics.get(client.uri('user.switch'))).toMatchObject([
    { code: 'too_few_memories', range: { start: { line: 0 } }, message: expect.stringMatching(/^bank.switch:1: /) },
  ]);
});

test('lenses offer the diagram and each experiment', async () => {
  const lenses = await client.ask('codeLens', inExperiment(''));
  expect(lenses.map(({ command }) => [command.title, command.arguments[1]])).toEqual([
    ['Diagram', undefined],
    ['Simulate', 'Trial'],
  ]);
});

test('the server draws, and hands out the jobs of, the unsaved text', async () => {
  const { uri } = (await client.open(inExperiment(''), 'drawn.switch')).textDocument;
  expect((await client.connection.sendRequest('crosspoint/diagram', { uri })).svg).toContain('In × 4');
  expect((await client.connection.sendRequest('crosspoint/jobs', { uri })).jobs).toMatchObject([
    { experiment: { name: 'Trial' } },
  ]);
  await client.change('drawn.switch', 'switch {');
  expect(await client.connection.sendRequest('crosspoint/jobs', { uri })).toMatchObject({
    jobs: [],
    malformed: expect.stringContaining('drawn.switch:1'),
  });
});

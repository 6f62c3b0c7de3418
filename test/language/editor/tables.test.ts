import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { lab, trial } from '../../support/designs.js';
import { writeFiles } from '../../support/folder.js';
import { LanguageClient } from '../../support/language-client.js';

const outer = mkdtempSync(join(tmpdir(), 'crosspoint trust '));
const folder = join(outer, 'work');
const client = new LanguageClient();
const POLL = { timeout: 60_000 };

const listing = (name) => lab(4, 'crossbar { scheduler = hsa; speedup = 2 }', `groups = "${name}"`);
const table = (gold) => `name,from,to,guarantee (Gbps)\nSilver,1,3,2\nGold Plus,0,3,${gold}\n`;
const shown = (name) => expect.poll(() => client.diagnostics.get(client.uri(name)), POLL);
const notify = (method, parameters) => client.connection.sendNotification(method, parameters);
const request = (method, parameters) => client.connection.sendRequest(method, parameters);

beforeAll(async () => {
  writeFiles(outer, {
    'work/sold.csv': table(8.5),
    'work/inner/parts.switch': 'let N = 4',
    'work-other/secret.switch': 'let Secret = 4',
    'secret.switch': 'let Secret = 4',
    'secret.csv': table(1).replace('Silver', 'Secret'),
    'secret.cdf': '100 1',
  });
  symlinkSync(outer, join(folder, 'up'), 'junction');
  symlinkSync(join(folder, 'inner'), join(folder, 'alias'), 'junction');
  await client.start(folder, { capabilities: {}, initializationOptions: { trusted: false } });
});

afterAll(() => {
  client.stop();
  rmSync(outer, { recursive: true, force: true, maxRetries: 5 });
});

describe('a table of groups', () => {
  const cell = { start: { line: 2, character: 14 }, end: { line: 2, character: 17 } };
  const textDocument = () => ({ uri: client.uri('sold.csv') });

  test('has its findings on the row, and the design links to them', async () => {
    await client.open(listing('sold.csv'), 'sold.switch');
    await shown('sold.csv').toMatchObject([{ code: 'oversold_egress', range: cell }]);
    await shown('sold.switch').toMatchObject([
      {
        message: expect.stringContaining('sold.csv:3: port 3 is sold 10.5 Gbps'),
        range: { start: { line: 5 } },
        relatedInformation: [{ location: { ...textDocument(), range: cell } }],
      },
    ]);
  });

  test('is checked again when it changes on disk', async () => {
    writeFileSync(join(folder, 'sold.csv'), table(8));
    await notify('workspace/didChangeWatchedFiles', { changes: [{ ...textDocument(), type: 2 }] });
    await shown('sold.csv').toEqual([]);
    await shown('sold.switch').toEqual([]);
  });

  test('is read from its buffer while that is open, and offers its fixes there', async () => {
    await notify('textDocument/didOpen', {
      textDocument: { ...textDocument(), languageId: 'csv', version: 0, text: table(8) },
    });
    await client.change('sold.csv', table(9.5));
    await shown('sold.csv').toMatchObject([{ message: expect.stringContaining('11.5 Gbps') }]);
    const [fix] = await request('textDocument/codeAction', {
      textDocument: textDocument(),
      range: cell,
      context: { diagnostics: [] },
    });
    expect(fix.edit.changes).toEqual({ [textDocument().uri]: [{ range: cell, newText: '8' }] });
    await notify('textDocument/didClose', { textDocument: textDocument() });
    await shown('sold.csv').toEqual([]);
  });

  test('has names that complete, lead to their row, and are not renamed behind its back', async () => {
    const using = (name) => listing('sold.csv') + trial(`poisson { load = 0.1; group = ${name} }`, 100);
    expect((await client.ask('completion', using('|'))).items.map(({ label }) => label)).toContain('Gold_Plus');
    expect(await client.ask('definition', using('Gold|_Plus'))).toMatchObject([
      { ...textDocument(), range: { start: { line: 2 } } },
    ]);
    expect((await client.ask('hover', using('Gold|_Plus'))).contents.value).toContain('group Gold Plus');
    await expect(client.ask('rename', using('Gold|_Plus'), { newName: 'G' })).rejects.toThrow('comes from sold.csv');
  });
});

describe('in a workspace that is not trusted', () => {
  const flowsFrom = (name) =>
    lab(2, 'output_queued') + trial(`flows { load = 0.1; size = cdf { file = "${name}" } }`, 100);

  test('the extension says that it runs there', () => {
    expect(JSON.parse(readFileSync('package.json', 'utf8')).capabilities.untrustedWorkspaces.supported).toBe('limited');
  });

  test.each([
    ['an import above it', 'import "../secret.switch"'],
    ['an import that does not exist', 'import "../nothing.switch"'],
    ['a neighbour whose name starts alike', 'import "../work-other/secret.switch"'],
    ['an absolute path', `import "${join(outer, 'secret.switch')}"`],
    ['an import through a link', 'import "up/secret.switch"'],
    ['a table', listing('..\\secret.csv')],
    ['a table through a link', listing('up/secret.csv')],
    ['a trace to replay', lab(2, 'output_queued') + trial('replay { file = "up/secret.csv" }', 100)],
    ['a memory configuration', 'memory M: dram { config = "../secret.csv" }'],
    ['the sizes of a run', flowsFrom('up/secret.cdf')],
  ])('%s is refused, and gives no run', async (name, text) => {
    const file = `${name.replaceAll(' ', '-')}.switch`;
    await client.open(text, file);
    await shown(file).toMatchObject([
      { message: expect.stringContaining('outside this workspace, which is not trusted') },
    ]);
    expect(await request('crosspoint/jobs', { uri: client.uri(file) })).toMatchObject({ jobs: [] });
  });

  test('a design that is not open is not read through a link', async () => {
    await expect(request('crosspoint/experiments', { uri: client.uri('up/secret.switch') })).rejects.toThrow(
      'not trusted',
    );
  });

  test('a link that stays inside is followed', async () => {
    await client.open('import "alias/parts.switch"\nlet M = N', 'inside.switch');
    await shown('inside.switch').toEqual([]);
  });

  test('trust lifts the refusals at once', async () => {
    await notify('crosspoint/trusted');
    await shown('a-table-through-a-link.switch').toEqual([]);
    await shown('an-import-above-it.switch').toEqual([]);
  });
});

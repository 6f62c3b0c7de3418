import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { TextDocument } from 'langium';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { findings, lab, rulesOf, trial } from '../../support/designs.js';
import { writeFiles } from '../../support/folder.js';
import { LanguageClient } from '../../support/language-client.js';

const FILES = {
  'parts.switch': 'let N = 4\nsla Premium { guarantee = 1 Gbps }\nsla Spare\nlet Twice = 2 * N\n',
  'sites/edge.switch': `import "../parts.switch"\n${lab('N', 'output_queued', 'group Premium { from = 0; to = N - 1; sla = Premium }')}${trial('poisson { load = 1; group = Premium }', 100, 'set Premium.guarantee = 0; sweep N in [2, 4]; expect Premium.rate > 0')}`,
  'unrelated.switch': 'let N = 1\nsla Premium\n',
  'base.switch': 'let Depth = 4\n',
  'broken.switch': 'import "base.switch"\nlet X = (Depth +\n',
};
const EVERYWHERE = { start: { line: 0, character: 0 }, end: { line: 999, character: 0 } };

const client = new LanguageClient();
const folder = mkdtempSync(join(tmpdir(), 'crosspoint writing '));
const edited = (text, edits) => TextDocument.applyEdits(TextDocument.create('', '', 0, text), edits);

/** Asks about a file on the disk, at the start of the first `word` in it. */
function askIn(name, word, feature, more) {
  const position = TextDocument.create('', '', 0, FILES[name]).positionAt(FILES[name].indexOf(word));
  return client.connection.sendRequest(`textDocument/${feature}`, {
    textDocument: { uri: client.uri(name) },
    position,
    ...more,
  });
}

beforeAll(async () => {
  writeFiles(folder, FILES);
  await client.start(folder);
});

afterAll(() => {
  client.stop();
  rmSync(folder, { recursive: true });
});

describe('inlay hints', () => {
  async function hinted(text) {
    const hints = await client.ask('inlayHint', text, { range: EVERYWHERE });
    return edited(
      text,
      hints.map(({ position, label }) => ({ range: { start: position, end: position }, newText: `«${label}»` })),
    );
  }

  test.each([
    [
      lab(16, 'parallel_memory { memories = 40 }'),
      ['10 Gbps«capacity 160 Gbps»', '64 B«slot 51.2 ns»', 'memories = 40«needs 47»'],
    ],
    [
      'switch A {\nports = 16; rate = 10 Gbps; fabric = parallel_memory }',
      ['A {«slot 51.2 ns»', 'parallel_memory«memories needed 47»'],
    ],
    [
      `fabric F: parallel_memory { memories = 40 }\n${lab(4, 'F')}${lab(8, 'F').replace('Lab', 'Big')}`,
      ['40«needs 11 to 23»'],
    ],
    [lab(4, 'crossbar', 'ingress = { buffer = 64 kB }'), ['64 kB«holds 1,000 cells»']],
    [lab(4, 'credit_chip').replace('64 B', '53 B'), ['credit_chip«ram 30.53 kB»']],
    ['let A = 8\nlet B = A * 1 Gbps / 4', ['8\n', '4«= 2 Gbps»']],
  ])('in %j', async (text, phrases) => {
    const shown = await hinted(text);
    for (const phrase of phrases) expect(shown).toContain(phrase);
  });

  test('the many needs of a chip show only beside the values that are given', async () => {
    const shown = await hinted(readFileSync('examples/papers/atlas.switch', 'utf8'));
    expect(shown).toContain('clock = 50 MHz«needs 48.42 MHz»');
    expect(shown).not.toContain('ports needed');
  });

  test('there are none while a statement that they depend on cannot be read', async () => {
    expect(await hinted(lab(4, 'crossbar').replace('64 B', '1000 B +'))).not.toContain('«');
  });
});

describe('completion', () => {
  async function accepted(text, label) {
    const { textEdit } = (await client.ask('completion', text)).items.find((item) => item.label === label);
    return edited(text.replace('|', ''), [
      { ...textEdit, newText: textEdit.newText.replace(/\$\{\d+:(.*?)\}/g, '$1') },
    ]);
  }

  test.each([
    ['sw|', 'switch', 'switch Switch {\n\tports = 16\n\trate = 10 Gbps\n\tfabric = output_queued\n}'],
    ['memory M: |', 'stacked_dram', 'memory M: stacked_dram {\n\tvaults = 32\n\tbanks = 2\n\tlatency = 125 ns\n}'],
    [lab(4, 'crossbar', 'gr|'), 'group', 'group Group { from = 0; to = 0 }'],
    [`${lab(4, 'crossbar')}|`, 'experiment', 'experiment Trial on Lab {\n\ttraffic Load: poisson { load = 50% }\n}'],
    [lab(4, 'crossbar') + trial('bern|', 100), 'bernoulli', 'bernoulli { load = 50% }'],
    [lab(4, 'cro| { speedup = 2 }'), 'crossbar', 'fabric = crossbar { speedup = 2 }\n'],
    [lab(4, 'crossbar', 'allow |'), 'few_iterations', 'allow few_iterations "why this is acceptable"'],
  ])('%j and %s give a design that works', async (text, label, expected) => {
    const design = await accepted(text, label);
    expect(design).toContain(expected);
    expect(findings(design).filter(({ malformed }) => malformed)).toEqual([]);
  });

  test('a property asks for its value if that is a word, and a port comes with an index', async () => {
    const { items } = await client.ask('completion', 'switch A { | }');
    const asks = (name) => items.find(({ label }) => label === name).command !== undefined;
    expect([asks('fabric'), asks('ports'), asks('rate')]).toEqual([true, false, false]);
    const network = `${lab(4, 'crossbar')}network Net { node A { switch = Lab }; circuit C { from = A.| } }`;
    expect(await accepted(network, 'ingress')).toContain('from = A.ingress[0] }');
  });

  test('a part in a path comes with its dot, and asks for the next word', async () => {
    const { items } = await client.ask(
      'completion',
      lab(4, 'crossbar') + trial('poisson { load = 1 }', 100, 'expect |'),
    );
    expect(items[0]).toMatchObject({
      textEdit: { newText: 'Lab.' },
      command: { command: 'editor.action.triggerSuggest' },
    });
  });

  test.each([
    ['import "|"', ['base.switch', 'broken.switch', 'parts.switch', 'sites/', 'unrelated.switch']],
    ['import "sites/e|"', ['edge.switch']],
    ['import "nowhere/|"', []],
  ])('%s offers files', async (text, labels) => {
    expect((await client.ask('completion', text)).items.map(({ label }) => label).sort()).toEqual(labels);
  });

  test.each([
    ['switch Lab {\n  ports = (4\n  rate = \n  fabric = crossbar { scheduler = |', 'islip'],
    ['switch Lab {\n  ports = 4 4\n  fabric = crossbar\n}\nexperiment E on Lab {\n  sweep Lab.fabric.|', 'speedup'],
    ['switch Lab {\n  ports = 4\n  fabric = crossbar\n}\nexperiment E on Lab {\n  expect Lab.|\n}', 'throughput'],
    [lab(4, 'crossbar') + trial('poisson { load = }', 100, 'sweep Load.load in\n  expect Lab.|'), 'throughput'],
    [`${lab(4, 'crossbar')}experiment E on Lab {\n  expect Lab.| < 3\n}`, 'delay'],
    [`let Shared = { | }\n${lab(4, 'crossbar', 'egress = Shared')}`, 'buffer'],
    [lab(4, 'crossbar', 'for i in 0..3 { group G[i] { from = i; sla = { | } } }'), 'guarantee'],
    [
      lab(4, 'crossbar') + trial('poisson { load = 1 }', 100, 'sweep Lab.fabric.speedup in [1, 2]\n  set Load.|'),
      'load',
    ],
  ])('the half-typed %j still offers %s', async (text, label) => {
    expect((await client.ask('completion', text)).items.map((item) => item.label)).toContain(label);
  });
});

describe('references and rename', () => {
  const places = (locations) => locations.map(({ uri, range }) => `${uri.split('/').at(-1)}:${range.start.line}`);

  async function renamed(text, newName) {
    const { changes } = await client.ask('rename', text, { newName });
    return edited(text.replace('|', ''), Object.values(changes)[0]);
  }

  test('references reach the importers that are not open, and no name that is only spelt alike', async () => {
    const found = await askIn('parts.switch', 'N', 'references', { context: { includeDeclaration: false } });
    expect(places(found)).toEqual(['parts.switch:3', 'edge.switch:2', 'edge.switch:6', 'edge.switch:11']);
  });

  test('an SLA is renamed in its importer, and the group of the same name is not', async () => {
    const { changes } = await askIn('sites/edge.switch', 'Premium }', 'rename', { newName: 'Top' });
    expect(Object.keys(changes).sort()).toEqual([client.uri('parts.switch'), client.uri('sites/edge.switch')]);
    expect(edited(FILES['sites/edge.switch'], changes[client.uri('sites/edge.switch')])).toBe(
      FILES['sites/edge.switch'].replace('sla = Premium', 'sla = Top').replace('set Premium', 'set Top'),
    );
  });

  test.each([
    [
      'for /* i */ |i in 0..1 { sla S[i] { weight = i + 1 } }\nlet i = 1',
      'for /* i */ X in 0..1 { sla S[X] { weight = X + 1 } }\nlet i = 1',
    ],
    ['sla |S[0]\nfor i in 1..2 { sla S[i] }\nlet A = S[2]', 'sla X[0]\nfor i in 1..2 { sla X[i] }\nlet A = X[2]'],
    ['let |N = 1\nfor i in [] { sla S[i] { weight = N } }', 'let X = 1\nfor i in [] { sla S[i] { weight = X } }'],
    [
      'switch S { group |G { from = 0 } }\nexperiment E on S { expect S.G.rate > G.from }',
      'switch S { group X { from = 0 } }\nexperiment E on S { expect S.X.rate > X.from }',
    ],
  ])('%j is renamed', async (text, expected) => {
    expect(await renamed(text, 'X')).toBe(expected);
  });

  test.each([
    ['let |A = 1', 'for', 'cannot be a name'],
    ['let |A = 1', 'B = 2; let C', 'cannot be a name'],
    ['let |A = 1\nlet B = 2', 'B', 'B is already declared'],
    ['import "parts.switch"\nsla |Mine', 'Spare', 'Spare is already declared'],
    ['let |A = 1\nfor i in 0..1 { sla S[i] { weight = A } }', 'i', 'would mean something else'],
    [`fabric |F: output_queued\n${lab(4, 'crossbar')}`, 'crossbar', 'would mean something else'],
    ['sla A { wei|ght = 1 }', 'X', 'Only the names'],
  ])('in %j the name %s is refused', async (text, name, reason) => {
    await expect(renamed(text, name)).rejects.toThrow(reason);
  });

  test('a use that a syntax error hides is not left behind', async () => {
    await expect(askIn('base.switch', 'Depth', 'rename', { newName: 'X' })).rejects.toThrow(
      'syntax error at broken.switch:2',
    );
  });

  test('the uses in the file light up', async () => {
    const lit = await client.ask('documentHighlight', 'let A = 1\nlet B = |A + A');
    expect(lit.map(({ kind }) => kind)).toEqual([3, 2, 2]);
  });
});

test('the outline nests parts and loops, and outlives a syntax error', async () => {
  const names = (symbols) => symbols.map(({ name, detail, children }) => [`${name} (${detail})`, ...names(children)]);
  const text = `let N = 4\nlet = \n${lab('N', 'crossbar', 'for i in 0..3 { group G[i] }')}${trial('poisson', 100)}`;
  expect(names(await client.ask('documentSymbol', text))).toEqual([
    ['N (4)'],
    ['Lab (switch)', ['for i (in 0..3)', ['G[i] (group)']]],
    ['Trial (experiment on Lab)', ['Load (traffic: poisson)']],
  ]);
});

test('bodies, lists and comments fold', async () => {
  const folds = await client.ask(
    'foldingRange',
    '// a\n// b\nsla A { // {\n  x = [\n1,\n2]\n}\n/* c\n */\nsla B { y = ',
  );
  expect(folds.map(({ startLine, endLine, kind }) => [startLine, endLine, kind])).toEqual([
    [3, 5, undefined],
    [2, 5, undefined],
    [0, 1, 'comment'],
    [7, 8, 'comment'],
  ]);
});

test('words are coloured by what they mean', async () => {
  const text = `let N = log2(4)\n${lab('N', 'crossbar { queues = fifo }', 'egress = { scheduler = fifo }')}${trial('poisson { load = 1 }', 100, 'expect Lab.loss == 0')}`;
  const { data } = await client.ask('semanticTokens/full', text);
  const { tokenTypes } = client.capabilities.semanticTokensProvider.legend;
  const words = [];
  for (let [at, line, start] = [0, 0, 0]; at < data.length; at += 5) {
    [line, start] = [line + data[at], (data[at] > 0 ? 0 : start) + data[at + 1]];
    words.push(`${text.split('\n')[line].slice(start, start + data[at + 2])} ${tokenTypes[data[at + 3]]}`);
  }
  expect(words).toEqual(
    expect.arrayContaining([
      'N variable',
      'log2 macro',
      'Lab class',
      'ports property',
      'fifo enumMember',
      'fifo function',
      'loss event',
    ]),
  );
});

test.each([
  ['let A = 1\r\nsla B{weight=A}  \r\nlet C = 2\r\n', 'let A = 1\r\nsla B { weight = A }\r\nlet C = 2\r\n'],
  ['let A = 1\n\n\n', 'let A = 1\n'],
  ['sla B{weight=(}', 'sla B{weight=(}'],
])('formatting %j', async (text, expected) => {
  expect(edited(text, await client.ask('formatting', text, { options: { tabSize: 8, insertSpaces: false } }))).toBe(
    expected,
  );
});

describe('a finding', () => {
  const FEW = lab(4, 'parallel_memory { memories = 10 }');
  const asked = { range: EVERYWHERE, context: { diagnostics: [] } };

  test('offers its fixes, "Show me" and its explanation', async () => {
    const actions = await client.ask('codeAction', FEW, asked);
    expect(actions.map(({ title }) => title)).toEqual([
      'Use 11 memories',
      'Claim only best effort',
      'Show me: send cells that find no memory',
      'Explain too_few_memories',
    ]);
    expect(actions[2].command.arguments[1]).toBe('Adversary');
    expect(rulesOf(edited(FEW, Object.values(actions[2].edit.changes)[0]))).toEqual(['too_few_memories']);
  });

  test('in another editor links to a page on the disk, and nothing there needs VS Code', async () => {
    const other = new LanguageClient();
    await other.start(folder, { capabilities: {} });
    try {
      const { uri } = (await other.open(FEW)).textDocument;
      await expect.poll(() => other.diagnostics.get(uri), { timeout: 60_000 }).toHaveLength(1);
      expect(readFileSync(new URL(other.diagnostics.get(uri)[0].codeDescription.href), 'utf8')).toMatch(
        /Meaning.*Formula.*3 × ports − 1.*Cure.*Matthews/s,
      );
      expect((await other.ask('codeAction', FEW, asked)).map(({ command }) => command)).toEqual([
        undefined,
        undefined,
        undefined,
      ]);
      expect(JSON.stringify(await other.ask('completion', '|'))).not.toMatch(/\$\{|triggerSuggest/);
      expect(await other.ask('documentSymbol', lab(4, 'crossbar', 'group G { from = 0; to = 0 }'))).toMatchObject([
        { name: 'Lab', location: { range: { start: { line: 0 } } } },
        { name: 'G', containerName: 'Lab' },
      ]);
      expect(await other.ask('definition', 'let A = 1\nlet B = |A')).toMatchObject([{ range: { start: { line: 0 } } }]);
    } finally {
      other.stop();
    }
  });
});

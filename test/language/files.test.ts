import { basename, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { check, diagram, MalformedDesignError, simulate, UsageError } from '../../language/library.js';
import { lab, trial } from '../support/designs.js';
import { folderWith } from '../support/folder.js';

async function found(files, name = 'main.switch') {
  const report = await check(join(folderWith(files), name));
  return report.files.flatMap(({ path, diagnostics }) =>
    diagnostics.map(({ line, rule, message }) => ({ at: `${basename(path)}:${line}`, rule, message })),
  );
}

describe('imports', () => {
  const parts = 'let N = 8\nfabric Bank: parallel_memory { memories = 3 * N - 1 }';

  test('bring in declarations, relative to the importing file', async () => {
    expect(
      await found({
        'main.switch': `import "lib\\my parts.switch"\n${lab('N', 'Bank')}`,
        'lib/my parts.switch': parts,
      }),
    ).toEqual([]);
  });

  test('a finding is placed in the file whose text it is about', async () => {
    expect(
      await found({ 'main.switch': `import "parts.switch"\n${lab(9, 'Bank')}`, 'parts.switch': parts }),
    ).toMatchObject([{ at: 'parts.switch:2', rule: 'too_few_memories' }]);
  });

  test('nothing else is shared: not a neighbour, and not what an import imports', async () => {
    expect(await found({ 'main.switch': 'let M = N', 'parts.switch': parts }, '')).toMatchObject([
      { rule: 'unknown_name' },
    ]);
    const chain = {
      'main.switch': 'import "middle.switch"\nlet M = N',
      'middle.switch': 'import "parts.switch"',
      'parts.switch': parts,
    };
    expect(await found(chain)).toMatchObject([
      { message: '`N` is declared in parts.switch, which this file does not import' },
    ]);
  });

  test.each([
    [
      { 'main.switch': '\nimport "gone.switch"' },
      'main.switch:2',
      'import_failed',
      'cannot import gone.switch: there is no such file',
    ],
    [
      { 'main.switch': 'import "b.switch"', 'b.switch': 'import "main.switch"' },
      'b.switch:1',
      'import_failed',
      'main.switch → b.switch → main.switch',
    ],
    [
      { 'main.switch': 'import "b.switch"\nlet N = 1', 'b.switch': 'let N = 2' },
      'main.switch:1',
      'duplicate_name',
      'both there and on line 2',
    ],
    [
      { 'main.switch': 'import "b.switch"', 'b.switch': '\n\nlet N =' },
      'b.switch:3',
      'syntax_error',
      'expected a value',
    ],
  ])('%j is refused', async (files, at, rule, words) => {
    expect(await found(files)).toEqual([{ at, rule, message: expect.stringContaining(words) }]);
  });

  test('an imported constant can be set, and imported experiments do not run', async () => {
    const folder = folderWith({
      'parts.switch': `${parts}\n${lab('N', 'Bank')}${trial('poisson { load = 1 }', 100)}`,
      'main.switch': 'import "parts.switch"\nexperiment Mine on Lab { set N = 4; expect Bank.memories_needed == 11 }',
    });
    const { experiments } = await simulate(join(folder, 'main.switch'));
    expect(experiments).toMatchObject([{ name: 'Mine', points: [{ expectations: [{ holds: true }] }] }]);
  });
});

describe('files as people save them', () => {
  const text = 'memory Mémoire: stacked_dram { latency = 0.125 µs }\r\n';
  const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');

  test.each([
    ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16', utf16],
    ['big-endian UTF-16', Buffer.from(utf16).swap16()],
    ['Windows-1252', Buffer.from(text, 'latin1')],
  ])('%s', async (_, bytes) => {
    const { files } = await check(folderWith({ 'a.switch': bytes }));
    expect(files[0]).toMatchObject({ diagnostics: [], figures: { 'Mémoire.nominal_rate': { value: 256e6 } } });
  });

  test('a stray byte in UTF-8 is reported where it stands', async () => {
    const { files } = await check(folderWith({ 'a.switch': Buffer.concat([Buffer.from(text), Buffer.from([0xe9])]) }));
    expect(files[0].diagnostics).toMatchObject([
      { line: 2, message: expect.stringContaining('not valid in the encoding') },
    ]);
  });

  test('a binary file is refused', async () => {
    await expect(check(folderWith({ 'a.switch': Buffer.from([0x89, 0x50, 0, 0, 1]) }))).rejects.toThrow(
      'it is not a text file',
    );
  });
});

test('the library refuses to run or draw a malformed design, and says why', async () => {
  for (const action of [simulate, diagram]) {
    await expect(action({ text: 'sla A { weight = 0 }' })).rejects.toBeInstanceOf(MalformedDesignError);
    await expect(action({ text: 'sla A { weight = 0 }' })).rejects.toThrow('design.switch:1:18: error out_of_range');
  }
  await expect(check('no such file.switch')).rejects.toBeInstanceOf(UsageError);
});

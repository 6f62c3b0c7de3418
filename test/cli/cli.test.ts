import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { crosspoint } from '../support/command.js';
import { lab, trial } from '../support/designs.js';
import { folderWith } from '../support/folder.js';

const design = (claim) => `let N = 4\n${lab('N', 'output_queued')}${trial('bernoulli { load = 0.5 }', 2000, claim)}`;

describe('check', () => {
  test('prints findings with their place, numbers and fixes', () => {
    const { status, stdout } = crosspoint(['check', 'examples/faulty']);
    expect(status).toBe(1);
    expect(stdout).toMatch(
      /oversold.switch:16:47: error oversold_egress: port 0 .* \(12.78 Mbps over\)\n.*\n {4}fix: lower Extra to 47.22 Mbps/,
    );
    expect(stdout).toMatch(
      /too-few-memories.switch:3:32: error too_few_memories: .* = 23 memories; with 16 memories it is impossible/,
    );
  });

  test('prints JSON in base units', () => {
    expect(crosspoint(['check', 'examples/faulty/oversold.switch', '--format', 'json']).json()).toMatchObject({
      schema: 1,
      files: [
        {
          diagnostics: [{ rule: 'oversold_egress', severity: 'error', line: 16, column: 47 }],
          figures: { 'Edge.slot': { value: 8e-7, unit: 's' } },
        },
      ],
    });
  });

  test('a warning fails only under --strict', () => {
    expect(
      [[], ['--strict']].map((flags) => crosspoint(['check', 'examples/lookup-memory.switch', ...flags]).status),
    ).toEqual([0, 1]);
  });

  test('--set mends and breaks a design, and applies to the files that have the name', () => {
    expect(
      crosspoint(['check', 'examples/faulty', '--set', 'Bank.memories=23', '--set', 'Extra.sla.guarantee=40 Mbps'])
        .status,
    ).toBe(0);
    const { status, stdout } = crosspoint([
      'check',
      'examples/rate-guarantees.switch',
      '--set',
      'Premium.guarantee=9 Gbps',
    ]);
    expect([status, stdout]).toEqual([
      1,
      expect.stringMatching(/:3:15: error oversold_egress: .* \(with --set Premium.guarantee=9 Gbps\)/),
    ]);
  });
});

describe('simulate', () => {
  test('prints JSON with settings, intervals and expectations', () => {
    const folder = folderWith({ 'a.switch': design('sweep Load.load in [0.2, 0.4]; expect Lab.throughput < 0.3') });
    const result = crosspoint(['simulate', 'a.switch', '--format', 'json', '--set', 'N=8'], folder);
    const [{ path, name, points }] = result.json().experiments;
    expect([result.status, path, name]).toEqual([1, 'a.switch', 'Trial']);
    expect(points).toMatchObject([
      {
        settings: { 'Load.load': 0.2 },
        expectations: [{ line: 12, holds: true }],
        figures: { 'Lab.capacity': { value: 80e9 } },
      },
      { settings: { 'Load.load': 0.4 }, expectations: [{ line: 12, holds: false }] },
    ]);
    const { value, low, high, unit } = points[0].metrics['Lab.delay'];
    expect([low < value, value < high, unit]).toEqual([true, true, 's']);
  });

  test('a design with an error still runs, and an unstable run alone is no failure', () => {
    const { status, stdout, stderr } = crosspoint([
      'simulate',
      'examples/faulty/too-few-memories.switch',
      '--experiment',
      'AsWritten',
    ]);
    expect([status, stderr, stdout]).toEqual([
      0,
      expect.stringContaining('too_few_memories'),
      expect.not.stringContaining('Repaired'),
    ]);
    const unstable = crosspoint(['simulate', '.'], folderWith({ 'a.switch': design('set Load.to = 0') }));
    expect([unstable.status, unstable.stdout]).toEqual([0, expect.stringContaining('(unstable)')]);
  });

  test('a malformed design fails, and the others still run', () => {
    const result = crosspoint(
      ['simulate', '.', '--format', 'json'],
      folderWith({ 'a.switch': 'switch', 'deep/b.switch': design('') }),
    );
    expect([result.status, result.json().experiments.length, result.json().malformed[0].path]).toEqual([
      1,
      1,
      'a.switch',
    ]);
  });
});

test('diagram writes SVG to standard output or to a file', () => {
  const folder = folderWith({ 'a.switch': design(''), 'broken.switch': 'switch' });
  const { status, stdout } = crosspoint(['diagram', 'a.switch'], folder);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^<svg xmlns=/)]);
  crosspoint(['diagram', 'a.switch', '-o', 'a.svg'], folder);
  expect(readFileSync(join(folder, 'a.svg'), 'utf8')).toBe(stdout);
  expect(crosspoint(['diagram', 'broken.switch'], folder)).toMatchObject({ status: 1, stdout: '' });
});

test.each([
  [[], 'Usage'],
  [['chek', 'a.switch'], 'Did you mean check?'],
  [['check'], 'missing required argument'],
  [['check', 'gone.switch'], 'cannot read gone.switch: there is no such file'],
  [['check', 'empty'], 'no .switch file below'],
  [['check', 'a.switch', '--format', 'yaml'], 'Allowed choices'],
  [['check', 'a.switch', '--set', 'N'], 'the form is --set Path=value'],
  [['check', 'a.switch', '--set', 'Lab.prots=4'], 'did you mean `ports`?'],
  [['check', 'a.switch', '--set', 'Lab.rate=4'], 'needs a unit'],
  [['check', 'a.switch', '--set', 'Nobody.x=4'], 'nothing is called `Nobody`'],
  [['simulate', 'a.switch', '--experiment', 'Nope'], 'the choices are Trial'],
  [['diagram', 'a.switch', '-o', 'gone/a.svg'], 'cannot write gone/a.svg'],
  [['diagram', 'a.switch', '-o', 'a.switch'], 'overwritten'],
])('%j is wrong usage', (words, message) => {
  const { status, stdout, stderr } = crosspoint(words, folderWith({ 'a.switch': design(''), 'empty/readme.txt': '' }));
  expect([status, stdout, stderr]).toEqual([2, '', expect.stringContaining(message)]);
});

import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { findings, lab, rulesOf } from '../support/designs.js';

test.each([
  ['switch A {\n  ports = 4\n', 1, 'this `{` is never closed'],
  ['switch A {\n  ingress = { buffer = 1 MB\n  ports = 4\n}\n', 2, 'this `{` is never closed'],
  ['sla A { }\n}', 2, 'this `}` closes nothing'],
  ['sla A { guarantee: 1 Gbps }', 1, 'a property is written `guarantee = …`'],
  ['sla A { weight = 1, guarantee = 1 Gbps }', 1, 'separated by `;` or a line break'],
  ['sla A { weight = 1 guarantee = 1 Gbps }', 1, 'need a `;` between them'],
  ['let N = 1,000', 1, 'a number has no comma'],
  ['let N = .5', 1, 'write 0.5'],
  ['let N = 5.', 1, 'a decimal point needs a digit'],
  ['let M = 4\nlet N = M % 2', 2, 'write mod(a, b)'],
  ['let M = 4\nlet N = M cells', 2, 'write `* 1 cells`'],
  ['let N = (1 + 2\nlet M = 3', 1, 'expected `)` after `2`, but found the end of the line'],
  ['let N = 1 +\nlet M = 3', 1, 'expected a value after `+`'],
  ['const N = 16', 1, 'a constant as `let N = …`'],
  ['experiment E on S { sweep Load.load = [0.5, 0.9] }', 1, 'the form is `sweep'],
  ['for i = 0..3 { }', 1, 'the form is `for'],
  ['let step = 1', 1, '`step` is a word of the language'],
  ["import 'parts.switch'", 1, 'straight double quotes'],
  ['import "parts.switch', 1, 'this text is not closed'],
  ['# comment', 1, 'comments start with `//`'],
  ["let N = 1\n/* one line,\nand what isn't closed 😀", 2, 'this comment is not closed'],
  ['let N = 1\n/* never closed\nfoo bar baz', 2, 'this comment is not closed'],
  ['let N\u200b = 1', 1, 'the invisible character U+200B'],
  ['experiment E { }', 1, 'the form is `experiment Name on Part { … }`'],
  ['experimnt E on A { }', 1, 'did you mean `experiment`?'],
  ['experiment E on A {\n  expect A.delay = 1 ms\n}', 2, 'compares with `==`'],
  ['experiment E on A {\n  minimize A.ports in 1..4\n}', 2, '`minimize` is reserved'],
  ['fabric Core crossbar { }', 1, 'declared as `fabric Core: kind { … }`'],
  ['switch A {\n  ingress { buffer = 1 MB }\n}', 2, '`ingress = { … }`'],
  [`let N = ${'('.repeat(5000)}1`, 1, 'nest beyond the limit of 64'],
])('%j has one plain message', (text, line, words) => {
  expect(findings(text)).toMatchObject([{ rule: 'syntax_error', line, message: expect.stringContaining(words) }]);
});

test('each faulty statement has its own message, and none follows from them', () => {
  expect(findings('let A = 1 +* 2\nlet B = A\nlet C = [1 2]\n').map(({ line }) => line)).toEqual([1, 3]);
});

test('a missing value does not swallow the next line', () => {
  expect(findings('sla A {\n  guarantee =\n  weight = 2\n}')).toMatchObject([
    { line: 2, message: 'guarantee needs a value' },
  ]);
});

test.each([
  'let A = 1 +\n  2\nlet B = 1\n  + 2',
  'let A = [\n  1,\n  2,\n]',
  'let A =\n  3',
  'sla A\n{\n  weight = 2;;\n\n}',
  'let A = 1 // one\r\nlet B = 2 /* two */\r\n',
  'let Größe = 1\u00a0\u03bcs; let \u00b5 = 1 \u00b5s',
  'let ms = 1; let crossbar = 2; let min = min(ms, crossbar); let switch = 4; let within2 = 5',
  '',
])('%j is accepted', (text) => {
  expect(rulesOf(text)).toEqual([]);
});

test('a number does not take a unit from the next line', () => {
  expect(rulesOf(lab(4, 'crossbar'))).toEqual([]);
  expect(rulesOf('let A = 10\nGbps')).toEqual(['unknown_role']);
});

test('no damage to a design makes the checker throw', () => {
  const designs = ['lookup-memory', 'rate-guarantees', 'schedulers', 'faulty/oversold'].map((name) =>
    readFileSync(`examples/${name}.switch`, 'utf8'),
  );
  const scraps = [
    '',
    '{',
    '}',
    '[',
    ']',
    '(',
    '.',
    '..',
    '=',
    '\n',
    ';',
    '0',
    '-1',
    '1e308',
    'Edge',
    'hsa',
    'constructor',
    '"',
    ' in ',
    '%',
    '[]',
    '{}',
  ];
  const damage = fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom(...scraps));
  fc.assert(
    fc.property(fc.constantFrom(...designs), fc.array(damage, { minLength: 1, maxLength: 3 }), (design, damages) => {
      const tokens = design.split(/(?<=\W)|(?=\W)/);
      for (const [at, length, scrap] of damages) tokens.splice(at % tokens.length, length, scrap);
      for (const { line, message } of findings(tokens.join(''))) {
        expect(line).toBeGreaterThan(0);
        expect(message).not.toMatch(/undefined|NaN|\[object|Expecting/);
      }
    }),
    { numRuns: Number(process.env.CROSSPOINT_FUZZ ?? 300) },
  );
});

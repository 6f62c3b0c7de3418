import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatFile } from '../../language/format/format.js';
import { strictServices } from '../../language/syntax/services.js';
import { SourceFile } from '../../language/syntax/source-file.js';
import { analysisOf } from '../support/designs.js';
import { generatedSwitches } from '../support/generated.js';

const format = (text) => formatFile(new SourceFile('a', text));
const tokenize = (text) => strictServices().parser.Lexer.tokenize(text);

test.each([
  ['', ''],
  ['\n\n let  N=-2*( 1+-x [ 0 ] )^2 - min (1,2)', 'let N = -2 * (1 + -x[0]) ^ 2 - min(1, 2)\n'],
  ['fabric F : crossbar{speedup=2;;queues=voq;}', 'fabric F: crossbar { speedup = 2; queues = voq }\n'],
  ['let L=[10Gbps,90 %,1e3ns, 0 .. 7 step 2,1 Gb/s]', 'let L = [10 Gbps, 90%, 1e3 ns, 0..7 step 2, 1 Gb/s]\n'],
  ['sla A\n{\n\n\tweight = 1;\n\n\n\nceiling = 2 bps }', 'sla A {\n  weight = 1\n\n  ceiling = 2 bps\n}\n'],
  ['sla A {\n}\nsla B { }', 'sla A {}\nsla B {}\n'],
  ['switch S { egress = { buffer = 1 MB\n} }', 'switch S {\n  egress = {\n    buffer = 1 MB\n  }\n}\n'],
  ['let X = 1 +\n2\n* 3\nlet L = [\n1,\n      [2, 3],\n]', 'let X = 1 +\n  2\n  * 3\nlet L = [\n  1,\n  [2, 3],\n]\n'],
  ['sla A {   // head  \nweight = 1;// why\n// last\n}', 'sla A { // head\n  weight = 1 // why\n  // last\n}\n'],
  ['sla A // joined?\n{ weight = 1 }', 'sla A // joined?\n  { weight = 1 }\n'],
  ['sla A {\n/**\n* One.\n      */\nweight = /*a*/1\n}', 'sla A {\n  /**\n   * One.\n   */\n  weight = /*a*/ 1\n}\n'],
  ['  /* a -> b\n       |  */', '/* a -> b\n       |  */\n'],
  ['sla A{\r\nweight=1}', 'sla A {\r\n  weight = 1\r\n}\r\n'],
  ['sla A { weight = ;\nceiling }', 'sla A {\n  weight =;\n  ceiling\n}\n'],
])('%j is laid out', (text, expected) => {
  expect(format(text)).toBe(expected);
});

const examples = readdirSync('examples', { recursive: true }).filter((name) => name.endsWith('.switch'));
const exampleText = (name) => readFileSync(`examples/${name}`, 'utf8');

test('the templates are formatted', () => {
  for (const text of examples.filter((name) => name.startsWith('templates')).map(exampleText))
    expect(format(text)).toBe(text);
});

const FILLERS = [' ', '   ', '\t', '\n', '\n\n\n', ' // note { ; \n', '/* a */', '/**\n * b\n */', '/* c\n d */', ';'];

/** The design with spaces, line breaks, comments and semicolons strewn between its tokens, wherever it still parses. */
function strew(text, insertions) {
  let file = new SourceFile('a', text);
  for (const [at, filler] of insertions) {
    const { tokens } = tokenize(file.text);
    const offset = tokens[at % tokens.length].startOffset;
    const next = new SourceFile('a', file.text.slice(0, offset) + filler + file.text.slice(offset), file);
    if (next.problems.length === 0) file = next;
  }
  return file.text;
}

const comments = (text) => tokenize(text).hidden.map(({ image }) => image.replace(/\s+/g, ' ').trim());

/** All that a run gets, but for where it was written. */
function meaning(text) {
  const { design, diagnostics } = analysisOf(text);
  const values = JSON.stringify(design, (key, value) =>
    ['line', 'text'].includes(key) || (key === 'value' && typeof value === 'string') ? undefined : value,
  );
  return [values, diagnostics.map(({ rule }) => rule)];
}

test('formatting keeps the meaning, every comment and the line endings, and a second pass changes nothing', () => {
  const designs = fc.oneof(
    generatedSwitches,
    fc.constantFrom('rate-guarantees.switch', 'faulty/oversold.switch', 'schedulers.switch').map(exampleText),
  );
  const insertions = fc.array(fc.tuple(fc.nat(9999), fc.constantFrom(...FILLERS)), { minLength: 10, maxLength: 30 });
  fc.assert(
    fc.property(designs, insertions, fc.constantFrom('\n', '\r\n', '\r'), (design, strewn, ending) => {
      const text = strew(design, strewn).replaceAll('\n', ending);
      const formatted = format(text);
      expect(format(formatted)).toBe(formatted);
      expect(comments(formatted)).toEqual(comments(text));
      expect(meaning(formatted)).toEqual(meaning(text));
      expect(new Set(formatted.match(/\r\n|\n|\r/g))).toEqual(new Set([ending]));
    }),
    { numRuns: Number(process.env.CROSSPOINT_FUZZ ?? 40) },
  );
});

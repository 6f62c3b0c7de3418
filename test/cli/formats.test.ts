import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import Ajv from 'ajv-draft-04';
import addFormats from 'ajv-formats';
import fc from 'fast-check';
import { SaxesParser } from 'saxes';
import { describe, expect, test } from 'vitest';
import { designFindings, failedExpectations, findingsCsv } from '../../language/ci/findings.js';
import { githubAnnotations } from '../../language/ci/github.js';
import { inert, inertJson, printable } from '../../language/ci/inert.js';
import { junitXml } from '../../language/ci/junit-xml.js';
import { checkSuites, experimentSuites, malformedSuites } from '../../language/ci/junit.js';
import { sourceRoot } from '../../language/ci/paths.js';
import { sarifLog } from '../../language/ci/sarif.js';
import { explainedRules } from '../../language/explain/articles.js';
import { check, simulate } from '../../language/library.js';
import { lab, trial } from '../support/designs.js';

const root = process.cwd();
const oversold = lab(
  2,
  'output_queued',
  'egress = { scheduler = wfq }\n/* 🚦 */ group Zürich { from = 0; to = 1; sla = { guarantee = 11 Gbps } }',
);
const finding = (more) => ({ path: 'a.switch', line: 1, rule: 'syntax_error', severity: 'error', fixes: [], ...more });
const experiments = async (claims) =>
  (await simulate({ path: 'a.switch', text: lab(2, 'output_queued') + trial('bernoulli { load = 0.5 }', 200, claims) }))
    .experiments;

const awkward = fc.string({
  unit: fc.constantFrom(
    ...'a \t\r\n:,%<>&"\'[]#\u0000\u001b\u0085\u009b\u00a0\u200b\u2028\u202e\uffff\ud800µ🚦',
    '::',
    '##[',
    '%0A',
  ),
});
const commandsIn = (text) => text.split(/\r\n|\n|\r/).filter((line) => /^[\s\u200b]*::|##\w*\[/.test(line));

describe('SARIF', () => {
  const folder = dirname(createRequire(import.meta.url).resolve('@microsoft/jest-sarif'));
  const schema = JSON.parse(readFileSync(join(folder, 'schemas/sarif-2.1.0-rtm.5.json'), 'utf8'));
  const ajv = addFormats(new Ajv({ strict: false, unicodeRegExp: false, inlineRefs: false, code: { optimize: 0 } }));
  const validate = ajv.compile(schema);

  function validRun(findings, from = root) {
    const log = JSON.parse(inertJson(sarifLog(findings, from)));
    validate(log);
    expect(validate.errors).toBeNull();
    return log.runs[0];
  }

  test('is valid with no findings and with every rule, and the schema can refuse', () => {
    expect(validRun([]).results).toEqual([]);
    const ids = explainedRules().map(({ id }) => id);
    const { results, tool } = validRun(ids.map((rule) => finding({ rule, message: 'x' })));
    expect(results.map(({ ruleIndex }) => tool.driver.rules[ruleIndex].id)).toEqual(ids);
    expect(validate(sarifLog([finding({ message: 'x', line: 0 })], root))).toBe(false);
  });

  test('has the help of the rule, a region, and a fix that mends the design', async () => {
    const { results, tool } = validRun(designFindings(await check({ text: oversold })));
    const index = results.findIndex(({ ruleId }) => ruleId === 'oversold_egress');
    const { locations, fixes, ruleIndex } = results[index];
    expect(tool.driver.rules[ruleIndex].help.markdown).toContain('## Cure');
    const lines = oversold.split('\n');
    const { startLine, startColumn, endColumn } = locations[0].physicalLocation.region;
    expect(lines[startLine - 1].slice(startColumn - 1, endColumn - 1)).toBe('guarantee = 11 Gbps');
    const [{ deletedRegion: gone, insertedContent }] = fixes[0].artifactChanges[0].replacements;
    const line = lines[gone.startLine - 1];
    lines[gone.startLine - 1] =
      line.slice(0, gone.startColumn - 1) + insertedContent.text + line.slice(gone.endColumn - 1);
    expect(designFindings(await check({ text: lines.join('\n') }))).toEqual([]);
  });

  test.each([
    ['my designs/é#1?.switch', 'my%20designs/%C3%A9%231%3F.switch'],
    ['a:b.switch', 'a%3Ab.switch'],
    [join(root, 'deep/a.switch'), 'deep/a.switch'],
    ['..dots.switch', '..dots.switch'],
    ['../outside.switch', expect.stringMatching(/^file:\/\/\//)],
  ])('the URI of %s leads back to it', (path, expected) => {
    const { results, originalUriBaseIds } = validRun([finding({ path, message: 'x' })]);
    const { uri, uriBaseId } = results[0].locations[0].physicalLocation.artifactLocation;
    expect(uri).toEqual(expected);
    expect(fileURLToPath(new URL(uri, originalUriBaseIds[uriBaseId]?.uri))).toBe(join(root, path.replace(root, '')));
  });

  test('a message holds no placeholder and no link', () => {
    const texts = ['Tier[3] {0}', '[here](1)'].map(
      (message) => validRun([finding({ message })]).results[0].message.text,
    );
    expect(texts).toEqual(['Tier[3] {{0}}', '\\[here\\](1)']);
  });

  test('a failed expectation is a result on its line', async () => {
    const failed = failedExpectations(await experiments('expect Lab.loss == 0\nexpect Lab.throughput > 90%'));
    expect(validRun(failed).results).toMatchObject([
      { ruleId: 'expectation_failed', locations: [{ physicalLocation: { region: { startLine: 12 } } }] },
    ]);
  });
});

describe('GitHub annotations', () => {
  test('have columns only within one line', () => {
    const at = (endLine) => finding({ column: 3, endLine, endColumn: 5, message: '5%', detail: 'more' });
    expect(githubAnnotations([at(1), at(2)], root)).toBe(
      '::error file=a.switch,line=1,endLine=1,col=3,endColumn=5,title=syntax_error::5%25%0Amore\n' +
        '::error file=a.switch,line=1,endLine=2,title=syntax_error::5%25%0Amore\n',
    );
  });

  test('count paths from the workspace, if the command runs inside it', () => {
    expect([dirname(root), join(root, 'docs'), ''].map(sourceRoot)).toEqual([dirname(root), root, root]);
  });

  test('any name and message make one command, which reads back as they were', () => {
    fc.assert(
      fc.property(awkward, awkward, (name, message) => {
        const text = githubAnnotations([finding({ path: `x${name}`, message })], root);
        const [, file, data] = /^::error file=([^,:\r\n]*),line=1,title=syntax_error::([^\r\n]*)\n$/.exec(text);
        expect([file, data].map(decodeURIComponent)).toEqual([printable(`x${name}`), printable(message)]);
      }),
    );
  });
});

describe('JUnit', () => {
  /** Read by a parser that refuses all that is not well formed. */
  function elementsOf(suites) {
    const elements = [];
    const parser = new SaxesParser();
    parser.on('opentag', ({ name, attributes }) => elements.push({ tag: name, ...attributes }));
    parser.write(junitXml('crosspoint', suites)).close();
    return elements;
  }

  test('a warning fails only when strict, a clean file passes, and no name repeats', () => {
    const warning = finding({ severity: 'warning', rule: 'odd', message: 'x' });
    const files = [
      { path: 'a.switch', diagnostics: [warning, warning] },
      { path: 'b.switch', diagnostics: [] },
    ];
    const [lenient, strict] = [false, true].map((flag) => elementsOf(checkSuites(files, flag)));
    expect([lenient[0], strict[0]]).toMatchObject([{ tests: '3', failures: '0' }, { failures: '2' }]);
    const names = strict.filter(({ tag }) => tag === 'testcase').map(({ name }) => name);
    expect(names).toEqual(['odd', 'odd (2)', 'no findings']);
  });

  test('each expect is a case, and a malformed design fails', async () => {
    const ran = await experiments('expect Lab.loss == 0\nexpect Lab.throughput > 90%');
    const suites = [...malformedSuites((await check({ text: 'switch' })).files), ...experimentSuites(ran, [1])];
    expect(elementsOf(suites).filter(({ tag }) => /suites|case|failure/.test(tag))).toMatchObject([
      { tests: '3', failures: '2' },
      { name: 'syntax_error' },
      { tag: 'failure' },
      { name: 'expect Lab.loss == 0', classname: 'a.switch: Trial', line: '11' },
      { name: 'expect Lab.throughput > 90%' },
      { tag: 'failure', type: 'expectation_failed' },
    ]);
  });

  test('any name and message stay text', () => {
    fc.assert(
      fc.property(awkward, awkward, (path, message) => {
        const suites = checkSuites([{ path, diagnostics: [finding({ message })] }]);
        const [, suite, , failure, ...others] = elementsOf(suites);
        const expected = [path, message].map((text) => printable(text).replaceAll('\r\n', '\n'));
        expect([suite.name, failure.message, ...others]).toEqual(expected);
        expect(commandsIn(junitXml('crosspoint', suites))).toEqual([]);
      }),
    );
  });
});

test('CSV of findings holds no formula', () => {
  expect(findingsCsv([finding({ path: '=cmd.switch', column: 2, message: '@a, "b"' })]).split('\r\n')[1]).toBe(
    `'=cmd.switch,1,2,error,syntax_error,"'@a, ""b""",,`,
  );
});

test('plain text and JSON hold no control character and no command, and JSON loses nothing', () => {
  fc.assert(
    fc.property(awkward, (text) => {
      expect(commandsIn(inert(text) + inertJson(text).replace(/^/, '\n'))).toEqual([]);
      expect(inert(text).replace(/\r?\n|\t/g, '')).not.toMatch(/[\p{Cc}\u202e\u2028]/u);
      expect(inertJson(text)).toMatch(/^[ -~]*\n$/);
      expect(JSON.parse(inertJson(text))).toBe(text);
    }),
    { numRuns: 500 },
  );
  expect(inert('a::b # [µ]\r\n')).toBe('a::b # [µ]\r\n');
});

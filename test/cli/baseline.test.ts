import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { baselineFindings } from '../../language/ci/findings.js';
import { inertJson } from '../../language/ci/inert.js';
import { experimentSuites } from '../../language/ci/junit.js';
import { readBaseline } from '../../language/files/read-baseline.js';
import { simulate, UsageError } from '../../language/library.js';
import { baselineText } from '../../simulator/report/baseline-text.js';
import { compareWithBaseline, pairExperiments } from '../../simulator/report/baseline.js';
import { lab, trial } from '../support/designs.js';
import { folderWith } from '../support/folder.js';

const results = (more = '', fabric = 'crossbar') =>
  simulate({ path: 'a.switch', text: lab(4, fabric) + trial('bernoulli { load = 0.5 }', 2000, more) });
const against = (before, after) => compareWithBaseline(after.experiments, { ...before, path: 'base.json' });
const plain = await results();

function withMetric(metric) {
  const [experiment] = plain.experiments;
  const metrics = { 'Lab.delay': { unit: 's', ...metric } };
  return { experiments: [{ ...experiment, points: [{ ...experiment.points[0], metrics }] }] };
}

describe('a metric', () => {
  const span = (low, high, more) => ({ value: (low + high) / 2, low, high, ...more });
  const nothing = { value: null, low: null, high: null };

  test.each([
    ['intervals that touch', span(1, 2), span(2, 3), 'same'],
    ['intervals just apart', span(1, 2), span(2.0001, 3), 'moved'],
    ['a value outside only the narrower interval', span(1, 5), span(4.5, 4.6), 'same'],
    ['an exact value, rounded otherwise', span(0.3, 0.3), span(0.1 + 0.2, 0.1 + 0.2), 'same'],
    ['an exact value, changed', span(1, 1), span(1.00001, 1.00001), 'moved'],
    ['a peak', span(1, 1, { interval: false }), span(2, 2, { interval: false }), 'unjudged'],
    [
      'a delay that is settled in neither run',
      span(1, 2, { settled: false }),
      span(5, 6, { settled: false }),
      'unjudged',
    ],
    ['a delay that is settled in one run', span(1, 2), span(5, 6, { settled: false }), 'moved'],
    ['nothing to measure in one run', nothing, span(1, 2), 'moved'],
    ['nothing to measure in either', nothing, nothing, 'same'],
    ['another unit', span(1, 2), span(1, 2, { unit: 'cells' }), 'moved'],
  ])('%s', (_, first, second, verdict) => {
    for (const pair of [
      [first, second],
      [second, first],
    ]) {
      const { holds, experiments } = against(...pair.map(withMetric));
      const [{ moved, unjudged }] = experiments;
      expect([holds, moved.length, unjudged.length]).toEqual([
        verdict !== 'moved',
        +(verdict === 'moved'),
        +(verdict === 'unjudged'),
      ]);
    }
  });

  test('is shown with the digits that tell its two values apart', () => {
    expect(baselineText(against(withMetric(span(1, 1)), withMetric(span(1.00001, 1.00001))))).toContain(
      '✗ Lab.delay moved from 1 s to 1.00001 s (+0.001%)',
    );
  });
});

test('the same design holds, and another load is named in every format', async () => {
  expect(against(plain, await results())).toMatchObject({ holds: true, experiments: [{ unjudged: [], notes: [] }] });
  const heavier = await results('set Load.load = 0.7');
  const comparison = against(plain, heavier);
  const moved = expect.stringMatching(/Lab.throughput moved from [45]\d.* to [67]\d/);
  expect([comparison.holds, baselineText(comparison)]).toEqual([false, moved]);
  expect(baselineFindings(comparison)[0]).toMatchObject({ rule: 'metric_moved', line: 8, detail: moved });
  expect(experimentSuites(heavier.experiments, [0], comparison)[0].cases).toMatchObject([
    { name: 'baseline', fault: { element: 'failure' }, text: moved },
  ]);
});

test('other seeds seldom fail, although their peaks differ', async () => {
  const runs = await Promise.all(Array.from({ length: 12 }, (_, seed) => results(`seed = ${seed + 1}`)));
  const comparisons = runs.flatMap((run, index) => runs.slice(0, index).map((other) => against(other, run)));
  // Each of 20 values is parted by chance once in 180 times.
  expect(comparisons.filter(({ holds }) => !holds).length / comparisons.length).toBeLessThan(20 / 180);
  const unjudged = comparisons.flatMap(({ experiments }) => experiments[0].unjudged.map(({ metric }) => metric));
  expect(unjudged).toContain('Lab.ingress.peak');
});

test('points are paired by value, and what only one run has is listed', async () => {
  const before = await results('sweep Load.load in [0.2, 0.3]; sweep Lab.rate in [1 Gbps]');
  const after = await results('sweep Lab.rate in [1000 Mbps]; sweep Load.load in [30%, 0.4]');
  after.experiments[0].points[0].metrics['Lab.novel'] = after.experiments[0].points[0].metrics['Lab.loss'];
  delete after.experiments[0].points[0].metrics['Lab.loss'];
  const { holds, experiments } = against(before, after);
  expect([holds, ...experiments[0].notes]).toEqual([
    true,
    expect.stringMatching(/^points that the baseline lacks: .*Load.load = 0.4/),
    expect.stringMatching(/^points that only the baseline has: .*Load.load = 0.2/),
    'metrics that the baseline lacks: Lab.novel',
    'metrics that only the baseline has: Lab.loss',
  ]);
  const unrelated = against(before, plain);
  expect([unrelated.holds, baselineFindings(unrelated)]).toMatchObject([false, [{ severity: 'error' }]]);
});

test.each([
  [
    ['a/x', 'b/x'],
    ['C:\\work\\b\\x', 'C:\\work\\a\\x'],
    ['C:\\work\\a\\x', 'C:\\work\\b\\x'],
  ],
  [
    ['x', 'a/x'],
    ['a/x', 'x'],
    ['x', 'a/x'],
  ],
  [['a/x', 'new/x'], ['a/x'], ['a/x', undefined]],
  [['renamed'], ['x'], ['x']],
  [['x'], ['a/x', 'b/x'], [undefined]],
])('experiments of one name in %j pair with those in %j', (ours, theirs, expected) => {
  const [experiments, saved] = [ours, theirs].map((paths) => paths.map((path) => ({ path, name: 'Flood' })));
  const pairs = pairExperiments(experiments, saved);
  expect(experiments.map((experiment) => pairs.get(experiment)?.path)).toEqual(expected);
});

describe('the file', () => {
  const json = inertJson(plain);
  const read = (contents) => readBaseline(join(folderWith({ 'base.json': contents }), 'base.json'));
  const windows = `\ufeff${json.replaceAll('\n', '\r\n')}`;

  test.each([
    ['UTF-8 with a mark', windows],
    ['UTF-16, as PowerShell saves it', Buffer.from(windows, 'utf16le')],
    ['more than a design may hold', json + ' '.repeat(17 * 2 ** 20)],
  ])('may be %s', (_, contents) => {
    expect(read(contents).experiments[0].points[0].metrics).toEqual(plain.experiments[0].points[0].metrics);
  });

  test.each([
    ['it is empty', ''],
    ['it does not begin with {', 'file,experiment,point\r\n'],
    ['it is cut short at line 20', json.split('\n').slice(0, 20).join('\n')],
    ['it is not valid JSON from line 2 on', '{\n"a": 1 2}'],
    ['it is not valid JSON from line 4 on', '{\n"schema": 1,\n"experiments": [\n<<<<<<< HEAD\n] }'],
    ['it holds the findings of check', '{ "schema": 1, "files": [] }'],
    ['it has no "experiments"', '{ "name": "package" }'],
    ['its "schema" is 2', '{ "schema": 2, "experiments": [] }'],
    ['experiments[0] is not an object', '{ "schema": 1, "experiments": [null] }'],
    [
      'points[0].metrics["Lab.delay"].low is not a number',
      inertJson({ schema: 1, ...withMetric({ value: 1, low: '0' }) }),
    ],
  ])('is refused where %s', (cause, contents) => {
    expect(() => read(contents)).toThrow(cause);
  });

  test('is refused wherever it is cut', () => {
    for (let length = 1; length < json.length - 1; length += Math.ceil(json.length / 40))
      expect(() => read(json.slice(0, length))).toThrow(
        expect.objectContaining({ constructor: UsageError, message: expect.stringContaining('cut short') }),
      );
  });
});

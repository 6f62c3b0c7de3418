import { describe, expect, test } from 'vitest';
import { instantiate } from '../../../../simulator/catalogue.js';
import { Random } from '../../../../simulator/core/random.js';
import { Source } from '../../../../simulator/parts/traffic/source.js';
import { analysisOf, expectBoundary, expectNear, expectWithin, lab, point, trial } from '../../../support/designs.js';

const on = (traffic, more = '') => lab(8, 'output_queued', more) + trial(traffic, 100_000);

/** The times and targets of the first cells of ingress 2. */
function sample(traffic, count = 200_000) {
  const [{ subject, experiment }] = analysisOf(on(traffic)).design.experiments[0].points;
  const { model } = instantiate(experiment, instantiate(subject)).members[0];
  const timing = { load: model.load(1e10, 512), slotted: true, ticksPerItem: 1, tick: 51.2e-9 };
  const source = new Source(model, new Random(1), timing, model.pattern.spread(2, 8));
  return Array.from({ length: count }, () => ({ time: source.due, target: source.emit() }));
}

const gapsOf = (cells) => cells.slice(1).map((cell, index) => cell.time - cells[index].time);
const mean = (values) => values.reduce((left, right) => left + right, 0) / values.length;
const variance = (values) => mean(values.map((value) => value ** 2)) - mean(values) ** 2;

test.each(['bernoulli', 'bursty', 'constant', 'poisson'])('%s offers its load, or its rate', async (kind) => {
  expectWithin((await point(on(`${kind} { load = 0.7 }`))).value('Lab.offered'), 0.7, 0.01);
  expectWithin((await point(on(`${kind} { rate = 2 Gbps }`))).value('Lab.offered'), 0.2, 0.03);
  expect((await point(on(`${kind} { load = 0 }`))).value('Lab.offered')).toBe(0);
});

test.each([
  ['bernoulli { load = 0.8 }', 0.2 / 0.64],
  ['bernoulli { load = 0.1 }', 0.9 / 0.01],
  ['poisson { load = 0.5 }', 4],
])('the gaps of %s have the variance of their law', (traffic, expected) => {
  expectWithin(variance(gapsOf(sample(traffic))), expected, 0.03);
});

test('constant traffic is evenly spaced', () => {
  for (const gap of gapsOf(sample('constant { load = 0.3 }', 200))) expect(gap).toBeCloseTo(1 / 0.3, 9);
});

test('at load 1 bursts follow each other without a gap, each to one target', () => {
  const cells = sample('bursty { load = 1; burst = 10 }');
  expect(new Set(gapsOf(cells))).toEqual(new Set([1]));
  // One new burst in eight draws the target of the last.
  const changes = cells.filter((cell, index) => index > 0 && cell.target !== cells[index - 1].target).length;
  expectWithin(cells.length / changes, (10 * 8) / 7, 0.02);
});

test.each([
  ['uniform', [1, 1, 1, 1, 1, 1, 1, 1]],
  ['diagonal', [0, 0, 2, 1, 0, 0, 0, 0]],
  ['log_diagonal', [2, 1, 128, 64, 32, 16, 8, 4]],
  ['permutation { shift = 7 }', [0, 1, 0, 0, 0, 0, 0, 0]],
  ['unbalanced', [4, 4, 4, 4, 1, 1, 1, 1]],
  ['hotspot { port = 5; share = 30% }', [1, 1, 1, 1, 1, 3, 1, 1]],
])('the pattern %s spreads the cells of ingress 2 as %j', (pattern, weights) => {
  const cells = sample(`bernoulli { load = 1; pattern = ${pattern} }`, 100_000);
  weights.forEach((weight, port) => {
    const share = cells.filter(({ target }) => target === port).length / cells.length;
    expectNear(share, weight / (mean(weights) * 8), weight === 0 ? 0 : 0.005);
  });
});

test('start and stop bound a source', async () => {
  const { run } = await point(on('constant { from = 0; load = 1; start = 100 slots; stop = 51.2 us }'));
  expect(run.account).toEqual({ offered: 900, delivered: 900, dropped: 0, inFlight: 0 });
});

describe('rules', () => {
  const memory = (traffic) => `memory M: stacked_dram\nexperiment E on M { traffic T: ${traffic} }`;
  const group = 'group G { from = 0; to = 1 }';

  test('load_or_rate', () => {
    expectBoundary('load_or_rate', on('poisson { load = 1 }'), on('poisson'));
    expectBoundary('load_or_rate', on('poisson { rate = 1 Gbps }'), on('poisson { load = 1; rate = 1 Gbps }'));
  });

  test('load_above_one', () => {
    expectBoundary('load_above_one', on('bernoulli { load = 1 }'), on('bernoulli { load = 1.01 }'));
    expectBoundary('load_above_one', on('constant { rate = 11 Gbps }'), on('bursty { rate = 11 Gbps }'));
  });

  test.each([
    [on('poisson { load = 1; group = G }', group), on('poisson { load = 1; group = G; pattern = diagonal }', group)],
    [on('poisson { load = 1; group = G; from = 0 }', group), on('poisson { load = 1; group = G; from = 1 }', group)],
    [on('poisson { load = 1; start = 1 us; stop = 2 us }'), on('poisson { load = 1; start = 1 us; stop = 1 us }')],
    [memory('bursty { load = 1; off_ratio = 1 }'), on('bursty { load = 1; off_ratio = 1 }')],
    [memory('poisson { load = 1 }'), memory('poisson { load = 1; from = 0 }')],
    [memory('poisson { load = 1; stop = 1 ms }'), memory('poisson { load = 1; stop = 9 slots }')],
    [memory('poisson { load = 1 }'), memory('bernoulli { load = 1 }')],
  ])('traffic_misfit %#', (passing, failing) => {
    expectBoundary('traffic_misfit', passing, failing);
  });
});

import { expect, test } from 'vitest';
import { MersenneTwister } from '../../../../simulator/core/mersenne-twister.js';
import { expectBoundary, expectWithin, finding, lab, point, trial } from '../../../support/designs.js';

const on = (memory, traffic, more = '') =>
  `memory M: ${memory}\nexperiment E on M { traffic T: ${traffic}; run = 200 us; ${more} }`;
const IDEAL = 'dram { miss_penalty = 0 cycles }';

test.each([IDEAL, 'sram', 'stacked_dram', 'qos_dram'])('a retrying source loses nothing on %s', async (memory) => {
  const { value, run } = await point(on(memory, 'retrying { load = 3 }', 'warmup = 0%').replace('200 us', '20 us'));
  expect(value('M.loss')).toBe(0);
  expect(run.account.dropped).toBe(0);
  expect(run.account.delivered).toBeGreaterThan(100);
});

test('without a load it keeps a memory busy, and with one it offers no more than that', async () => {
  expectWithin((await point(on(IDEAL, 'retrying { writes = 0.5 }'))).value('M.request_rate'), 12.5e6, 0.002);
  expectWithin((await point(on(IDEAL, 'retrying { load = 0.4 }'))).value('M.request_rate'), 5e6, 0.002);
});

test('it takes a turn in each cycle from start to stop', async () => {
  const { run } = await point(on(IDEAL, 'retrying { start = 10 cycles; stop = 40 cycles }'));
  expect(run.account).toMatchObject({ offered: 30, delivered: 30 });
});

test('the losses of other traffic beside it still count', async () => {
  const { value, run } = await point(on(IDEAL, 'retrying', 'traffic Other: poisson { load = 0.5 }; warmup = 0%'));
  expect(run.account.dropped).toBeGreaterThan(0);
  expect(value('M.loss')).toBeCloseTo(run.account.dropped / run.account.offered, 9);
});

test('a stream walks its arrays: one of them opens each row once, and at another step twice as often', async () => {
  const hits = async (body) =>
    (await point(on('dram', `stream { inputs = 1; outputs = 0; ${body} }`))).value('M.row_hits');
  expectWithin(1 - (await hits('')), 1 / 64, 0.05);
  expectWithin(1 - (await hits('element = 128 B')), 1 / 32, 0.05);
  expect(await hits('array = 64 B')).toBeLessThan(0.01);
});

test('a placement_seed places the arrays whatever the seed of the experiment', async () => {
  const hits = async (body, seed) =>
    (await point(on('dram', `stream { array = 1 KiB; ${body} }`, `seed = ${seed}`))).value('M.row_hits');
  expect(await hits('placement_seed = 7', 1)).toBe(await hits('placement_seed = 7', 2));
  expect(await hits('', 1)).not.toBe(await hits('', 2));
});

test('the twister gives the 10,000th number that the C++ standard requires of mt19937_64', () => {
  const twister = new MersenneTwister(5489);
  expect(Array.from({ length: 10_000 }, () => twister.next()).at(-1)).toBe(9981545732273789042n);
});

test('what does not apply is a finding', () => {
  expectBoundary('traffic_misfit', on('dram', 'stream { outputs = 2 }'), on('dram', 'stream { writes = 0.5 }'));
  expectBoundary('traffic_misfit', on('dram', 'retrying { rate = 12 Gbps }'), on('dram', 'retrying { size = 64 B }'));
  expectBoundary(
    'traffic_misfit',
    on('dram', 'retrying { rate = 6.4 Tbps }'),
    on('dram', 'retrying { rate = 6.5 Tbps }'),
  );
  expect(finding(lab(4, 'output_queued') + trial('retrying', 1000), 'traffic_misfit').message).toContain('a memory');
});

import { expect, test } from 'vitest';
import { Random } from '../../../../simulator/core/random.js';
import { InterruptedBernoulliProcess } from '../../../../simulator/parts/traffic/interrupted-bernoulli.js';
import { expectBoundary, expectWithin, lab, point, trial } from '../../../support/designs.js';

const design = (body) =>
  lab(8, 'output_queued') + trial(`bursty { process = interrupted_bernoulli; ${body} }`, 100_000);

function sample(load, burst) {
  const [gaps, sameTarget] = [new Float64Array(200_000), new Uint8Array(200_000)];
  new InterruptedBernoulliProcess(new Random(1), load, burst, 1).fill(gaps, sameTarget);
  return { within: gaps.filter((_, at) => sameTarget[at]), between: gaps.filter((_, at) => !sameTarget[at]) };
}

test.each([
  [0.7, 16, 1],
  [0.5, 1, 1],
  [0.2, 10, 0.4],
])('it offers load %f in bursts of %i at intensity %f', async (load, burst, intensity) => {
  const result = await point(design(`load = ${load}; burst = ${burst}; intensity = ${intensity}`));
  expectWithin(result.value('Lab.offered'), load, 0.015);
});

test('bursts have their mean length, and at least one idle slot between them', () => {
  const { within, between } = sample(0.8, 10);
  expect(new Set(within)).toEqual(new Set([1]));
  expect(between.reduce((least, gap) => Math.min(least, gap))).toBe(2);
  expectWithin(200_000 / between.length, 10, 0.02);
});

test('at the highest load every gap is one slot', () => {
  expect(new Set(sample(10 / 11, 10).between)).toEqual(new Set([2]));
});

test('no_room_for_gaps begins above intensity x burst / (burst + 1)', () => {
  const rule = 'no_room_for_gaps';
  const { message } = expectBoundary(
    rule,
    design('burst = 128; load = 128 / 129'),
    design('burst = 128; load = 0.9923'),
  );
  expect(message).toContain('99.22%');
  expectBoundary(rule, design('burst = 4; rate = 8 Gbps'), design('burst = 4; rate = 12 Gbps'));
  expectBoundary(
    rule,
    design('burst = 4; intensity = 0.5; load = 0.4'),
    design('burst = 4; intensity = 0.5; load = 0.41'),
  );
});

test('intensity belongs to this process alone', () => {
  const traffic = design('load = 0.1; intensity = 0.5');
  expectBoundary('traffic_misfit', traffic, traffic.replace('interrupted_bernoulli', 'on_off'));
});

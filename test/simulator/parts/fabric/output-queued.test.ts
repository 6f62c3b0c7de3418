import { expect, test } from 'vitest';
import { expectBoundary, expectWithin, figure, lab, point, trial } from '../../../support/designs.js';

test.each([
  [16, 0.5],
  [16, 0.9],
  [3, 0.8],
])('%i ports at load %f wait (N-1)/N x load / 2(1 - load)', async (ports, load) => {
  const result = await point(lab(ports, 'output_queued') + trial(`bernoulli { load = ${load} }`, 200_000));
  expectWithin(result.slots('Lab.delay'), ((ports - 1) / ports) * (load / (2 * (1 - load))), 0.03);
});

test('the last places of a full buffer go to no port in particular', async () => {
  const groups = 'for i in 0..2 { group G[i] { from = i; to = 3 } }; egress = { buffer = 8 cells }';
  const result = await point(lab(4, 'output_queued', groups) + trial('constant { group = G; load = 1 }', 30_000));
  for (const port of [0, 1, 2]) expectWithin(result.value(`G[${port}].rate`), 10e9 / 3, 0.03);
  expect(result.value('Lab.egress.peak')).toBe(8);
  expectWithin(result.value('Lab.egress.loss'), 2 / 3, 0.001);
});

test('the memory of one egress of 16 x 10 Gbps runs at 170 Gbps', () => {
  expect(figure(lab(16, 'output_queued'), 'Lab.fabric.memory_bandwidth')).toBe(170e9);
});

test('unused_buffer', () => {
  const buffer = 'ingress = { buffer = 1 MB }';
  expectBoundary('unused_buffer', lab(4, 'crossbar', buffer), lab(4, 'output_queued', buffer));
});

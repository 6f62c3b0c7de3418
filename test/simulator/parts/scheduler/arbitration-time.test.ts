import { expect, test } from 'vitest';
import { expectBoundary, expectNear, fixed, lab, point, trial } from '../../../support/designs.js';

/** A slot of 12.8 ns. */
const timed = (iterations, time, speedup = 1) =>
  lab(
    8,
    `crossbar { speedup = ${speedup}; scheduler = islip { iterations = ${iterations}; arbitration_time = ${time} } }`,
  ).replace('10 Gbps', '40 Gbps');

test('slow_arbitration begins when the iterations outlast the slot', () => {
  const { message, severity } = expectBoundary('slow_arbitration', timed(4, '3.2 ns'), timed(4, '4 ns'));
  expect([severity, message]).toEqual(['error', 'a matching takes 16 ns (4 rounds of 4 ns), but a slot lasts 12.8 ns']);
  expect(fixed(timed(4, '4 ns'), 'slow_arbitration')).toContain('iterations = 3');
  expectBoundary('slow_arbitration', timed(1, '12.8 ns'), timed(1, '12.9 ns'));
});

test('a speedup leaves each matching a part of the slot', () => {
  const { message } = expectBoundary('slow_arbitration', timed(4, '1.6 ns', 2), timed(4, '1.61 ns', 2));
  expect(message).toContain('speedup 2 leaves 6.4 ns');
});

test.each([
  ['3.2 ns', 1],
  ['4 ns', 0.8],
])('4 rounds of %s carry %f of a load without contention', async (time, throughput) => {
  const result = await point(timed(4, time) + trial('bernoulli { load = 1; pattern = permutation }', 2000));
  expectNear(result.value('Lab.throughput'), throughput, 0.001);
});

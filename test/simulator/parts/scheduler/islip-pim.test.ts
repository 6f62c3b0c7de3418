import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { IntegerList } from '../../../../simulator/core/arrays.js';
import { CellPool } from '../../../../simulator/core/cell-pool.js';
import { InputQueues } from '../../../../simulator/parts/fabric/crossbar/input-queues.js';
import { Islip, OneWordIslip } from '../../../../simulator/parts/scheduler/islip.js';
import { arrivalTraces, countCells, expectDistinct, expectInOrder } from '../../../support/arrivals.js';
import { expectBoundary, expectNear, expectWithin, lab, point, trial } from '../../../support/designs.js';
import { Rig } from '../../../support/rig.js';

const crossbar = (scheduler, iterations, more = '') =>
  `crossbar { scheduler = ${scheduler} { iterations = ${iterations} }; ${more} }`;
const uniform = (ports, fabric, load, slots) =>
  point(lab(ports, fabric) + trial(`bernoulli { load = ${load} }`, slots));

describe('against other simulators', () => {
  // Measured with the C++ loop in test/bench; BookSim2 agrees once its 5 cycles of pipeline are taken off.
  test.each([
    [16, 1, 0.5, 1.3],
    [16, 1, 0.8, 44.5],
    [16, 1, 0.9, 113.1],
    [16, 4, 0.5, 0.72],
    [16, 4, 0.8, 3.76],
    [16, 4, 0.9, 9.76],
    [32, 5, 0.5, 0.74],
    [32, 5, 0.8, 3.84],
    [32, 5, 0.9, 9.65],
    [64, 6, 0.5, 0.76],
    [64, 6, 0.8, 3.87],
    [64, 6, 0.9, 9.59],
  ])('iSLIP on %i ports with %i iterations at load %f waits %f slots', async (ports, iterations, load, delay) => {
    const result = await uniform(ports, crossbar('islip', iterations), load, 1_600_000 / ports);
    expectWithin(result.slots('Lab.delay'), delay, 0.05);
    expect(result.unstable).toBe(false);
  });

  // Measured with BookSim2.
  test.each([
    [16, 0.602],
    [32, 0.593],
    [64, 0.59],
  ])('FIFO inputs on %i ports saturate at %f', async (ports, throughput) => {
    const result = await uniform(ports, crossbar('islip', 4, 'queues = fifo'), 1, 10_000);
    expectWithin(result.value('Lab.throughput'), throughput, 0.01);
    expect(result.unstable).toBe(true);
  });
});

describe('recomputed references', () => {
  test.each([
    [0.8, 3.7],
    [0.9, 9.7],
  ])('PIM at uniform load %f waits %f slots', async (load, delay) => {
    expectWithin((await uniform(16, crossbar('pim', 4), load, 60_000)).slots('Lab.delay'), delay, 0.06);
  });

  test('one iteration of PIM saturates at 1 - (1 - 1/N)^N', async () => {
    const result = await uniform(16, crossbar('pim', 1), 1, 20_000);
    expectNear(result.value('Lab.throughput'), 0.644, 0.01);
    expect(result.notes[0]).toContain('64.39%');
  });

  test.each([
    ['islip', 'diagonal', 0.829],
    ['pim', 'diagonal', 0.853],
    ['islip', 'log_diagonal', 0.829],
    ['pim', 'log_diagonal', 0.869],
  ])('%s carries of %s load 0.99 only %f', async (scheduler, pattern, throughput) => {
    const result = await point(
      lab(16, crossbar(scheduler, 4)) + trial(`bernoulli { load = 0.99; pattern = ${pattern} }`, 30_000),
    );
    expectNear(result.value('Lab.throughput'), throughput, 0.02);
  });

  test('iSLIP under bursts of 16 at load 0.8 waits 88 slots', async () => {
    const result = await point(lab(16, crossbar('islip', 4)) + trial('bursty { load = 0.8; burst = 16 }', 100_000));
    expectWithin(result.slots('Lab.delay'), 88, 0.15);
  });
});

test.each([1.5, 2])('a speedup of %f carries the diagonal load that speedup 1 cannot', async (speedup) => {
  const fabric = crossbar('islip', 4, `speedup = ${speedup}`);
  const result = await point(lab(16, fabric) + trial('bernoulli { load = 0.95; pattern = diagonal }', 20_000));
  expectNear(result.value('Lab.throughput'), 0.95, 0.005);
});

test.each(['islip', 'pim'])('%s moves every cell once, in order, and one for each port and slot', (scheduler) => {
  fc.assert(
    fc.property(
      arrivalTraces([1, 2, 5, 32, 33, 70], 12),
      fc.constantFrom('voq', 'fifo'),
      fc.boolean(),
      ({ ports, rows }, queues, bounded) => {
        const buffer = bounded ? 'ingress = { buffer = 100 cells }' : '';
        const left = new Rig(lab(ports, crossbar(scheduler, 2, `queues = ${queues}`), buffer)).play(rows);
        expect(left).toHaveLength(countCells(rows));
        expectDistinct(left, 'input', 'departure');
        expectDistinct(left, 'output', 'departure');
        expectInOrder(left);
      },
    ),
    { numRuns: 60 },
  );
});

test('the one-word iSLIP makes the matchings of the general one', () => {
  const matchings = (Matcher, { ports, rows }, iterations) => {
    const cells = new CellPool();
    const queues = new InputQueues(cells, ports, []);
    const matcher = new Matcher(queues, iterations);
    return rows.map((row) => {
      row.forEach(
        (output, input) =>
          output === null || queues.enqueue(queues.pair(input, output), cells.create(0, input, output, 0)),
      );
      const served = new IntegerList();
      matcher.match(served);
      const matching = [...served.items.subarray(0, served.length)];
      for (const queue of matching) queues.dequeue(queue);
      return matching;
    });
  };
  fc.assert(
    fc.property(arrivalTraces([1, 3, 16, 31, 32]), fc.integer({ min: 1, max: 5 }), (trace, iterations) => {
      expect(matchings(OneWordIslip, trace, iterations)).toEqual(matchings(Islip, trace, iterations));
    }),
  );
});

test('few_iterations begins below log2 of the ports', () => {
  const { message, severity } = expectBoundary(
    'few_iterations',
    lab(32, crossbar('islip', 5)),
    lab(32, crossbar('islip', 4)),
  );
  expect([severity, message]).toEqual(['warning', '4 iterations may leave ports unmatched: 32 ports take about 5']);
  expectBoundary('few_iterations', lab(16, 'crossbar'), lab(17, 'crossbar'));
});

test('crossbar_too_large begins above 1,024 ports', () => {
  expectBoundary('crossbar_too_large', lab(1024, 'crossbar'), lab(1025, 'crossbar'));
});

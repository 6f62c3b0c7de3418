import { describe, expect, test } from 'vitest';
import { expectNear, expectWithin, figure } from '../../../../support/designs.js';
import { manager, measured } from '../../../../support/muqpro.js';

const figureOf = (body, name) => figure(manager(body), `M.${name}`);
const FLAT_OUT = 'constant { load = 4 }';
const repeating = (program, body = '', slots = 2000) =>
  measured(`workload = program; program = [${program}]; link_rate = 1 Gbps; ${body}`, FLAT_OUT, slots);

describe('memory', () => {
  test.each([
    [1024, 128, 3.17],
    [4096, 512, 3.72],
    [8192, 1024, 3.99],
    [32768, 4096, 4.53],
    [131072, 16384, 5.07],
  ])('%i cells in %i queues have %f%% of pointers', (cells, queues, percent) => {
    expectNear(100 * figureOf(`cells = ${cells}; queues = ${queues}`, 'pointer_overhead'), percent, 0.01);
  });

  test.each([
    ['', 'control_bits', 144_413],
    ['', 'total_bits', 3_617_821],
    ['cells = 1000; queues = 10', 'control_bits', 1000 * 11 + 2 * 11 * 10 + 10 + 23],
    ['', 'words', 11_280],
    ['variant = fully_scalable', 'words', 11_280 + 64 + 1],
    ['packet = 40 B', 'cells_per_packet', 1],
    ['packet = 41 B', 'cells_per_packet', 2],
    ['packet = 65_535 B', 'cells_per_packet', 1366],
  ])('with "%s", %s is %i', (body, name, value) => expect(figureOf(body, name)).toBe(value));
});

describe('cycles', () => {
  test.each([
    ['queue_sets = 1', 40, 47],
    ['', 66, 85],
    ['queue_sets = 1; variant = fully_scalable', 44, 51],
    ['queue_sets = 1; slot_reuse = true; inputs = 1', 10, 14],
    ['variant = fully_parallel; inputs = 3; outputs = 2', 22, 22],
  ])('with "%s" a cell time takes %i to %i', (body, best, worst) => {
    expect([figureOf(body, 'best_case_cycles'), figureOf(body, 'worst_case_cycles')]).toEqual([best, worst]);
  });

  test('an OC-3 cell lasts 2.726 µs, or 81.8 cycles', () => {
    expectNear(figureOf('', 'cell_time'), 2.726e-6, 5e-10);
    expectNear(figureOf('', 'cycle_budget'), 81.8, 0.05);
    expectNear(figureOf('', 'longest_access'), 23e-9, 0.5e-9);
    expectNear(figureOf('', 'comfortable_access'), 18e-9, 0.5e-9);
  });

  test('1, 2 and 3 EnQ take 6, 10 and 14', () => {
    const cycles = [1, 2, 3].map((count) => figureOf(`program = [${Array(count).fill('enqueue')}]`, 'program_cycles'));
    expect(cycles).toEqual([6, 10, 14]);
  });

  test.each([
    ['dequeue', 'muqpro_1', 6],
    ['enqueue, dequeue', 'muqpro_1', 10],
    ['get_free, enqueue, dequeue, return_free', 'muqpro_1', 16],
    ['get_free, enqueue, dequeue, return_free', 'fully_scalable', 17],
    ['get_free, enqueue, dequeue, return_free', 'fully_parallel', 9],
    ['top, read, write', 'muqpro_1', 13],
    ['init, enqueue, dequeue', 'muqpro_1', 5 + 8 + 2 + 10],
  ])('a run that repeats %s on %s takes %i for each round', async (program, variant, cycles) => {
    const value = await repeating(program, `variant = ${variant}; cells = 8; queues = 1`, 500);
    expect(value('cycles_per_cell')).toBe(cycles);
  });
});

describe('rates', () => {
  test.each([
    ['variant = fully_scalable', 1.09e9, 1.53e9, 0.01],
    ['clock = 20 MHz', 1.28e9, 1.92e9, 0.01],
    ['', 1.94e9, 2.9e9, 0.015],
    ['variant = software', 512e6, 512e6, 0.005],
  ])('EnQ with "%s" takes %d to %d bit/s', async (body, lone, overlapped, tolerance) => {
    expectWithin(figureOf(body, 'lone_enqueue_rate'), lone, tolerance);
    expectWithin(figureOf(body, 'overlapped_enqueue_rate'), overlapped, tolerance);
    expectWithin((await repeating('enqueue', body))('enqueue_rate'), overlapped, tolerance);
    const spaced = await measured(
      `workload = program; program = enqueue; inputs = 1; ${body}`,
      'constant { load = 1 }',
      200,
    );
    expectWithin(384 / spaced('time_per_cell'), lone, tolerance);
  });

  test('software passes 240 Mbps net and 265 Mbps gross', async () => {
    const value = await repeating('enqueue, dequeue', 'variant = software', 4000);
    expectWithin(value('enqueue_rate'), 240e6, 0.005);
    expectWithin(value('gross_rate'), 265e6, 0.005);
    expectWithin(figureOf('variant = software', 'net_ceiling'), 240e6, 1e-9);
    expectWithin(figureOf('variant = software', 'gross_ceiling'), 265e6, 1e-9);
  });

  test('the time of a software EnQ does not depend on the queues, since no cache is modelled', async () => {
    for (const queues of [2, 16_000]) {
      const value = await repeating('enqueue', `variant = software; queues = ${queues}`, 200);
      expectWithin(value('time_per_cell'), 0.75e-6, 1e-9);
    }
  });
});

describe('segmentation', () => {
  const body = (bytes, more) => `workload = segmentation; inputs = 1; packet = ${bytes} B; ${more}`;
  const run = (bytes, more) =>
    measured(
      body(bytes, more),
      `constant { load = 1; ${bytes > 40 ? `size = ${bytes} B` : ''} }`,
      bytes > 40 ? 100_000 : 10_000,
    );

  test.each([
    [40, 16.45e-6, 16.46e-6],
    [4792, 7.58e-6, 7.6688e-6],
  ])('packets of %i B are estimated at %d s for each cell', async (bytes, printed, formula) => {
    expectWithin(figureOf(body(bytes, 'variant = software'), 'segmentation_time'), formula, 1e-5);
    expectWithin((await run(bytes, 'variant = software'))('time_per_cell'), printed, 0.015);
  });

  test.each([
    [40, 1.52, 25e-6, 15.4e6],
    [4792, 1.84, 14e-6, 27.2e6],
  ])("with the paper's slowdown, packets of %i B take what it measured", async (bytes, slowdown, time, rate) => {
    const value = await run(bytes, `variant = software; slowdown = ${slowdown}`);
    expectWithin(value('time_per_cell'), time, 0.01);
    expectWithin(value('enqueue_rate'), rate, 0.01);
  });

  test("the paper's estimate for the hybrid is 20.59 to 28.84 Mbps, and a run lies between", async () => {
    const estimate = 'variant = hybrid; measured_time = 25 us; copy_time = 5.6 us / 53; slowdown = 1.84';
    const [least, most] = ['least', 'most'].map((end) => figureOf(estimate, `${end}_offloaded_rate`));
    expectWithin(least, 20.59e6, 0.005);
    expectWithin(most, 28.84e6, 0.005);
    expectWithin(least / (384 / 25e-6), 1.34, 0.005);
    expectWithin(most / (384 / 25e-6), 1.88, 0.005);
    const rate = (await run(40, 'variant = hybrid; slowdown = 1.52'))('enqueue_rate');
    expectWithin(rate, 384 / (1.52 * (16.46e-6 - 53 * 0.11e-6 - 2 * 0.75e-6)), 0.005);
    expect(least < rate && rate < most).toBe(true);
  });
});

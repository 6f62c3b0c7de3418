import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { expectNear, expectWithin, figure, point, points } from '../../../support/designs.js';
import { DramRig } from '../../../support/dram-rig.js';

const ROW = 64;
const rig = (body) => new DramRig(`memory M: dram { ${body} }`);
const read = (row) => ({ address: row * ROW });
const write = (row) => ({ address: row * ROW, write: true });
const alone = (body, traffic, cycles = 200_000, more = '') =>
  `memory M: dram { ${body} }\nexperiment E on M { traffic T: ${traffic}; run = ${cycles} cycles; ${more} }`;

describe('timing', () => {
  test('a closed bank is activated, a hit only transfers, and a miss precharges too', () => {
    expect(rig('').play([0, 0, 4].map(read)).cycles).toEqual([10, 18, 30]);
  });

  test('a miss_penalty in time is rounded up to cycles', () => {
    expect(rig('miss_penalty = 55 ns').play([0, 4].map(read)).cycles).toEqual([11, 25]);
  });

  test.each([
    ['across banks', 'width = 64 B', 65, 8],
    ['across banks, behind a short transfer', 'width = 16 B', 257, 4],
    ['in one bank', 'width = 64 B', 256, 12],
  ])('with prefetch, misses %s', async (_, width, distance, cycles) => {
    const result = await point(
      alone(`prefetch = true; ${width}`, `bernoulli { load = 1; pattern = stride { distance = ${distance} } }`),
    );
    expectWithin(result.value('M.request_rate'), 100e6 / cycles, 0.002);
    expect(result.value('M.row_hits')).toBe(0);
  });

  test.each([
    [8, 1.28e9],
    [64, 4.267e9],
    [256, 5.689e9],
  ])('accesses of %i B that all miss give %f bit/s', async (bytes, rate) => {
    const design = alone(
      `width = ${bytes} B`,
      `bernoulli { load = 1; pattern = stride { distance = ${16_384 / bytes} } }`,
    );
    expectWithin(figure(design, 'M.miss_bandwidth'), rate, 0.001);
    expectWithin((await point(design)).value('M.bandwidth'), rate, 0.002);
  });

  test('consecutive addresses miss once in a row', async () => {
    const result = await point(alone('', 'bernoulli { load = 0.5; pattern = stride }'));
    expectNear(result.value('M.row_hits'), 63 / 64, 0.001);
    expectNear(result.value('M.utilization'), 0.5, 0.01);
  });

  test('random rows find the busy bank once in `banks` times', async () => {
    const result = await point(alone('prefetch = true', 'bernoulli { load = 1 }'));
    expectWithin(result.value('M.request_rate'), 100e6 / (8 + 4 / 4), 0.005);
  });
});

describe('controllers', () => {
  const mixed = [...[0, 0, 0].map(read), ...[1, 1, 1].map(write)];

  test('locality alternates, or stays for a batch as long as it hits', () => {
    expect(rig('').play(mixed).order).toEqual([3, 0, 4, 1, 5, 2]);
    expect(rig('batch = 2').play(mixed).order).toEqual([3, 4, 0, 1, 5, 2]);
    expect(rig('batch = 4').play([read(0), write(1), write(2)]).order).toEqual([1, 0, 2]);
  });

  test('a prefetched row lets the batch go on', () => {
    const { order, cycles } = rig('batch = 4; prefetch = true').play([read(0), write(1), write(2)]);
    expect([order, cycles]).toEqual([
      [1, 2, 0],
      [10, 18, 26],
    ]);
  });

  test('odd_even reads first, and alternates writes between the halves with the precharge hidden', () => {
    const { order, cycles } = rig('controller = odd_even; banks = 2').play([
      ...[0, 1, 1024, 1025].map(write),
      read(1030),
    ]);
    expect(order).toEqual([4, 0, 2, 1, 3]);
    expect(cycles).toEqual([10, 20, 30, 40, 50]);
  });

  test('odd_even closes an idle row, and locality leaves it open', () => {
    const twice = [read(0), { ...read(0), at: 100 }];
    expect(['odd_even', 'locality'].map((name) => rig(`controller = ${name}`).play(twice).cycles[1])).toEqual([
      110, 108,
    ]);
  });

  test('one transfer at a time, every request once, reads in order, and no batch too long', () => {
    const options = fc.record({
      banks: fc.integer({ min: 1, max: 5 }),
      batch: fc.integer({ min: 1, max: 5 }),
      prefetch: fc.boolean(),
      controller: fc.constantFrom('locality', 'odd_even'),
    });
    const request = fc.record({ address: fc.constantFrom(0, 1, 64, 128, 256, 70_000, 70_064), write: fc.boolean() });
    fc.assert(
      fc.property(options, fc.array(request, { minLength: 1, maxLength: 40, size: 'max' }), (chosen, requests) => {
        const { order, cycles } = rig(
          Object.entries(chosen)
            .map((pair) => pair.join(' = '))
            .join(';'),
        ).play(requests);
        expect(order.toSorted((left, right) => left - right)).toEqual([...requests.keys()]);
        cycles.slice(1).forEach((cycle, index) => {
          expect(cycle - cycles[index]).toBeGreaterThanOrEqual(8);
          expect(cycle - cycles[index]).toBeLessThanOrEqual(12);
        });
        expect(order.filter((tag) => !requests[tag].write)).toEqual(
          [...requests.keys()].filter((tag) => !requests[tag].write),
        );
        if (chosen.controller === 'odd_even') return;
        const batches = order
          .map((tag) => (requests[tag].write ? 'w' : 'r'))
          .join('')
          .match(/w+|r+/g);
        for (const batch of batches.slice(0, -1)) expect(batch.length).toBeLessThanOrEqual(chosen.batch);
      }),
      { numRuns: 60 },
    );
  });
});

const SATURATED = 'poisson { load = 2; size = [64 B, 576 B, 1500 B]; mix = [50, 26, 24] }';

describe('the presets of Hasan, Chandra and Vijaykumar', () => {
  const blocked = 'batch = 4; output_block = 4 cells';
  // Gbps with 2 and 4 banks. The two with a cache are the paper's; the others were recomputed on this workload.
  const PRESETS = {
    REF_BASE: ['controller = odd_even; allocator = fixed', 2.37, 2.46],
    REF_IDEAL: ['controller = odd_even; allocator = fixed; miss_penalty = 0 cycles', 3.19, 3.19],
    OUR_BASE: ['allocator = fixed', 2.12, 2.16],
    F_ALLOC: ['controller = odd_even; allocator = fine', 2.35, 2.44],
    L_ALLOC: ['allocator = linear', 2.18, 2.29],
    P_ALLOC: ['allocator = piecewise', 2.15, 2.21],
    'P_ALLOC+BATCH': ['batch = 4', 2.1, 2.1],
    'PREV+BLOCK': [blocked, 2.51, 2.61],
    'ALL+PF': [`${blocked}; prefetch = true`, 2.89, 3.08],
    'PREV+PF': ['batch = 4; prefetch = true', 2.76, 2.98],
    'IDEAL++': [`${blocked}; miss_penalty = 0 cycles`, 3.19, 3.19],
    ADAPT: ['cache = 4 cells', 2.76, 2.84],
    'ADAPT+PF': ['cache = 4 cells; prefetch = true', 2.89, 3.05],
  };
  const runs = {};
  const run = (name) =>
    (runs[name] ??= points(alone(PRESETS[name][0], SATURATED, 1_500_000, 'warmup = 20%; sweep M.banks in [2, 4]')));
  const rates = async (name) => (await run(name)).map((each) => each.value('M.packet_throughput') / 1e9);

  test.each(Object.keys(PRESETS))('%s meets its reference', async (name) => {
    (await rates(name)).forEach((rate, index) => expectWithin(rate, PRESETS[name][index + 1], 0.08));
    for (const each of await run(name)) expect(each.value('M.request_rate')).toBeLessThanOrEqual(12.5e6 * 1.0001);
  });

  test.each([0, 1])("the paper's trends hold (point %i)", async (index) => {
    const names = ['REF_BASE', 'P_ALLOC', 'PREV+BLOCK', 'ALL+PF', 'IDEAL++', 'ADAPT+PF'];
    const [base, ...rest] = (await Promise.all(names.map(rates))).map((both) => both[index]);
    const [allocated, block, all, ideal, adapt] = rest;
    expect([allocated < block, block < all, all <= ideal]).toEqual([true, true, true]);
    expect(all / base).toBeGreaterThan(1.15);
    expectWithin(adapt, all, 0.1);
    if (index === 1) expect(all / 3.2).toBeGreaterThan(0.9);
  });

  test.each([
    ['L_ALLOC', 6.1, 9.4],
    ['P_ALLOC', 10.5, 10],
  ])('%s touches the recomputed rows in 16 references', async (name, writes, reads) => {
    const [, result] = await run(name);
    expectWithin(result.value('M.write_rows'), writes, 0.08);
    expectWithin(result.value('M.read_rows'), reads, 0.08);
  });
});

describe('packets', () => {
  test('a light load passes whole, and every bit is written and read once', async () => {
    const result = await point(alone('', 'constant { rate = 1 Gbps; size = 1000 B }', 800_000));
    expectWithin(result.value('M.packet_throughput'), 1e9, 0.01);
    expectWithin(result.value('M.bandwidth'), 2e9, 0.01);
    expect(result.value('M.packet_loss')).toBe(0);
  });

  test.each([1, 4])('a port sends a block of %i cells for each handshake', async (block) => {
    const body = `output_ports = 1; handshake = 10_000 cycles; output_block = ${block} cells; descriptors = 2`;
    const result = await point(alone(body, 'constant { load = 0.1; size = 256 B }', 8_000_000));
    expectWithin(result.value('M.packet_throughput'), (block * 512 * 100e6) / 10_000, 0.015);
  });

  test('a slow port stalls the linear frontier, and not the piecewise one', async () => {
    const body =
      'size = 256 KiB; output_ports = 4; output_block = 4 cells; batch = 4; handshake = [100_000 cycles, 0 cycles, 0 cycles, 0 cycles]';
    const traffic = 'poisson { load = 0.5; size = 512 B; pattern = hotspot { share = 0.001 } }';
    const [linear, piecewise] = await points(
      alone(body, traffic, 3_000_000, 'sweep M.allocator in [linear, piecewise]'),
    );
    expect(linear.value('M.allocation_stalls')).toBeGreaterThan(0);
    expect(linear.value('M.packet_loss')).toBeGreaterThan(0.05);
    expect([piecewise.value('M.allocation_stalls'), piecewise.value('M.packet_loss')]).toEqual([0, 0]);
  });

  test('fixed pages waste what small packets leave of them', async () => {
    const result = await point(alone('allocator = fixed', 'poisson { load = 2; size = 256 B }'));
    expectNear(result.value('M.fragmentation'), 7 / 8, 0.002);
    expect(result.value('M.loss')).toBeGreaterThan(0.5);
    expectNear(result.value('M.loss'), result.value('M.packet_loss'), 1e-9);
  });

  test('other requests share the DRAM, cost throughput, and are remarked on', async () => {
    const [without, beside] = await Promise.all(
      ['', 'traffic Table: bernoulli { load = 0.2 }'].map((more) => point(alone('', SATURATED, 400_000, more))),
    );
    expect(beside.value('M.packet_throughput')).toBeLessThan(0.85 * without.value('M.packet_throughput'));
    expect(beside.notes.join()).toContain('Other requests share the DRAM');
  });

  test('options that the traffic leaves idle, and packets that do not fit, are remarked on', async () => {
    const notes = async (body, traffic) => (await point(alone(body, traffic, 50_000))).notes.join();
    expect(await notes('cache = 4 cells', 'bernoulli { load = 0.5 }')).toContain('no packets for cache');
    expect(await notes('', 'poisson { load = 0.5; size = 9000 B }')).toContain('do not fit a page');
    expect(await notes('size = 4 KiB', 'poisson { load = 0.5; size = 9000 B }')).toContain(
      'no room even in the empty memory',
    );
  });

  test('whatever the options, all packets leave in the end and the bus is never overrun', async () => {
    const options = fc.record(
      {
        allocator: fc.constantFrom('fixed', 'fine', 'linear', 'piecewise'),
        controller: fc.constantFrom('locality', 'odd_even'),
        size: fc.constantFrom('2 KiB', '12 KiB', '1 MiB'),
        cache: fc.constantFrom('1 cells', '3 cells', '4 cells'),
        cached_queues: fc.constantFrom(1, 3),
        prefetch: fc.boolean(),
        batch: fc.constantFrom(1, 4),
        row: fc.constantFrom('128 B', '4 KiB'),
        output_block: fc.constantFrom('1 cells', '8 cells'),
        thread_delay: fc.constantFrom('0 cycles', '40 cycles'),
        handshake: fc.constantFrom('0 cycles', '20 cycles'),
        output_threads: fc.constantFrom(1, 8),
      },
      { requiredKeys: ['allocator', 'size', 'handshake'] },
    );
    await fc.assert(
      fc.asyncProperty(options, async (chosen) => {
        const body = Object.entries(chosen)
          .map((pair) => pair.join(' = '))
          .join(';');
        const traffic = 'poisson { load = 2; size = [20 B, 40 B, 576 B, 1500 B, 3000 B]; stop = 20_000 cycles }';
        const result = await point(alone(body, traffic, 2_000_000, 'warmup = 0%'));
        expect(result.run.account.inFlight).toBe(0);
        expect(result.value('M.utilization')).toBeLessThanOrEqual(1);
      }),
      { numRuns: 50 },
    );
  });
});

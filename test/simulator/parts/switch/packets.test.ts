import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { expectBoundary, expectWithin, lab, point, trial } from '../../../support/designs.js';

const HSA = 'crossbar { speedup = 2; scheduler = hsa }';
const IMIX = 'size = [64 B, 576 B, 1500 B]; mix = [7, 4, 1]';

describe('packets', () => {
  test('rates count data, and packets are counted too', async () => {
    const result = await point(lab(4, 'output_queued') + trial(`poisson { load = 0.5; ${IMIX} }`, 400_000));
    expectWithin(result.value('Lab.throughput'), 0.5, 0.01);
    expectWithin(result.value('Lab.packet_rate'), 20e9 / ((8 * (7 * 64 + 4 * 576 + 1500)) / 12), 0.01);
    expectWithin(result.value('Lab.padding'), 36 / (7 * 64 + 4 * 576 + 1536), 0.03);
  });

  test('a packet waits for the link as long as the packet before it takes', async () => {
    const sources = 'traffic T: constant { from = 0..1; to = 2; size = 640 B; load = 1; stop = 10 slots }';
    const result = await point(
      `${lab(3, 'output_queued')} experiment E on Lab { ${sources}; run = 100 slots; warmup = 0 }`,
    );
    expect(result.run.account).toMatchObject({ offered: 20, delivered: 20 });
    expect(result.slots('Lab.packet_delay')).toBeLessThanOrEqual(5);
    expect(result.slots('Lab.packet_delay')).toBeGreaterThan(0);
  });

  test('one link into one link is the M/D/1 queue with its wait upstream, so nothing waits inside', async () => {
    const result = await point(lab(1, 'output_queued') + trial('poisson { load = 0.8; size = 640 B }', 50_000));
    expect(result.slots('Lab.packet_delay')).toBeLessThan(1);
  });

  test.each([
    ['crossbar', 65 / 128],
    ['parallel_memory', 65 / 128],
    ['crossbar { speedup = 2 }', 1],
    ['output_queued', 1],
  ])('of 65-byte packets at line rate, %s carries %f', async (fabric, throughput) => {
    const result = await point(
      lab(4, fabric) + trial('constant { load = 1; size = 65 B; pattern = permutation }', 10_000),
    );
    expectWithin(result.value('Lab.throughput'), throughput, 0.001);
  });

  test('a full ingress buffer drops whole packets, so guarantees hold under floods', async () => {
    const groups = `ingress = { buffer = 20 kB }
      group A { from = 0; to = 2; sla = { guarantee = 7 Gbps } }; group B { from = 1; to = 2; sla = { guarantee = 2 Gbps } }`;
    const result = await point(
      lab(3, HSA, groups) + trial('constant { group = [A, B]; load = 1; size = 1500 B }', 100_000),
    );
    expect(result.value('Lab.sla_misses')).toBe(0);
    expectWithin(result.value('A.rate') + result.value('B.rate'), 10e9, 0.03);
    expectWithin(result.value('B.packet_loss'), result.value('B.loss'), 1e-9);
  });

  test('every cell is accounted for, whatever drops it', async () => {
    const fabrics = fc.constantFrom(
      'crossbar',
      HSA,
      'crossbar { queues = fifo; speedup = 2 }',
      'output_queued',
      'parallel_memory { memories = 6 }',
    );
    const extras = fc.subarray([
      'lookup = { memory = stacked_dram { vaults = 2; capacity = 4 requests } }',
      'ingress = { buffer = 30 cells; memory = sram { latency = 30 ns } }',
      'egress = { buffer = 40 cells; memory = stacked_dram { vaults = 3 } }',
    ]);
    const traffic = fc.constantFrom(IMIX, 'size = 40 B', 'pattern = fanout', 'pattern = hotspot');
    await fc.assert(
      fc.asyncProperty(fabrics, extras, traffic, async (fabric, more, cargo) => {
        const design =
          lab(4, fabric, more.join('\n')) + trial(`poisson { load = 0.9; stop = 500 slots; ${cargo} }`, 6000);
        const { account } = (await point(design)).run;
        expect(account.inFlight).toBe(0);
        expect(account.delivered).toBeGreaterThan(0);
      }),
      { numRuns: 120 },
    );
  });

  test.each(['mix = [1, 2]', 'size = [64 B, 128 B]; mix = [0, 0]', 'writes = 50%', 'pattern = stride'])(
    '%s does not fit',
    (wrong) => {
      const design = (more) => lab(2, 'crossbar') + trial(`poisson { load = 0.5; ${more} }`, 100);
      expectBoundary('traffic_misfit', design(IMIX), design(wrong));
    },
  );
});

describe('multicast on a fabric that cannot copy', () => {
  const design = (pattern, ports = 4, more = '') =>
    lab(ports, 'output_queued', more) + trial(`bernoulli { load = 0.3; pattern = ${pattern} }`, 50_000);

  test('all non-empty sets are equally likely, and metrics count copies', async () => {
    expectWithin((await point(design('fanout'))).value('Lab.throughput'), (0.3 * 32) / 15, 0.01);
  });

  test('each copy joins the group of its port pair', async () => {
    const result = await point(
      design(
        'fanout { sets = [[0, 1], [1]]; shares = [25%, 75%] }',
        2,
        'group Zero { from = 0; to = 0 }; group One { from = 0; to = 1 }',
      ),
    );
    expectWithin(result.value('Zero.rate'), 0.75e9, 0.05);
    expectWithin(result.value('One.rate'), 3e9, 0.02);
  });

  test('fanout_sets', () => {
    expectBoundary('fanout_sets', design('fanout', 16), design('fanout', 17));
    expectBoundary('fanout_sets', design('fanout { sets = [[0, 3]] }'), design('fanout { sets = [[0, 4]] }'));
    expectBoundary(
      'fanout_sets',
      design('fanout { sets = [0, 1]; shares = [0.5, 0.5] }'),
      design('fanout { sets = [0, 1]; shares = [0.2, 0.4] }'),
    );
    expectBoundary('fanout_sets', design('fanout { sets = [[0]]; shares = 1 }'), design('fanout { shares = 1 }'));
  });

  test('multicast_packets', () => {
    expectBoundary('multicast_packets', design('fanout'), design('fanout; size = 128 B'));
  });
});

describe('buffer_below_packet', () => {
  const GOLD = 'group Gold { from = 0; to = 1; sla = { guarantee = 1 Gbps } }';

  test.each([
    ['crossbar', 'ingress', '', 24],
    ['output_queued', 'egress', '', 24],
    ['crossbar { speedup = 2; scheduler = hsa }', 'ingress', GOLD, 48],
  ])('%s: %s', (fabric, side, groups, cells) => {
    const design = (buffer) =>
      lab(2, fabric, `${side} = { buffer = ${buffer} cells }; ${groups}`) +
      trial('poisson { load = 0.5; size = [64 B, 1500 B] }', 100);
    expectBoundary('buffer_below_packet', design(cells), design(cells - 1));
  });
});

test('padding that overloads one port is noted', async () => {
  const notesAt = async (load) =>
    (await point(lab(8, 'crossbar') + trial(`constant { from = 0; to = 3; load = ${load}; size = 96 B }`, 100))).notes;
  expect((await notesAt(0.75)).join()).not.toContain('padding');
  expect((await notesAt(0.9)).join()).toContain('the cells for port 3 come to 120% of the line rate');
});

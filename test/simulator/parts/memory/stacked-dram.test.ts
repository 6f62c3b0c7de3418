import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  expectBoundary,
  expectWithin,
  figure,
  finding,
  lab,
  point,
  reportOf,
  trial,
} from '../../../support/designs.js';

const table = (body = '') => `memory Table: stacked_dram { ${body} }\n`;
const alone = (traffic, body, requests = 1_000_000) =>
  `${table(body)} experiment Alone on Table { traffic T: ${traffic}; run = ${requests} requests }`;
const ACCESS = 125e-9;

// The exact solutions of the Markov chains of Korikawa et al., recomputed. Times are in lone accesses.
describe('recomputed references', () => {
  test('Poisson at load 1.2', async () => {
    const result = await point(alone('poisson { load = 1.2 }'));
    expectWithin(result.value('Table.delay') / ACCESS, 1.30582, 0.02);
    expectWithin(result.value('Table.bandwidth') / 2, 78.64e9, 0.01);
    expect(result.value('Table.loss')).toBeLessThan(2e-4);
  });

  test('bursts of 10 at load 1.2', async () => {
    const result = await point(alone('bursty { load = 1.2; burst = 10; off_ratio = 0.5 }'));
    expectWithin(result.value('Table.delay') / ACCESS, 1.589, 0.02);
    expectWithin(result.value('Table.loss'), 0.0121, 0.2);
    expectWithin(result.value('Table.bandwidth') / 2, 77.69e9, 0.01);
  });

  test('Poisson at load 2 completes 44.405 requests in a lone access time', async () => {
    expectWithin(
      (await point(alone('poisson { load = 2 }', '', 400_000))).value('Table.request_rate') * ACCESS,
      44.405,
      0.01,
    );
  });

  test.each([
    ['one bank in each vault', 'poisson { load = 1.2 }', 'banks = 1'],
    ['all requests for one partition', 'poisson { load = 1.2; pattern = hotspot { share = 100% } }', ''],
  ])('%s is the M/M/32/100 queue', async (_, traffic, body) => {
    const result = await point(alone(traffic, body, 400_000));
    expectWithin(result.value('Table.delay') / ACCESS, 2.96875, 0.02);
    expectWithin(result.value('Table.loss'), 1 / 6, 0.03);
  });

  test('at light load the least busy vault is always an idle one', async () => {
    const result = await point(alone('poisson { load = 0.25 }', '', 200_000));
    expectWithin(result.value('Table.delay') / ACCESS, 1, 0.02);
    expectWithin(result.value('Table.delay_p99') / ACCESS, Math.log(100), 0.02);
    expectWithin(result.value('Table.utilization'), 0.125, 0.02);
    expect(result.value('Table.wait')).toBe(0);
  });
});

test("any cube stays under its ceiling and its capacity, and obeys Little's law for its banks", async () => {
  const shapes = fc.record({
    vaults: fc.integer({ min: 1, max: 9 }),
    banks: fc.integer({ min: 1, max: 4 }),
    spare: fc.nat(20),
    load: fc.constantFrom(0.3, 1, 5),
  });
  await fc.assert(
    fc.asyncProperty(shapes, async ({ vaults, banks, spare, load }) => {
      const capacity = vaults * banks + spare;
      const body = `vaults = ${vaults}; banks = ${banks}; interleaving = [${[1, 0.8, 0.6, 0.5].slice(0, banks)}]; capacity = ${capacity} requests`;
      const result = await point(alone(`poisson { load = ${load} }`, body, 40_000));
      const rate = result.value('Table.request_rate');
      expect(result.metrics['Table.request_rate'].low).toBeLessThan(result.figures['Table.ceiling'].value * 1.02);
      expect(result.run.account.inFlight).toBeLessThanOrEqual(capacity);
      expectWithin(
        rate * (result.value('Table.delay') - result.value('Table.wait')),
        result.value('Table.utilization') * vaults * banks,
        0.02,
      );
    }),
    { numRuns: 20 },
  );
});

describe('rules', () => {
  test('the ceiling is that of the best number of busy banks', () => {
    expectWithin(figure(table(), 'Table.ceiling'), 358.4e6, 1e-12);
    expectWithin(figure(table('banks = 3; interleaving = [1, 0.9, 0.4]'), 'Table.ceiling'), 32 * 1.8 * 8e6, 1e-12);
  });

  test('capacity_below_banks', () => {
    expect(
      expectBoundary('capacity_below_banks', table('capacity = 64 requests'), table('capacity = 63 requests')).message,
    ).toContain('32 x 2 = 64');
  });

  test('interleaving_count', () => {
    expectBoundary('interleaving_count', table('banks = 2'), table('banks = 3'));
    expectBoundary('interleaving_count', table('interleaving = [1, 0.6]'), table('interleaving = [1, 0.6, 0.5]'));
  });

  test('interleaving_speeds', () => {
    expectBoundary('interleaving_speeds', table('interleaving = [1, 0.5]'), table('interleaving = [1, 0.49]'));
    expectBoundary('interleaving_speeds', table('interleaving = [1, 1]'), table('interleaving = [1, 1.01]'));
  });

  test('table_too_large', () => {
    expectBoundary('table_too_large', table('table = 33 MB; size = 1056 MB'), table('table = 33 MB; size = 1055 MB'));
  });

  test('no_such_partition', () => {
    const hot = (port) => alone(`poisson { load = 0.1; pattern = hotspot { port = ${port} } }`);
    expectBoundary('no_such_partition', hot(1), hot(2));
  });

  test.each([
    ['poisson { load = 1.4 }', 'poisson { load = 1.41 }', 'are lost'],
    [
      'poisson { load = 1.17; pattern = hotspot { share = 0.85 } }',
      'poisson { load = 1.18; pattern = hotspot { share = 0.85 } }',
      'partition 0',
    ],
    ['bursty { load = 0.66 }', 'bursty { load = 0.67 }', 'a burst brings'],
  ])('overload is a note, never a finding: %s', (calm, heavy, words) => {
    expect(reportOf(alone(calm)).notes).toEqual([]);
    expect(reportOf(alone(heavy))).toMatchObject({
      diagnostics: [],
      notes: [{ rule: 'overload', message: expect.stringContaining(words) }],
    });
  });
});

describe('as a lookup', () => {
  const router = (ports, more = '', lookup = '') =>
    table() + lab(ports, 'output_queued', `lookup = { memory = Table; accesses = 2; ${lookup} }\n${more}`);
  const promised = (sla) => `group G { from = 0; to = 1; sla = { ${sla} } }`;

  test('it loses only whole cells, and from all ports alike', async () => {
    const groups = 'for i in 0..15 { group G[i] { from = i; to = i } }';
    const result = await point(router(16, groups) + trial('constant { group = G; load = 0.9 }', 20_000));
    expectWithin(result.value('Lab.throughput'), 0.57, 0.03);
    expectWithin(result.value('Table.request_rate'), (2 * result.value('Lab.throughput') * 160e9) / 512, 0.002);
    expectWithin(result.value('G[15].rate'), result.value('G[0].rate'), 0.05);
  });

  test('a lone cell takes its accesses and its fixed times, rounded up to a slot', async () => {
    const design = router(4, '', 'distributor = 10 ns; extra_latency = 125 ns');
    expectWithin(figure(design, 'Lab.lookup.latency'), 395e-9, 1e-9);
    const result = await point(design + trial('bernoulli { load = 0.005 }', 400_000));
    expectWithin(result.value('Lab.delay'), 395e-9 + 51.2e-9 / 2, 0.02);
  });

  test('slow_lookup begins where the ports outrun the ceiling', () => {
    const { severity, message } = expectBoundary('slow_lookup', router(9), router(10));
    expect([severity, message]).toEqual([
      'warning',
      'the lookup passes at most 91.75 Gbps of the 100 Gbps that the ports can bring',
    ]);
  });

  test('slow_lookup is an error where it breaks an SLA', () => {
    const sold = (gbps) =>
      router(10, `for i in 0..9 { group G[i] { from = i; to = i; sla = { guarantee = ${gbps} Gbps } } }`);
    const severities = [
      sold(9.17),
      sold(9.18),
      router(10, promised('max_loss = 9%')),
      router(10, promised('max_loss = 8%')),
    ];
    expect(severities.map((design) => finding(design, 'slow_lookup').severity)).toEqual([
      'warning',
      'error',
      'warning',
      'error',
    ]);
  });

  test('delay_below_latency', () => {
    const design = (delay) => router(4, promised(`max_delay = ${delay}`), 'distributor = 10 ns');
    expect(expectBoundary('delay_below_latency', design('270 ns'), design('269 ns')).message).toContain('270 ns');
  });
});

import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Credits } from '../../../../simulator/parts/scheduler/hsa/credits.js';
import { arrivalTraces, countCells, expectInOrder } from '../../../support/arrivals.js';
import {
  expectBoundary,
  expectNear,
  expectWithin,
  figure,
  lab,
  point,
  rulesOf,
  trial,
} from '../../../support/designs.js';
import { Rig } from '../../../support/rig.js';

const HSA = 'crossbar { speedup = 2; scheduler = hsa }';
const sold = (name, from, to, gbps) =>
  `group ${name} { from = ${from}; to = ${to}; sla = { guarantee = ${gbps} Gbps } }\n`;

/** The setup of Balakrishnan et al., with the 25th queue cut to what the link has left. */
const geometric = `
  switch Lab {
    ports = 24; rate = 10 Gbps; cell = 1000 B; fabric = ${HSA}
    ingress = { buffer = 100 ms }; egress = { buffer = 100 kB }
    for i in 0..23 { group Tier[i] { from = i; to = 0; sla = { guarantee = 2 Gbps * 0.8 ^ i } } }
    ${sold('Extra', 23, 0, 0.04722)}
  }`;

describe('reference results', () => {
  test('three floods get 0.8, 0.1 and 0.1 of the link (recomputed)', async () => {
    const groups = sold('A', 0, 3, 8) + sold('B', 1, 3, 1) + sold('C', 2, 3, 1);
    const result = await point(lab(4, HSA, groups) + trial('constant { group = [A, B, C]; load = 1 }', 30_000));
    [8e9, 1e9, 1e9].forEach((rate, index) => expectWithin(result.value(`${'ABC'[index]}.rate`), rate, 0.01));
  });

  test("with 216 Gbps offered to one port, all 25 queues get their guarantee (the paper's claim)", async () => {
    const result = await point(`${geometric}
      experiment Flood on Lab {
        traffic Floods: constant { group = Tier; rate = 9 Gbps }
        traffic Modest: constant { group = Extra; rate = 47.22 Mbps }
        run = 250_000 slots
      }`);
    for (let tier = 0; tier < 24; tier++)
      expect(result.value(`Tier[${tier}].rate`)).toBeGreaterThanOrEqual(0.995 * 2e9 * 0.8 ** tier);
    expect(result.value('Extra.rate')).toBeGreaterThanOrEqual(0.995 * 47.22e6);
    expect([result.value('Extra.loss'), result.value('Lab.sla_misses'), result.value('Lab.egress.loss')]).toEqual([
      0, 0, 0,
    ]);
  });

  test('a queue that floods late earns no credit for its idle time: 7.85 and 2.15 Gbps (recomputed)', async () => {
    const result =
      await point(`${lab(24, HSA, `${sold('Early', 0, 0, 8) + sold('Late', 1, 0, 2)} egress = { buffer = 100 cells }`)}
      experiment Step on Lab {
        traffic First: constant { group = Early; load = 1 }
        traffic Second: constant { group = Late; load = 1; start = 10_000 slots }
        run = 12_000 slots; warmup = 10_000 slots
      }`);
    expectNear(result.value('Early.rate'), 7.85e9, 0.2e9);
    expectNear(result.value('Late.rate'), 2.15e9, 0.2e9);
  });

  const eightByEight = (speedup) => `
    let Shares = [0.6, 0.3, 0.1]
    ${lab(8, `crossbar { speedup = ${speedup}; scheduler = hsa }`, 'for i in 0..7 { for k in 0..2 { group G[k][i] { from = i; to = mod(i + k, 8); sla = { guarantee = Shares[k] * 10 Gbps } } } }')}
    experiment Full on Lab {
      for k in 0..2 { traffic T[k]: constant { group = G[k]; load = Shares[k] } }
      run = 30_000 slots
    }`;

  test('8 x 8 sold to the full: speedup 2 keeps every guarantee (recomputed)', async () => {
    const { slas } = await point(eightByEight(2));
    expect(slas.map(({ outcome }) => outcome)).toEqual(Array(24).fill('kept'));
  });
});

test('a flood beside a guaranteed group on one ingress does not take its buffer', async () => {
  const more = `${sold('Modest', 0, 1, 2) + sold('Rival', 2, 2, 9)} ingress = { buffer = 64 cells }`;
  const result = await point(`${lab(4, HSA, more)}
    experiment E on Lab {
      traffic Fair: constant { group = Modest; rate = 2 Gbps }
      traffic Flood: constant { from = 0; to = 2; rate = 8 Gbps }
      traffic Other: constant { group = Rival; load = 1 }
      run = 20_000 slots
    }`);
  expect(result.value('Modest.loss')).toBe(0);
  expect(result.value('Lab.ingress.peak')).toBeLessThanOrEqual(64);
  expect(result.value('Lab.sla_misses')).toBe(0);
});

test('guarantees that pass the checker are kept under floods', async () => {
  const weights = fc.array(fc.integer({ min: 1, max: 20 }), { minLength: 2, maxLength: 6 });
  await fc.assert(
    fc.asyncProperty(weights, fc.integer({ min: 2, max: 4 }), async (shares, speedup) => {
      const total = shares.reduce((left, right) => left + right);
      const groups = shares.map(
        (share, port) =>
          `group G[${port}] { from = ${port}; to = 0; sla = { guarantee = 10 Gbps * ${share} / ${total} } }`,
      );
      const design = `${lab(8, `crossbar { speedup = ${speedup}; scheduler = hsa }`, groups.join('\n'))}
        experiment E on Lab { traffic A: bernoulli { group = G; load = 1 }; traffic B: bursty { from = 6..7; load = 1 }; run = 20_000 slots }`;
      expect(rulesOf(design)).toEqual([]);
      expect((await point(design)).value('Lab.sla_misses')).toBe(0);
    }),
    { numRuns: 12 },
  );
});

test('the egress never overflows, order is kept, and a lone cell leaves once traffic stops', () => {
  fc.assert(
    fc.property(arrivalTraces(), fc.integer({ min: 1, max: 3 }), fc.nat(4), ({ ports, rows }, speedup, spare) => {
      const rig = new Rig(
        lab(
          ports,
          `crossbar { speedup = ${speedup}; scheduler = hsa }`,
          `egress = { buffer = ${speedup + spare} cells }`,
        ),
      );
      const left = rig.play(rows);
      expect([left.length, rig.dropped]).toEqual([countCells(rows), 0]);
      expectInOrder(left);
    }),
  );
});

test('credit grows only while cells wait, a debt is worked off, and service without credit is free', () => {
  const credits = new Credits(Float64Array.of(0.25));
  credits.wake(0, 100);
  expect(credits.of(0, 100)).toBe(0.25);
  credits.charge(0, 100, 2);
  expect(credits.of(0, 100)).toBe(-1.75);
  credits.charge(0, 101, 2);
  expect(credits.of(0, 101)).toBe(-1.5);
  credits.wake(0, 500);
  expect(credits.of(0, 500)).toBe(0.25);
});

describe('rules', () => {
  const withEgress = (cells) => lab(24, HSA, `egress = { buffer = ${cells} cells }`);

  test('the egress buffer defaults to twice the sufficient size', () => {
    expect(figure(lab(24, HSA), 'Lab.egress.buffer_cells')).toBe(96);
  });

  test('small_egress_buffer begins below ports x speedup', () => {
    expect(expectBoundary('small_egress_buffer', withEgress(48), withEgress(47)).message).toContain('24 x 2 = 48');
  });

  test('egress_below_transfer begins below the speedup', () => {
    expect(expectBoundary('egress_below_transfer', withEgress(2), withEgress(1)).severity).toBe('error');
  });

  test('low_speedup begins below 2', () => {
    expect(expectBoundary('low_speedup', lab(4, HSA), lab(4, 'crossbar { scheduler = hsa }')).severity).toBe('warning');
  });

  test('fractional_speedup', () => {
    expectBoundary('fractional_speedup', lab(4, HSA), lab(4, HSA.replace('2', '2.5')));
  });

  test('scheduler_needs_voq', () => {
    expectBoundary('scheduler_needs_voq', lab(4, HSA), lab(4, HSA.replace('hsa', 'hsa; queues = fifo')));
  });

  test('needs_allocator begins with a second ingress', () => {
    expectBoundary('needs_allocator', lab(4, HSA, sold('G', '[1]', 0, 2)), lab(4, HSA, sold('G', '[1, 2]', 0, 2)));
  });
});

import { describe, expect, test } from 'vitest';
import { logWindowBound, overflowBound } from '../../../../simulator/parts/counters/randomized-dram/bound.js';
import { expectBoundary, expectWithin, figure, finding, findings, fixed, lab } from '../../../support/designs.js';

const array = (body, kind = 'randomized_dram') => `counters C: ${kind} { ${body} }\n`;
const PAPER = { banks: 32, rotation: 16, cache: 7000, queue: 50, horizon: 1e10 };

describe('the overflow bound (recomputed)', () => {
  test.each([
    ['', 3.03e-15],
    ['horizon = 80 s', 3.03e-15],
    ['cache = 8000; queue = 30', 7.66e-4],
    ['cache = 8000; queue = 40', 1.54e-9],
    ['cache = 8000; queue = 45', 2.16e-12],
    ['cache = 8000; queue = 60', 5.81e-21],
    ['queue = 70; cache = 4000', 0.223],
    ['queue = 70; cache = 5000', 7.66e-7],
    ['queue = 70; cache = 6000', 2.63e-12],
    ['queue = 70', 9.04e-18],
    ['cache = 8000; banks = 28', 2.89e-9],
    ['cache = 8000; banks = 30', 9.18e-13],
    ['cache = 8000; banks = 34', 1.53e-17],
    ...[4000, 5000].flatMap((cache) => [
      [`bank_cycles = 12; cache = ${cache}; queue = 30`, 6.67e-11],
      [`bank_cycles = 12 cycles; cache = ${cache}; queue = 35`, 7.19e-15],
      [`bank_cycles = 12; cache = ${cache}; queue = 40`, 7.68e-19],
    ]),
  ])('%s gives %f', (body, reference) => expectWithin(figure(array(body), 'C.overflow_bound'), reference, 0.02));

  test('single windows', () => {
    expectWithin(Math.exp(logWindowBound(PAPER, 1000)), 1.51e-29, 0.005);
    expectWithin(Math.exp(logWindowBound(PAPER, 10_000)), 2.59e-44, 0.005);
  });

  test.each([
    { ...PAPER, horizon: 200_000 },
    { banks: 8, rotation: 2, cache: 90, queue: 12, horizon: 200_000 },
    { banks: 64, rotation: 8, cache: 300, queue: 60, horizon: 200_000 },
    { banks: 32, rotation: 16, cache: 200, queue: 400, horizon: 3000 },
  ])('the buckets agree with the whole sum at %o', (plan) => {
    let total = 0;
    for (let window = 1; window <= plan.horizon; window++) {
      total += plan.banks * (plan.horizon - window + 1) * Math.exp(logWindowBound(plan, window));
    }
    expectWithin(overflowBound(plan), total, 0.01);
  });

  test.each(['cache = 0', 'mapping = modulo', 'banks = 16', 'banks = 1', 'cache = 2000', 'horizon = 1e20 s'])(
    'there is no guarantee with %s',
    (body) => expect(figure(array(body), 'C.overflow_bound')).toBe(1),
  );

  test('the floor, and the cache that it asks for', () => {
    expectWithin(figure(array('queue = 70; cache = 5000'), 'C.cache_floor'), 7.66e-7, 0.02);
    expect(figure(array('target_overflow = 1e-14'), 'C.cache_needed')).toBe(6443);
  });
});

test("the sizes of the paper's Table I", () => {
  const bytes = (text, name) => figure(text, `C.${name}`) / 8;
  expect(['dram_bits', 'cam_bits', 'sram_bits'].map((name) => bytes(array(''), name))).toEqual([2 ** 27, 24_500, 5600]);
  expect(bytes(array('', 'all_sram'), 'sram_bits')).toBe(2 ** 27);
  expect(bytes(array('low_bits = 4', 'hybrid'), 'sram_bits')).toBe(2 ** 23 + 1500);
  expectWithin(figure(array(''), 'C.longest_delay'), 7800 * 8e-9, 1e-9);
});

describe('rules', () => {
  test.each(['randomized_dram', 'hybrid', 'all_sram'])('the defaults of %s have no finding', (kind) => {
    expect(findings(array('', kind) + lab(16, 'crossbar', `counters = ${kind}`))).toEqual([]);
  });

  const line = 'line_rate = 40 Gbps';
  test.each([
    ['counter_banks_overloaded', 'banks = 17', 'banks = 16'],
    ['too_few_counter_channels', 'channels = 2', 'channels = 2; banks = 33'],
    ['slow_counters', `${line}; clock = 125 MHz`, `${line}; clock = 124 MHz`],
    [
      'slow_counters',
      `${line}; clock = 250 MHz; updates_per_packet = 2`,
      `${line}; clock = 249 MHz; min_packet = 20 B`,
    ],
    ['bank_cycles_below_access', 'access_time = 64 ns', 'access_time = 65 ns'],
    ['unprotected_counters', 'cache = 1', 'cache = 0'],
    ['unprotected_counters', 'mapping = permuted', 'mapping = modulo'],
    ['narrow_accumulator', 'bank_cycles = 16', 'bank_cycles = 17'],
    ['overflow_above_target', 'target_overflow = 1e-14', 'target_overflow = 1e-14; queue = 49'],
    ['counter_flows_misfit', 'flows = zipf', 'flows = diagonal'],
    ['counter_flows_misfit', 'key = port_pair', 'key = port_pair; flows = zipf'],
    ['hybrid_only_increments', 'amounts = increments', 'amounts = floats', 'hybrid'],
    ['hybrid_flush_load', 'low_bits = 4; bank_cycles = 15', 'low_bits = 4', 'hybrid'],
  ])('%s: %s', (rule, passing, failing, kind) => void expectBoundary(rule, array(passing, kind), array(failing, kind)));

  test('a switch sets the rate of updates and the number of keys', () => {
    const design = (body) => lab(4, 'crossbar', `counters = all_sram { ${body} }`);
    expectBoundary('slow_counters', design('clock = 78.125 MHz'), design('clock = 78 MHz'));
    expectBoundary('too_few_counters', design('key = port_pair; count = 16'), design('key = port_pair; count = 15'));
  });

  describe('the fix for an overflow', () => {
    const design = (cache, queue) => array(`target_overflow = 1e-14; cache = ${cache}; queue = ${queue}`);
    const sizesAfter = (text) => {
      const after = fixed(text, 'overflow_above_target');
      expect(findings(after)).toEqual([]);
      return /cache = (\d+); queue = (\d+)/.exec(after).slice(1).map(Number);
    };

    test("raises the queue if the cache is large enough, to the paper's 50", () => {
      expect(sizesAfter(design(7000, 30))).toEqual([7000, 50]);
    });

    test('raises the cache if no queue would do', () => {
      expect(finding(design(5000, 70), 'overflow_above_target').detail).toContain('6,443');
      const [cache, queue] = sizesAfter(design(5000, 70));
      expectWithin(cache, 6443, 0.001);
      expect(queue).toBe(70);
      expectBoundary('overflow_above_target', design(cache, 70), design(cache - 1, 70));
    });

    test('raises both if both are short', () => {
      const [cache, queue] = sizesAfter(design(2000, 30));
      expect([cache > 6443 && cache < 6600, queue]).toEqual([true, 50]);
    });
  });
});

import { describe, expect, test } from 'vitest';
import { diagram } from '../../../../language/library.js';
import { expectBoundary, expectWithin, figure, finding, lab, reportOf, rulesOf } from '../../../support/designs.js';

// With an access of 1 s, times and rates are in units of one access.
const table = (body) => `memory Table: stacked_dram { latency = 1 s; ${body} }\n`;
const replicated = (replication, more = '') => table(`replication = { copy_time = 10 s; ${replication} }; ${more}`);
const FOUR = 'banks = 4; interleaving = [1, 1, 1, 1]; capacity = 200 requests';
const target = (rate, shares) => `target_rate = ${rate} pps; ${shares ? `target_shares = [${shares}]` : ''}`;
const under = (memory, traffic) => `${memory} experiment E on Table { traffic T: ${traffic} }`;

test('the defaults have no finding', () => {
  expect(rulesOf(replicated('', 'update = { period = 1 h }'))).toEqual([]);
  expect(rulesOf('replication R { copy_time = 1 us }\ntable_update U { period = 1 ms }')).toEqual([]);
});

test('figures', () => {
  const design = replicated('vaults = 16', 'table = 33 MB');
  const expected = {
    partition_ceiling: 32,
    table_footprint: 1056e6 * 8,
    'replication.hot_ceiling': 38.4,
    'replication.cold_ceiling': 16,
    'replication.copy_duration': 160,
    'replication.reset_duration': 320,
  };
  for (const [name, value] of Object.entries(expected)) expectWithin(figure(design, `Table.${name}`), value, 1e-12);
  expectWithin(figure(table('error_rate = 50%'), 'Table.ceiling'), 22.4, 1e-12);
});

describe('targets', () => {
  test('target_above_ceiling', () => {
    expectBoundary('target_above_ceiling', table(target(44.79)), table(target(44.8)));
  });

  test('target_shares_misfit', () => {
    expectBoundary('target_shares_misfit', table(target(1, '0.5, 0.5')), table(target(1, '1')));
    expectBoundary('target_shares_misfit', table(''), table('target_shares = [0.5, 0.5]'));
  });

  test('hot_partition_overloaded', () => {
    expectBoundary('hot_partition_overloaded', table(target(37.6, '0.85, 0.15')), table(target(37.7, '0.85, 0.15')));
    const design = (rate) => replicated('vaults = 16', target(rate, '1, 0'));
    const { fixes } = expectBoundary('hot_partition_overloaded', design(38.39), design(38.4));
    expect(fixes[0].title).toBe('replicate in 17 vaults');
  });

  test('a replication that the target never sets off does not count', () => {
    expect(rulesOf(replicated('threshold = 900 requests', target(38, '0.85, 0.15')))).toEqual([
      'hot_partition_overloaded',
    ]);
  });

  test('cold_partition_overloaded', () => {
    const design = (vaults) => replicated(`vaults = ${vaults}`, target(20, '0.85, 0.15'));
    expectBoundary('cold_partition_overloaded', design(28), design(29));
  });
});

describe('replication', () => {
  test('controller_too_small', () => {
    expectBoundary('controller_too_small', replicated(''), replicated('', 'banks = 1'));
    const design = (vaults) => table(`vaults = ${vaults}; update = { period = 1 h }`);
    expectBoundary('controller_too_small', design(2), design(1));
  });

  test('replication_erases_partition', () => {
    expectBoundary('replication_erases_partition', replicated('vaults = 31'), replicated('vaults = 32'));
  });

  test('replication_steps', () => {
    const design = (vaults) => replicated(`vaults = ${vaults}; threshold = [700 requests, 800 requests]`);
    for (const faulty of ['[4, 4]', '4']) expectBoundary('replication_steps', design('[4, 5]'), design(faulty));
  });

  test('replication_threshold', () => {
    const design = (threshold) => replicated(`threshold = ${threshold} requests`, FOUR);
    expect(expectBoundary('replication_threshold', design(999), design(1000)).message).toContain('never');
    expect(expectBoundary('replication_threshold', design(292), design(291)).message).toContain('flap');
    expect(finding(design(250), 'replication_threshold').message).toContain('flap');
    expect(finding(design(249), 'replication_threshold').message).toContain('even by a balanced load');
  });

  test('replication_gains_nothing', () => {
    const design = (speed) => replicated('', `interleaving = [1, ${speed}]`);
    expectBoundary('replication_gains_nothing', design(0.51), design(0.5));
  });

  test('hot_spot_too_brief', () => {
    const design = (lifetime) => replicated(`vaults = 8; hot_lifetime = ${lifetime} s`, `${FOUR}; ${target(48)}`);
    expect(expectBoundary('hot_spot_too_brief', design(101), design(100)).message).toContain('100.8 s');
  });

  test('copy_may_starve', () => {
    const design = (rate) => replicated('', target(rate, '1, 0'));
    expectBoundary('copy_may_starve', design(28.7), design(28.8));
  });

  test.each([
    ['skewed { shares = [0.8, 0.2] }', 1.12, 'skewed { shares = [0.8, 0.2] }', 1.13, 'idle'],
    [
      'moving_hotspot { dwell = 3560 requests }',
      0.5,
      'moving_hotspot { dwell = 3559 requests }',
      0.5,
      'hot spot lasts',
    ],
  ])('traffic that outpaces it is a note: %s', (calm, calmLoad, heavy, heavyLoad, words) => {
    const report = (pattern, load) =>
      reportOf(under(replicated(''), `poisson { load = ${load}; pattern = ${pattern} }`));
    expect(report(calm, calmLoad).notes).toEqual([]);
    expect(report(heavy, heavyLoad)).toMatchObject({
      diagnostics: [],
      notes: [{ rule: 'replication_outpaced', message: expect.stringContaining(words) }],
    });
  });
});

describe('update_overflows', () => {
  const UPDATE = 'update = { period = 1 h; copy_time = 5 s }';

  test('at the target rate', () => {
    // Draining 64 banks takes 4.744 / 0.7 s, writing 1 s and copying 31 x 5 s.
    expectWithin(figure(table(UPDATE), 'Table.update.outage_estimate'), 162.777, 1e-5);
    const design = (rate) => table(`${UPDATE}; ${target(rate)}`);
    expect(expectBoundary('update_overflows', design(0.614), design(0.615)).fixes).toHaveLength(2);
  });

  test('at the line rate of a switch', () => {
    const design = (room) =>
      lab(
        4,
        'output_queued',
        `lookup = { memory = stacked_dram { capacity = ${room} requests; update = { period = 1 ms } } }`,
      );
    expectBoundary('update_overflows', design(379), design(378));
  });
});

test('table_option_in_buffer', () => {
  const design = (stage) => lab(4, 'crossbar', `${stage} = { memory = stacked_dram { dispatch = rotating } }`);
  expectBoundary('table_option_in_buffer', design('lookup'), design('egress'));
});

test('skew_misfit', () => {
  const design = (pattern) => under(table(''), `poisson { load = 0.1; pattern = ${pattern} }`);
  for (const faulty of ['[0.5, 0.3, 0.2]', '[0, 0]']) {
    expectBoundary('skew_misfit', design('skewed { shares = [0.5, 0.3] }'), design(`skewed { shares = ${faulty} }`));
  }
  const moving = (last) => design(`moving_hotspot { dwell = 9 requests; route = [0, ${last}] }`);
  expectBoundary('skew_misfit', moving(1), moving(2));
});

test('the diagram opens it, and stays small', async () => {
  const svg = await diagram({ text: replicated('vaults = 8', 'vaults = 4096; capacity = 9000 requests') });
  expect(svg).toContain('4104 hot copies');
  expect(svg.match(/<rect/g).length).toBeLessThan(50);
});

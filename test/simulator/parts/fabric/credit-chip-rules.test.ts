import { describe, expect, test } from 'vitest';
import { chip, weighted } from '../../../support/chips.js';
import { expectBoundary, finding, lab, point, rulesOf, trial } from '../../../support/designs.js';

const many = (count, body, from = 0, to = 1) =>
  `for i in 1..${count} { group G[i] { from = ${from}; to = ${to}; ${body} } }`;
const promised = (rate, body = '') =>
  chip(body, `group Video { from = 0; to = 1; sla = { guarantee = ${rate} Mbps } }`);

test("the thesis's chip has no finding", () => {
  expect(rulesOf(chip())).toEqual([]);
  expect(rulesOf('fabric Spare: credit_chip')).toEqual([]);
});

test.each([
  ['chip_shape', chip('dedicated = 256'), chip('dedicated = 257')],
  ['chip_shape', chip('', '', 256), chip('', '', 257)],
  ['chip_shape', chip('clock = 94 GHz'), chip('clock = 95 GHz')],
  ['slow_chip_ram', chip('ram_cycle = 120 ns; refresh = false'), chip('ram_cycle = 140 ns; refresh = false')],
  ['slow_chip_ram', chip('ram_cycle = 5 cycles'), chip('ram_cycle = 6 cycles')],
  ['slow_chip_ram', chip('', '', 12), chip('', '', 13)],
  ['slow_chip_ram', chip('', '', 12), chip('', '', 40)],
  ['slow_chip_ram', chip('row = 212 bit'), chip('row = 211 bit')],
  ['slow_permits', chip('clock = 7.5 MHz'), chip('clock = 7.5 MHz; circuits = 257')],
  ['slow_refresh', chip('pool = 413'), chip('pool = 414')],
  ['slow_selection', chip('weight_bits = 17'), chip('weight_bits = 18')],
  ['slow_selection', chip('', '', 9), chip('', '', 10)],
  ['too_many_circuits', chip('', many(128, '')), chip('', many(129, ''))],
  ['too_many_circuits', chip('', many(128, 'pooled = true')), chip('', many(129, 'pooled = true'))],
  [
    'too_many_circuits',
    chip('circuits = 8', many(8, '', 0, 'mod(i, 4)')),
    chip('circuits = 8', many(9, '', 0, 'mod(i, 4)')),
  ],
  ['too_many_circuits', chip('circuits = 8', many(9, 'path = 1')), chip('circuits = 8', many(9, 'path = i'))],
  ['weight_out_of_range', chip('', weighted([4095])), chip('', weighted([4096]))],
  ['class_out_of_range', chip('', many(2, 'class = 3')), chip('', many(2, 'class = 4'))],
  ['merged_circuits_differ', chip('', many(2, 'path = 1; class = 1')), chip('', many(2, 'path = 1; class = i'))],
  [
    'merged_circuits_differ',
    chip('', `${many(1, 'path = 1')}\ngroup Odd { from = 1; to = 2; path = 1; pooled = true }`),
    chip('', `${many(1, 'path = 1')}\ngroup Odd { from = 1; to = 1; path = 1; pooled = true }`),
  ],
  ['weights_need_window', chip('window = 2', weighted([2, 1])), chip('', weighted([2, 1]))],
  ['weights_need_window', chip('', weighted([2, 2])), chip('window = 2; round_trip = 109 cycles', weighted([2, 1]))],
  ['pool_may_overflow', chip('', many(64, 'pooled = true')), chip('', many(65, 'pooled = true'))],
  [
    'pool_may_overflow',
    chip('', many(100, 'pooled = true; sla = { ceiling = 3.9 Mbps }')),
    chip('', many(100, 'pooled = true; sla = { ceiling = 4 Mbps }')),
  ],
  ['pool_may_overflow', chip('', many(2, 'pooled = true')), chip('pool_credits = false', many(2, 'pooled = true'))],
  ['pool_may_overflow', chip('dedicated = 0; pool = 16'), chip('dedicated = 0; pool = 15')],
  [
    'class_may_starve',
    chip('', `${many(1, 'class = 0')}\ngroup Bulk { from = 1; to = 1 }`),
    chip('', `${many(2, 'class = 0')}\ngroup Bulk { from = 1; to = 1 }`),
  ],
  ['circuit_option_unused', chip('', many(1, 'pooled = true')), lab(4, 'output_queued', many(1, 'pooled = true'))],
  ['scheduler_without_choice', chip(), chip('', 'egress = { scheduler = wfq }')],
])('%s (%#)', (rule, passing, failing) => {
  expectBoundary(rule, passing, failing);
});

describe('guarantees', () => {
  test("the clock is the thesis's 50 MHz at any rate, and the fix finds one that is fast enough", () => {
    const found = expectBoundary('slow_chip_ram', chip('', '', 4, '900 Mbps'), chip('', '', 4, '10 Gbps'));
    expect(found.message).toBe("the RAM's cycle is 40 ns, and 4 links need at most 5.3 ns");
    expect(found.fixes.at(-1).title).toContain('1.25 GHz');
  });

  test('one circuit carries 196.3 Mbps, and is safe up to 130.9 Mbps', () => {
    const warning = expectBoundary('guarantee_above_window', promised(130.8), promised(130.9));
    expect(warning.severity).toBe('warning');
    expect(finding(promised(196.29), 'guarantee_above_window').severity).toBe('warning');
    expect(finding(promised(196.3), 'guarantee_above_window').severity).toBe('error');
    expect(expectBoundary('guarantee_above_window', promised(250, 'window = 2'), promised(250)).message).toContain(
      '196.3 Mbps',
    );
  });

  test('and a run shows the one of 250 Mbps missed', async () => {
    const misses = async (body) =>
      (await point(promised(250, body) + trial('constant { group = Video; rate = 250 Mbps }', 2000))).value(
        'Lab.sla_misses',
      );
    expect([await misses(''), await misses('window = 2')]).toEqual([1, 0]);
  });

  test.each([
    ['egress', 'i', 1],
    ['ingress', 0, 'i'],
  ])('must fit between the delimiters of an %s', (side, from, to) => {
    const design = (rate) => chip('window = 3', many(2, `sla = { guarantee = ${rate} Mbps }`, from, to));
    expect(expectBoundary('oversold_chip_link', design(196.29), design(196.3)).message).toContain(side);
  });

  test('are enforced as far as class and weight reach', () => {
    const design = (rate) =>
      chip(
        'window = 3',
        `${weighted([1])}\ngroup Gold { from = 1; to = 0; sla = { weight = 3; guarantee = ${rate} Mbps } }`,
      );
    expect(expectBoundary('unenforced_sla', design(294.4), design(294.5)).message).toContain('only 294.4 Mbps');
  });
});

test('weights need binary_wrr, and one ingress for each group', () => {
  expectBoundary('unenforced_sla', chip('', weighted([2])), chip('service = round_robin', weighted([2])));
  const wide = chip('', 'group Wide { from = 0..1; to = 2; sla = { weight = 2 } }');
  expect(finding(wide, 'unenforced_sla').message).toContain('one source');
});

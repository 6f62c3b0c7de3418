import { expect, test } from 'vitest';
import { chip } from '../../../../support/atlas-bench.js';
import { expectBoundary, expectWithin, fixed, lab, reportOf, rulesOf, trial } from '../../../../support/designs.js';

const MEMORIES = ['vp_out', 'out_mask', 'credit_mask', 'link_list', 'head_tail'];

function figuresOf(text) {
  const { figures } = reportOf(text);
  return (name) => figures[`Lab.fabric.${name}`].value;
}

test("the chip's figures are the report's", () => {
  const figure = figuresOf(chip());
  const each = (suffix) => MEMORIES.map((memory) => figure(`${memory}_${suffix}`));
  expect(rulesOf(chip())).toEqual([]);
  expect(figure('cell_time')).toBe(660e-9);
  expectWithin(figure('aggregate_rate'), 20e9, 0.01);
  expect(figure('cycles_available')).toBeCloseTo(34.08, 2);
  expect(figure('clock_needed') / 1e6).toBeCloseTo(48.4, 1);
  expect(['queues', 'control_bits', 'flow_groups', 'enforcer_levels'].map(figure)).toEqual([54, 15_510, 4096, 3]);
  expect(each('bits')).toEqual([256 * 12, 256 * 16, 256 * 17, 256 * 12, 54 * 17]);
  expect(each('accesses')).toEqual([64, 96, 48, 64, 128]);
  expect(each('ports_needed')).toEqual([2, 3, 2, 2, 4]);
});

test('the figures follow other parameters', () => {
  const figure = figuresOf(
    chip('buffer = 1000 cells; flow_bits = 10; credits_per_cell = 3; control_port = true', '', 9),
  );
  expect(figure('control_bits')).toBe(1000 * (10 + 8 + 9 + 10 + 3) + 30 * 21);
  expect(MEMORIES.map((memory) => figure(`${memory}_accesses`))).toEqual([40, 64, 32, 40, 80]);
});

test.each([
  ['buffer = 512 cells; fan_in = 8', 5, 1],
  ['buffer = 513 cells; fan_in = 8; enforcer = after_winner', 7, 2],
  ['enforcer_circuit = ripple', 512, 1],
  ['enforcer_circuit = alternating_ripple; enforcer = rotating', 256, 2],
])('with %s the enforcer has %i levels and %i static ones', (body, levels, copies) => {
  expect(['enforcer_levels', 'static_enforcers'].map(figuresOf(chip(body)))).toEqual([levels, copies]);
});

const groups = (count, body = 'from = mod(i, 16); to = 0') => `for i in 1..${count} { group G[i] { ${body} } }`;
const command = (body) => chip(`management = { ${body} }`);
const guaranteed = (rate, more = '') =>
  chip('round_trip = 4 slots', `group G { from = 0; to = 1; ${more}; sla = { guarantee = ${rate} } }`);
const merged = 'group Merged { from = 0..1; to = 3 }';
const voice = 'group Voice { from = 0; to = 4; class = 0 }';
const multicast = (design, from = '0..1') =>
  design + trial(`bernoulli { from = ${from}; load = 0.1; pattern = fanout { sets = [[3, 4]] } }`, 100);

test.each([
  ['atlas_clock_too_slow', chip('clock = 48.42 MHz'), chip('clock = 48.41 MHz')],
  ['too_few_cycles', chip('cycles_per_cell = 32'), chip('cycles_per_cell = 31')],
  ['too_few_cycles', chip('control_port = true', '', 17), chip('', '', 17)],
  ['too_few_cycles', chip('credits_per_cell = 3', '', 11), chip('credits_per_cell = 3', '', 12)],
  ['no_spare_cycle', chip(), chip('cycles_per_cell = 32')],
  ['too_few_memory_ports', chip('head_tail_ports = 3', '', 12), chip('head_tail_ports = 3', '', 13)],
  ['memory_port_contended', chip('', '', 4), chip('out_mask_ports = 2', '', 4)],
  ['memory_port_contended', chip('tail_write_stage = 2; head_tail_ports = 5'), chip('tail_write_stage = 2')],
  ['missing_bypass', chip(), chip('disabled = [keep_valid, out_mask_search]')],
  ['missing_bypass', chip('bypass_table = corrected'), chip('bypass_table = printed')],
  ['too_many_flow_groups', chip('flow_bits = 3', groups(8)), chip('flow_bits = 3', groups(9))],
  [
    'class_beyond_last',
    chip('', groups(1, 'from = 0; to = 0; class = 2')),
    chip('', groups(1, 'from = 0; to = 0; class = 3')),
  ],
  ['overbooked_buffer', chip('reserved = [100, 100, 56]'), chip('reserved = [100, 100, 57]')],
  [
    'overbooked_buffer',
    chip('reserved = [9, 0, 0]; limits = [9, 9, 9]'),
    chip('reserved = [10, 0, 0]; limits = [9, 9, 9]'),
  ],
  ['guarantee_beyond_credit', guaranteed('155.52 Mbps'), guaranteed('155.53 Mbps')],
  ['guarantee_beyond_credit', guaranteed('600 Mbps', 'class = 0'), guaranteed('600 Mbps', 'class = 1')],
  ['credits_exceed_space', chip('limits = [64, 64, 128]', groups(128)), chip('limits = [64, 64, 127]', groups(128))],
  ['credits_exceed_space', chip('limits = [248, 0, 8]', `${voice}\n${groups(8)}`), chip('', `${voice}\n${groups(8)}`)],
  ['credits_exceed_space', chip('buffer = 8 cells', groups(8)), chip('buffer = 8 cells', groups(9))],
  ['credits_exceed_space', chip('senders = blind', voice), chip('senders = blind', groups(1))],
  ['unfair_enforcer', chip('enforcer = after_winner', merged), chip('enforcer = rotating', merged)],
  ['unfair_enforcer', chip('credited = [false, true, false]', merged), chip('', merged)],
  ['merged_multicast', multicast(chip('', merged), '1..2'), multicast(chip('', merged))],
  ['merged_multicast', multicast(chip()), multicast(chip('senders = blind'))],
  [
    'multicast_needs_split',
    multicast(chip('control_port = true', '', 6)),
    multicast(chip('control_port = true', '', 5)),
  ],
  ['multicast_needs_split', multicast(chip('', voice), '1'), multicast(chip('', voice))],
  ['atlas_buffer_range', chip('buffer = 53 B'), chip('buffer = 52 B')],
  ['atlas_buffer_range', chip('buffer = 1048576 cells'), chip('buffer = 1048577 cells')],
  ['atlas_list_length', chip('classes = 2; limits = [1, 2]'), chip('limits = [1, 2]')],
  ['atlas_list_length', chip('round_trip = [1 us, 2 us]', '', 2), chip('round_trip = [1 us, 2 us]', '', 3)],
  [
    'no_such_word',
    command('command = head_tail_read; address = 53'),
    command('command = head_tail_read; address = 54'),
  ],
  ['no_such_word', command('command = vp_out_write; data = 4095'), command('command = vp_out_write; data = 4096')],
  ['no_such_port', chip('withheld = 15'), chip('withheld = 16')],
  ['atlas_option_unused', chip('model = atomic'), chip('model = atomic; disabled = keep_valid')],
  ['atlas_option_unused', chip('withheld = 1; withheld_until = 1 us'), chip('withheld_until = 1 us')],
  ['atlas_option_unused', command('command = vp_out_write; data = 1'), command('command = vp_out_read; data = 1')],
  ['egress_is_shared', chip('', 'ingress = { buffer = 9 cells }'), chip('', 'egress = { buffer = 9 cells }')],
  ['scheduler_without_choice', chip(), chip('', 'egress = { scheduler = wfq }')],
  ['unenforced_sla', chip('', voice), chip('', 'group G { from = 0; to = 1; sla = { guarantee = 1 Mbps } }')],
])('%s, case %#', (rule, passing, failing) => {
  expectBoundary(rule, passing, failing);
});

test('one fix makes a larger or a faster switch sound, and its ingress buffer counts', () => {
  expect(rulesOf(fixed(chip('', '', 32), 'too_few_cycles'))).toEqual([]);
  expect(rulesOf(fixed(lab(8, 'atlas', 'ingress = { buffer = 9 cells }'), 'atlas_clock_too_slow'))).toEqual([]);
});

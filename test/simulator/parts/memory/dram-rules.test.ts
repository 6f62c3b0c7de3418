import { expect, test } from 'vitest';
import { expectBoundary, expectWithin, figure, findings, lab } from '../../../support/designs.js';

const dram = (body) => `memory M: dram { ${body} }\n`;
const qos = (body, sla = 'max_delay = 150 ns; percentile = 99.9%') =>
  `sla A { ${sla} }\nsla B { max_delay = 1 us; percentile = 99% }\nmemory M: qos_dram { ${body} }\n`;
const TWO = 'classes = [A, B]';
const KIBIBYTE = 8192;

test('the defaults have no finding', () => {
  expect([dram(''), qos(''), qos(TWO)].flatMap((design) => findings(design))).toEqual([]);
});

test.each([
  ['peak', '', 6.4e9],
  ['transmit_bits', '', KIBIBYTE],
  ['transmit_bits', 'output_block = 8 cells', 8 * KIBIBYTE],
  ['sram_bits', 'cache = 4 cells', 8 * KIBIBYTE],
  ['sram_bits', 'cache = 4 cells; cached_queues = 128', 64 * KIBIBYTE],
  ['page_fill', '', 0.75],
  ['bank_conflict', 'prefetch = true', 0.25],
  ['size_needed', 'line_rate = 2 Gbps; round_trip = 40 ms', 80e6],
])('dram: %s with { %s }', (name, body, value) => {
  expectWithin(figure(dram(body), `M.${name}`), value, 1e-9);
});

test.each([
  ['dram_geometry', 'row = 64 B', 'row = 63 B'],
  ['dram_geometry', 'handshake = [1 cycles, 2 cycles]; output_ports = 2', 'handshake = [1 cycles, 2 cycles]'],
  ['dram_geometry', 'miss_penalty = 100 us', 'miss_penalty = 101 us'],
  ['dram_option_unused', 'cache = 4 cells; allocator = linear', 'cache = 4 cells; allocator = fine'],
  ['dram_option_unused', 'cache = 4 cells; cached_queues = 4', 'cached_queues = 4'],
  ['dram_below_line_rate', 'line_rate = 3.2 Gbps', 'line_rate = 3.21 Gbps'],
  ['dram_below_line_rate', 'line_rate = 3.2 Gbps', 'line_rate = 100 Gbps'],
  ['relies_on_row_locality', 'line_rate = 1.6 Gbps', 'line_rate = 1.61 Gbps'],
  ['prefetch_cannot_hide_miss', 'prefetch = true; banks = 2', 'prefetch = true; banks = 1'],
  ['prefetch_cannot_hide_miss', 'prefetch = true; width = 32 B', 'prefetch = true; width = 24 B'],
  ['packet_exceeds_page', 'max_packet = 2048 B', 'max_packet = 2049 B'],
  ['packet_exceeds_page', 'page = 1536 B', 'page = 1500 B'],
  ['dram_sram_too_small', 'transmit_buffer = 1024 B', 'transmit_buffer = 1023 B'],
  ['dram_sram_too_small', 'cache = 4 cells; sram = 8 KiB', 'cache = 4 cells; sram = 8 kB'],
  [
    'dram_below_round_trip',
    ...['10 MB', '9.9 MB'].map((size) => `line_rate = 2 Gbps; round_trip = 40 ms; size = ${size}`),
  ],
  ['block_exceeds_batch', 'batch = 4; output_block = 4 cells', 'batch = 4; output_block = 5 cells'],
  ['batch_starves_output', 'batch = 7', 'batch = 8'],
  ['batch_without_locality', 'allocator = fine', 'allocator = fine; batch = 2'],
  [
    'linear_with_slow_port',
    ...[220, 221].map((slow) => `allocator = linear; output_ports = 2; handshake = [220 cycles, ${slow} cycles]`),
  ],
])('dram: %s between { %s } and { %s }', (rule, passing, failing) => {
  expectBoundary(rule, dram(passing), dram(failing));
});

test('in a switch, the ports give the line rate, and the workload and the place decide what is unused', () => {
  const inSwitch = (body, place = 'egress') =>
    dram(`bus = 64 B; ${body}`) + lab(2, 'crossbar', `${place} = { memory = M }`);
  expectBoundary('relies_on_row_locality', inSwitch('clock = 196 MHz'), inSwitch('clock = 195 MHz'));
  expectBoundary('dram_option_unused', inSwitch('allocator = fine'), inSwitch('allocator = fine', 'lookup'));
  expectBoundary('dram_option_unused', inSwitch(''), inSwitch('output_block = 2 cells'));
});

test.each([
  [1, '', 24, 24.9],
  [1, '', 32, 33.2],
  [1, TWO, 24, 51.3],
  [1, TWO, 32, 68.4],
  [4, '', 24, 99.6],
  [4, '', 32, 132.8],
  [4, TWO, 24, 205.1],
  [4, TWO, 32, 273.5],
])("qos_dram: %i groups with { %s } and %i entries take the paper's %f KiB", (groups, classes, entries, kibibytes) => {
  const bits = figure(qos(`groups = ${groups}; entries = ${entries}; ${classes}`), 'M.sram_bits');
  expect(Math.round((10 * bits) / KIBIBYTE) / 10).toBe(kibibytes);
});

test.each([
  ['group_bandwidth', '', 102.4e9],
  ['group_bandwidth', 'banks = 2', 51.2e9],
  ['line_load', 'groups = 1; line_rate = 40 Gbps', 0.78125],
  ['pointer_bits', '', 2 ** 21 * 21],
  ['pointer_bits', 'block = 1 cells', 2 ** 24 * 24],
  ['overflow_estimate', '', 1e-15],
  ['overflow_estimate', 'entries = 27', 1e-17],
  ['time_between_losses', '', 5e6],
])('qos_dram: %s with { %s }', (name, body, value) => {
  expectWithin(figure(qos(body), `M.${name}`), value, 1e-9);
});

test.each([
  ['qos_dram_shape', 'groups = 2', 'groups = 3'],
  ['qos_dram_shape', 'block = 4 cells', 'block = 6 cells'],
  ['qos_dram_shape', 'row_cycle = 25 us', 'row_cycle = 26 us'],
  ['dram_below_line_rate', 'groups = 1; line_rate = 51.2 Gbps', 'groups = 1; line_rate = 160 Gbps'],
  ['dram_below_line_rate', 'groups = 256; line_rate = 13 Tbps', 'groups = 256; line_rate = 14 Tbps'],
  ['few_banks_for_row_cycle', 'banks = 4; row_cycle = 6 cycles', 'banks = 4'],
  ['reorder_sram_too_small', 'groups = 1; sram = 203_904 bit', 'groups = 1; sram = 203_903 bit'],
  ['reorder_overflow', 'max_overflow = 1e-15', 'max_overflow = 9e-16'],
  ['reorder_overflow', 'max_overflow = 1e-9', 'max_overflow = 1e-9; arbiter = llf'],
  ['timestamp_too_short', `${TWO}; timestamp_bits = 9`, `${TWO}; timestamp_bits = 8`],
  ['timestamp_too_short', 'timestamp_bits = 0', 'timestamp_bits = 0; arbiter = llf'],
  ['feedback_interval_too_short', `${TWO}; update_interval = 5 us`, `${TWO}; update_interval = 4.99 us`],
  ['llf_under_classes', 'arbiter = llf', `${TWO}; arbiter = llf`],
  ['qos_option_unused', `${TWO}; feedback = shift`, 'feedback = shift'],
])('qos_dram: %s between { %s } and { %s }', (rule, passing, failing) => {
  expectBoundary(rule, qos(passing), qos(failing));
});

test.each([
  ['qos_dram_shape', 'weight = 255', 'weight = 256'],
  ['qos_dram_shape', 'weight = 2', 'weight = 1.5'],
  ['class_allows_no_late_cell', 'max_delay = 1 us; percentile = 99.99%', 'max_delay = 1 us'],
  ['qos_option_unused', 'weight = 2', 'guarantee = 1 Gbps'],
])('qos_dram: %s between SLAs of { %s } and { %s }', (rule, passing, failing) => {
  expectBoundary(rule, qos(TWO, passing), qos(TWO, failing));
});

test("a group's class must be one of the memory's", () => {
  const design = (number) =>
    qos(TWO) + lab(2, 'crossbar', `egress = { memory = M }; group G { from = 0; to = 1; class = ${number} }`);
  expectBoundary('class_not_in_memory', design(1), design(2));
});

test('class_mix needs a qos_dram, and a weight for each class', () => {
  const trial = (ratio) => `experiment E on M { traffic T: class_mix { load = 0.5; ratio = ${ratio} } }`;
  expectBoundary('traffic_misfit', qos(TWO) + trial('[1, 2]'), qos(TWO) + trial('[1, 2, 3]'));
  expectBoundary('traffic_misfit', qos('') + trial('1'), dram('') + trial('1'));
});

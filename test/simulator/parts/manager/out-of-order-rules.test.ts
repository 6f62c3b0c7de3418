import { expect, test } from 'vitest';
import { analysisOf, expectBoundary, finding, fixed, lab, rulesOf } from '../../../support/designs.js';

const manager = (body = '') => `manager M: out_of_order { ${body} }\n`;
const banks = (count, more = '') =>
  `memory = dram { banks = ${count}; bus = 16 bit; clock = 800 MHz; miss_penalty = 60 ns; ${more} }`;
const notes = (text, id) => analysisOf(text).diagnostics.filter(({ rule }) => rule === id);
const IN_ORDER = `channels = 1; reordering = false; adjacency = false; packet_sizes = 60 B; ${banks(4)}`;

test("the paper's manager has no error and no warning", () => expect(rulesOf(manager())).toEqual([]));

test.each([
  ['channels_below_line_rate', 'line_rate = 10.8 Gbps', 'line_rate = 10.801 Gbps', '2 channels give 25.6 Gbps'],
  ['channels_below_line_rate', 'bypass = false; channels = 4', 'bypass = false; channels = 3', 'takes 47.41 Gbps'],
  ['channels_below_line_rate', '', 'preallocation = false; bypass = false', 'takes 71.11 Gbps'],
  ['sizes_below_line_rate', 'min_packet = 250 B', 'min_packet = 249 B', 'packets of 249 B'],
  [
    'sizes_below_line_rate',
    'min_packet = 50 B; max_packet = 60 B',
    'min_packet = 40 B',
    '40..49, 61..99, 121..149, 181..199 and 241..249 B',
  ],
  ['core_below_channel', 'datapath = 128 bit', 'datapath = 127 bit', 'move 12.7 Gbps'],
  ['banks_below_line_rate', banks(5), banks(4), 'allow 66.67%'],
  ['banks_below_line_rate', `${banks(3)}; adjacency = false`, `${banks(2)}; adjacency = false`, 'allow 66.67%'],
  ['banks_below_line_rate', 'concurrency = 3', 'concurrency = 2', '2 banks at a time'],
  [
    'issue_below_line_rate',
    'channels = 4; issue_width = 1; line_rate = 10.8 Gbps',
    'channels = 4; issue_width = 1; line_rate = 10.9 Gbps',
    'at least 2',
  ],
  ['issue_below_line_rate', 'read_table = 2', 'read_table = 1', 'read_table is 1'],
  [
    'in_order_below_line_rate',
    `${IN_ORDER}; line_rate = 3.63 Gbps`,
    `${IN_ORDER}; line_rate = 3.64 Gbps`,
    'at most 3.636 Gbps',
  ],
  [
    'in_order_below_line_rate',
    'renaming = false; line_rate = 6.75 Gbps',
    'renaming = false; line_rate = 6.76 Gbps',
    'its pointer',
  ],
  ['in_order_below_line_rate', 'window = 2', 'window = 1', 'at most 6.75 Gbps'],
  [
    'bypass_with_multicast',
    'staggered_multicast = true; bypass = false',
    'staggered_multicast = true',
    'frees no block',
  ],
  [
    'too_few_blocks',
    `flows = 31; ${banks(8, 'size = 1 KiB')}`,
    `flows = 32; ${banks(8, 'size = 1 KiB')}`,
    'has 32 blocks',
  ],
  ['pointer_too_short', 'pointer = 22 bit', 'pointer = 21 bit', 'take 22 bits'],
  ['transit_table_mismatch', 'transit_buffer = 128; read_table = 64', 'transit_buffer = 127', '127 entries'],
  ['transit_below_header_delay', 'header_delay = 5.52 us', 'header_delay = 5.53 us', '129 segments'],
  ['tables_exceed_sram', 'sram = 4180 Kibit', 'sram = 4179 Kibit', 'the tables'],
  ['too_many_active_flows', 'flows = 8; active_flows = 8', 'flows = 8; active_flows = 9', 'has 8 queues'],
  ['out_of_order_misfit', 'block = 5 B', 'block = 4 B', 'no room for data'],
  ['out_of_order_misfit', 'min_packet = 1500 B', 'min_packet = 1501 B', 'above the max_packet'],
  ['out_of_order_misfit', 'packet_mix = [1]', 'packet_mix = [1, 2]', 'a weight for each'],
  ['out_of_order_misfit', banks(256), 'memory = sram', 'needs a plain dram'],
  ['dram_option_unused', banks(256), banks(256, 'batch = 4'), 'the manager schedules the banks'],
])('%s: "%s" passes and "%s" does not', (rule, passing, failing, words) => {
  expect(expectBoundary(rule, manager(passing), manager(failing)).message).toContain(words);
});

test('the fixes for too few channels are the technique that is off, and four channels', () => {
  const text = manager('bypass = false');
  expect(fixed(text, 'channels_below_line_rate')).toContain('bypass = true');
  expect(fixed(text, 'channels_below_line_rate', 1)).toContain('channels = 4');
});

test('that one flow is slower than the line is a note, and an error once a flow is promised more', () => {
  const rule = 'flow_below_line_rate';
  expect(notes(manager('line_rate = 6 Gbps'), rule)).toEqual([]);
  expect(notes(manager(), rule)).toMatchObject([{ severity: 'note' }]);
  expect(expectBoundary(rule, manager('flow_guarantee = 6 Gbps'), manager('flow_guarantee = 6.01 Gbps')).severity).toBe(
    'error',
  );
  const sold = (from, rate) =>
    lab(
      2,
      'output_queued',
      `egress = { manager = out_of_order { block = 68 B; bank_cycle = 100 ns } }\ngroup G { from = ${from}; to = 0; sla = { guarantee = ${rate} Gbps } }`,
    );
  expect(expectBoundary(rule, sold('0..1', 8), sold(0, 8)).message).toContain('a flow of G is guaranteed 8 Gbps');
});

test('bernoulli traffic may fill the line, although its packets then come to more segments than slots', () => {
  const at = (load) => `${manager()}experiment E on M { traffic T: bernoulli { load = ${load}; size = 61 B } }`;
  expect(expectBoundary('load_above_one', at(1), at(1.01)).message).toContain('one packet at a time');
});

test('options that cannot act are noted', () => {
  const rule = 'out_of_order_option_unused';
  expect(notes(manager('bypass = false; window = 4; chip_banks = 8'), rule)).toEqual([]);
  expect(notes(manager('pointers = sram; bypass = false; reordering = false; window = 4'), rule)).toHaveLength(2);
  const inSwitch = lab(
    2,
    'output_queued',
    'egress = { manager = out_of_order { line_rate = 1 Gbps; drain = 1 Gbps } }',
  );
  expect(notes(inSwitch, rule)).toHaveLength(1);
  expect(notes(inSwitch, 'workload_in_switch')).toHaveLength(1);
  expect(notes(manager('drain = 1 Gbps'), 'workload_in_switch')).toEqual([]);
});

test('the cells can be in only one memory', () => {
  const rule = 'out_of_order_misfit';
  const beside = (own) => lab(2, 'output_queued', `egress = { memory = dram; manager = out_of_order { ${own} } }`);
  expect(expectBoundary(rule, beside(''), beside(banks(256))).message).toContain('no second one');
  const shared = lab(2, 'shared_memory { memory = sram }', 'egress = { manager = out_of_order }');
  expect(finding(shared, rule).message).toContain('shared memory');
});

test('bypass is an error before a fabric that serves a fanout in parts', () => {
  const design = (fabric, side) => lab(4, fabric, `${side} = { manager = out_of_order }`);
  const failing = design('multicast_crossbar', 'ingress');
  expectBoundary('bypass_with_multicast', design('multicast_crossbar', 'egress'), failing);
  expect(expectBoundary('bypass_with_multicast', design('crossbar', 'ingress'), failing).message).toContain(
    'multicast_crossbar may serve a fanout in parts',
  );
});

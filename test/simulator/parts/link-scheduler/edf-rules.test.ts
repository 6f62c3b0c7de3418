import { expect, test } from 'vitest';
import { expectBoundary, expectWithin, figure, findings, lab, rulesOf } from '../../../support/designs.js';
import { group } from '../../../support/guarantees.js';

const design = (body, groups = '', more = '') =>
  lab(4, 'output_queued', `${groups}egress = { scheduler = Queue; ${more} }`) + `scheduler Queue: edf { ${body} }\n`;
const banked = (body = '', ...rest) => design(`banks = 16; ${body}`, ...rest);
const sla = (clauses, from = 0) => group('A', from, 3, clauses);
const severities = (...designs) => designs.map((text) => findings(text)[0].severity);
const SMALL = 'index = pipelined_index { keys = 4096 }';

test('the defaults raise no finding', () => {
  expect([design('', sla('max_delay = 1 us')), banked()].flatMap((text) => rulesOf(text))).toEqual([]);
});

test('at load 0.9, 100 is the least queue that overflows less often than 1e-9', () => {
  expectWithin(figure(banked(), 'Queue.overflow_bound'), 9.41e-10, 0.002);
  expect(figure(banked(), 'Queue.queue_needed')).toBe(100);
  const queue = (length) => banked(`target_overflow = 1e-9; queue = ${length}`);
  expect(expectBoundary('bank_queue_above_target', queue(100), queue(99)).fixes[0].title).toContain('100');
});

test('16 banks with queues of 100 have 1,600 requests each way and 3,200 departures', () => {
  const names = ['request_entries', 'departure_entries', 'sram_bits', 'dram_bits'];
  const expected = [1600, 3200, 1600 * (512 + 2 * 20) + 3200 * 512, 2 ** 24 * 512];
  expect(names.map((name) => figure(banked(), `Queue.${name}`))).toEqual(expected);
  expect(figure(banked(), 'Lab.sram_bits')).toBe(4 * (expected[2] + 18_641_344));
});

test('the banks must cover the access time, and twice if reads and writes share it', () => {
  const access = (slots, more = '') => banked(`access_time = ${slots} * 51.2 ns; ${more}`);
  expectBoundary('too_few_deadline_banks', access(16), access(16.01));
  expectBoundary('too_few_deadline_banks', access(8, 'shared_slots = true'), access(8.01, 'shared_slots = true'));
});

test('the load must be below 1', () => {
  expectBoundary('banks_fully_loaded', banked('load = 0.999'), banked('load = 1'));
});

test('the departure buffer must exceed the latency, and should be twice it', () => {
  const entries = (count) => banked(`departure_buffer = ${count}`);
  expectBoundary('small_departure_buffer', entries(3200), entries(3199));
  expect(severities(entries(1601), entries(1600))).toEqual(['warning', 'error']);
});

test('the DRAM needs a place for each key', () => {
  expectBoundary('dram_below_keys', banked('dram_size = 1 GiB'), banked('dram_size = 1023 MiB'));
});

test('a buffer may hold no more cells than there are keys', () => {
  const buffer = (cells, groups = '') => design(SMALL, groups, `buffer = ${cells} cells`);
  const dated = sla('max_delay = 1 us');
  expect(expectBoundary('buffer_above_keys', buffer(4096), buffer(4097)).severity).toBe('error');
  expect(expectBoundary('buffer_above_keys', buffer(2048, dated), buffer(2049, dated)).severity).toBe('warning');
});

test('deadlines must lie within half of the keys', () => {
  for (const clause of [(slots) => `max_delay = ${slots} slots`, (slots) => `guarantee = 10 Gbps / ${slots}`]) {
    expectBoundary('deadline_beyond_keys', design(SMALL, sla(clause(2047))), design(SMALL, sla(clause(2048))));
  }
});

test('striped banks and stamps that can repeat are warned of', () => {
  expectBoundary('striped_banks', banked(), banked('mapping = striped'));
  expectBoundary('stamps_can_repeat', banked('stamps = strided'), banked('stamps = random'));
  expectBoundary('stamps_can_repeat', banked('', sla('max_delay = 1 ms')), banked('', sla('max_delay = 1 ms', '0..1')));
});

test('a deadline must outlast the latency, unless the queue is timed', () => {
  const delay = (slots) => banked('', sla(`max_delay = ${slots} slots`));
  expectBoundary('deadline_within_latency', delay(1600), delay(1599));
});

test('what a ceiling holds back must fit in the departure buffer', () => {
  const buffer = (cells) => banked('', sla('ceiling = 1 Gbps'), `buffer = ${cells} cells`);
  expectBoundary('ceiling_fills_departure_buffer', buffer(3200), buffer(3201));
});

test('a deadline without a rate endangers the guarantees of its port', () => {
  const beside = (clauses) => design('', sla(clauses) + group('B', 1, 3, 'guarantee = 6 Gbps'));
  expectBoundary('unpoliced_deadline', beside('max_delay = 1 us; guarantee = 1 Gbps'), beside('max_delay = 1 us'));
});

test('properties without effect are warned of', () => {
  expectBoundary('edf_option_unused', banked('queue = 10'), design('queue = 10'));
  expectBoundary('edf_option_unused', design('stamps = random; distance = 9'), design('distance = 9'));
});

test('weights are not enforced, nor guarantees under other stamps', () => {
  expect(rulesOf(design('', sla('weight = 2') + group('B', 1, 3, '')))).toEqual(['unenforced_sla']);
  expect(rulesOf(design('stamps = random', sla('guarantee = 1 Gbps')))).toEqual(['unenforced_sla']);
});

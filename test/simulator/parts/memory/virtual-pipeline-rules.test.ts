import { describe, expect, test } from 'vitest';
import { expectBoundary, expectWithin, figure, finding, findings, fixed, lab } from '../../../support/designs.js';

const pipe = (body) => `memory M: virtual_pipeline { ${body} }\n`;
const cycles = (body, name) => figure(pipe(body), `M.${name}`) * 1e9;

describe('figures', () => {
  test.each([
    [1.3, 24, 5.182e5, 5.12e5],
    [1.3, 32, 2.289e7, 2.34e7],
    [1.3, 48, 4.467e10, 4.57e10],
    [1.3, 64, 8.718e13, undefined],
    [1.4, 24, 1.13e7, 1.14e7],
    [1.4, 32, 1.678e9, 1.69e9],
    [1.4, 48, 3.701e13, 3.62e13],
    [1.4, 64, 8.16e17, undefined],
  ])("bus ratio %f, queue %i: %f cycles recomputed, and the paper's %f", (ratio, queue, recomputed, paper) => {
    const found = cycles(`bus_ratio = ${ratio}; queue = ${queue}`, 'time_to_stall');
    expectWithin(found, recomputed, 0.005);
    if (paper) expectWithin(found, paper, 0.05);
  });

  test('64 banks last as long as 32, and 16 stall at once (recomputed)', () => {
    expectWithin(cycles('banks = 64; queue = 64', 'time_to_stall'), 9.2e13, 0.01);
    expectWithin(cycles('banks = 16; queue = 64', 'time_to_queue_stall'), 117, 0.005);
    expect(cycles('bus_ratio = 1.1; queue = 64', 'time_to_stall')).toBeLessThan(1e7);
  });

  test.each([
    [4, 3, 1.5, 3],
    [8, 5, 1.2, 2],
    [5, 9, 2.6, 4],
  ])('the chain of %i banks agrees with iterating its equations', (banks, bankLatency, ratio, queue) => {
    const work = Math.floor((Math.ceil(bankLatency / banks) * banks) / ratio);
    const times = new Array(queue * work + 1).fill(0);
    for (let round = 0; round < 20_000; round++) {
      times.forEach((_, level) => {
        times[level] = 1 + (times[level + work] ?? 0) / banks + times[Math.max(0, level - 1)] * (1 - 1 / banks);
      });
    }
    const body = `banks = ${banks}; bank_latency = ${bankLatency} cycles; bus_ratio = ${ratio}; queue = ${queue}`;
    expectWithin(cycles(body, 'time_to_queue_stall'), (Math.LN2 * times[0]) / banks, 1e-6);
  });

  test('the delay storage, by the bound of the paper and by the binomial tail (recomputed)', () => {
    expectWithin(cycles('rows = 32; latency = 160 cycles', 'time_to_row_stall_bound'), 3.4066e13, 1e-4);
    expectWithin(cycles('queue = 24', 'time_to_row_stall_bound'), 608, 0.001);
    expectWithin(cycles('queue = 24', 'time_to_row_stall'), 8.95e7, 0.005);
    expectWithin(cycles('queue = 24; latency = 480 cycles', 'time_to_row_stall_bound'), 1.08e5, 0.005);
    expect(cycles('rows = 161; latency = 160 cycles', 'time_to_row_stall_bound')).toBeNaN();
    expect(cycles('queue = 24; rows = 10', 'time_to_stall')).toBeCloseTo(607.7, 1);
  });

  test('latencies and sizes', () => {
    expect(cycles('queue = 24 requests', 'safe_latency')).toBeCloseTo(607);
    expect([cycles('', 'safe_latency'), cycles('', 'paper_latency')].map(Math.round)).toEqual([1197, 960]);
    const small = pipe('rows = 32; queue = 8; latency = 160 ns');
    const sizes = ['counter_bits_needed', 'delay_buffer_bits', 'queue_bits'].map((name) => figure(small, `M.${name}`));
    expect(sizes).toEqual([8, 160 * 6, 8 * 6]);
    expect(figure(small, 'M.storage_bits')).toBe(32 * (32 * (32 + 1 + 8 + 512) + 4 * (32 + 512) + 960 + 48));
    expect(figure(small, 'M.idle_bus_share')).toBeCloseTo(0.23, 2);
  });

  test("the applications (the paper's)", () => {
    const buffer = pipe('application = packet_buffer { line_rate = 160 Gbps }');
    expect(figure(buffer, 'M.application.buffer_needed')).toBe(32e9);
    expect(figure(buffer, 'M.application.pointer_bits')).toBe(32 * 8192);
    const streams = pipe('clock = 400 MHz; latency = 960 ns; application = tcp_reassembly');
    expect(figure(streams, 'M.application.ceiling')).toBe(40.96e9);
    expect(figure(streams, 'M.application.fifo_bits')).toBe(72 * 8192);
  });
});

describe('rules', () => {
  test('the defaults have no finding', () => expect(findings(pipe(''))).toEqual([]));

  const waste = 'bus = work_conserving; bus_ratio = 1.25';
  const buffer = 'application = packet_buffer { line_rate = 160 Gbps }';
  const streams = 'application = tcp_reassembly { line_rate = 40.96 Gbps }';
  test.each([
    ['pipeline_banks_overloaded', 'banks = 20', 'banks = 19'],
    ['pipeline_banks_overloaded', 'bus_ratio = 1.01', 'bus_ratio = 1'],
    ['pipeline_banks_overloaded', `${waste}; banks = 17`, `${waste}; banks = 16`],
    ['late_data', 'queue = 24; latency = 607 cycles', 'queue = 24; latency = 606 ns'],
    ['narrow_row_counter', 'latency = 2047 cycles; counter_bits = 11', 'latency = 2048 cycles; counter_bits = 11'],
    ['unhashed_banks', 'mapping = hashed', 'mapping = modulo'],
    ['pipeline_too_deep', 'latency = 1 ms', 'latency = 1_000_001 cycles'],
    ['pipeline_too_deep', 'banks = 1024; queue = 1269', 'banks = 1024; queue = 1270'],
    ['unused_pipeline_option', 'rekey_after = 5', 'rekey_after = 5; mapping = modulo'],
    ['unused_pipeline_option', 'queue = 1; write_buffer = 1', 'queue = 0; write_buffer = 1'],
    ['stalls_too_soon', 'target_time_to_stall = 44 s', 'target_time_to_stall = 45 s'],
    ['stalls_too_soon', 'bus = work_conserving', 'bus = work_conserving; target_time_to_stall = 1 s'],
    ['stalls_too_soon', 'queue = 0; target_time_to_stall = 5 ns', 'queue = 0; target_time_to_stall = 1 s'],
    ['application_too_slow', `clock = 625 MHz; ${buffer}`, `clock = 624 MHz; ${buffer}`],
    ['application_too_slow', `clock = 400 MHz; ${streams}`, `clock = 399 MHz; ${streams}`],
    ['memory_below_round_trip', `size = 4 GB; ${buffer}`, `size = 3.99 GB; ${buffer}`],
  ])('%s: %s', (rule, passing, failing) => void expectBoundary(rule, pipe(passing), pipe(failing)));

  test('16 banks are loaded to 154%', () => {
    expect(finding(pipe('banks = 16'), 'pipeline_banks_overloaded').message).toContain('153.8%');
  });

  test('late_data is an error below the time of one access', () => {
    const severity = (latency) => finding(pipe(`latency = ${latency} cycles`), 'late_data').severity;
    expect([severity(16), severity(15)]).toEqual(['warning', 'error']);
  });

  test('the fix for a stall raises what runs out, by the least that will do, and leaves no finding', () => {
    const design = (body) => pipe(`bus_ratio = 1.4; target_time_to_stall = 1 h; ${body}`);
    expect(fixed(design('queue = 24'), 'stalls_too_soon')).toBe(design('queue = 45'));
    const rows = Number(/rows = (\d+)/.exec(fixed(design('rows = 60'), 'stalls_too_soon'))[1]);
    expectBoundary('stalls_too_soon', design(`rows = ${rows}`), design(`rows = ${rows - 1}`));
    expect(findings(fixed(design('queue = 24; rows = 48; latency = 600 cycles'), 'stalls_too_soon'))).toEqual([]);
  });

  test('a switch has no use for on_stall or an application', () => {
    const inSwitch = (body) => pipe(body) + lab(2, 'output_queued', 'egress = { memory = M }');
    expectBoundary('unused_pipeline_option', inSwitch('on_stall = hold'), inSwitch('on_stall = drop'));
    expectBoundary('unused_pipeline_option', inSwitch(''), inSwitch('application = packet_buffer'));
  });
});

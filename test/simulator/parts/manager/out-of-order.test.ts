import { describe, expect, test } from 'vitest';
import { record } from '../../../../simulator/run/recording.js';
import { analysisOf, expectNear, expectWithin, figure, point, reportOf } from '../../../support/designs.js';

const manager = (body = '') => `manager M: out_of_order { ${body} }\n`;
const run = (body, traffic, length = '1 ms', more = '') =>
  point(`${manager(body)}experiment E on M { traffic T: ${traffic}; run = ${length}; ${more} }`);
const banks = (count) => `memory = dram { banks = ${count}; bus = 16 bit; clock = 800 MHz; miss_penalty = 60 ns }`;

const LINE_RATE = 'constant { load = 1; size = 270 B }';
const BACKLOGGED = 'active_flows = 1024; backlog = 4 packets';

describe('figures', () => {
  const { figures } = reportOf(manager());

  test.each([
    ['channel_rate', 12.8e9],
    ['slot', 40e-9],
    ['peak', 25.6e9],
    ['busy_slots', 3],
    ['payload', 480],
    ['sram_bits', 4180 * 1024],
    ['dram_bits', 2 * 8 * 2 ** 27],
    ['blocks', 2 ** 22],
    ['address_bits', 22],
    ['preallocated', 8 * 2 ** 22],
    ['flow_ceiling', 6e9],
    ['ceiling', 25e6],
  ])("%s is %d with the paper's values", (name, value) => expectWithin(figures[`M.${name}`].value, value, 1e-12));

  test.each([
    ['bandwidth_needed', 23.7],
    ['fragmentation', 3.7],
    ['spare', 1.9],
    ['one_bank_rate', 4.27],
  ])('%s is %d Gbps', (name, value) => expectNear(figures[`M.${name}`].value / 1e9, value, 0.01));

  test('a dram of the same timing gives the same figures as the built-in channel', () => {
    const described = reportOf(manager(banks(256))).figures;
    for (const [name, { value }] of Object.entries(figures)) expectNear(described[name].value, value, 1e-9 * value);
  });

  test('the other cases of the checks', () => {
    expectNear(figure(manager('bypass = false'), 'M.bandwidth_needed') / 1e9, 47.4, 0.01);
    expectNear(figure(manager('packet_sizes = 61 B'), 'M.bandwidth_needed') / 1e9, 41.97, 0.01);
    expectNear(figure(manager(banks(4)), 'M.bank_limit'), 2 / 3, 1e-12);
    expectNear(figures['M.header_delay_limit'].value, 5.53e-6, 0.01e-6);
    // Mean segments over mean bytes: (3 x 1 + 25) / (3 x 40 + 1500).
    const mixed = figure(manager('packet_sizes = [40 B, 1500 B]; packet_mix = [3, 1]'), 'M.bandwidth_needed');
    expectWithin(mixed, (2 * 10e9 * 64 * 28) / 1620, 1e-12);
  });

  test.each([1, 2, 4, 16, 256])('in order, %i banks allow (1 + q) / (1 + 4q + q²)', (count) => {
    const limit = figure(
      manager(`channels = 1; reordering = false; adjacency = false; ${banks(count)}`),
      'M.in_order_limit',
    );
    expectNear(limit, (1 + 1 / count) / (1 + 4 / count + 1 / count ** 2), 1e-9);
  });
});

describe('one saturated channel', () => {
  const saturated = (body) =>
    run(
      `channels = 1; issue_width = 2; pointers = sram; drain = 0 bps; ${body}`,
      'constant { load = 2 }',
      '40_000 slots',
    );

  test.each([
    [4, false, 1, 0.606],
    [4, false, 8, 0.983],
    [16, true, 1, 0.675],
    [16, true, 4, 0.973],
    [16, true, 8, 0.999],
    [256, true, 1, 0.968],
  ])('of %i banks, adjacency %s and a window of %i is busy for %d', async (count, adjacency, window, share) => {
    const { value } = await saturated(`${banks(count)}; adjacency = ${adjacency}; window = ${window}`);
    expectNear(value('M.utilization'), share, 0.01);
    expectNear(value('M.utilization') + value('M.bank_stalls'), 1, 1e-3);
  });

  test('in order with a longer bank cycle, is as busy as the checker says', async () => {
    const body = `${banks(8)}; adjacency = false; reordering = false; bank_cycle = 200 ns; concurrency = 8`;
    const limit = figure(manager(`channels = 1; ${body}`), 'M.in_order_limit');
    expectNear((await saturated(body)).value('M.utilization'), limit, 0.01);
  });

  test.each(['one_bank', 'adjacent_banks'])('with placement %s moves a third of its rate', async (placement) => {
    const { value } = await saturated(`placement = ${placement}`);
    expectWithin(value('M.enqueue_rate'), 12.8e9 / 3, 0.001);
  });
});

test('the timeline shows a busy bank with the neighbour that it blocks', () => {
  const design = `${manager(`placement = one_bank; ${banks(4)}`)}experiment E on M { traffic T: constant { load = 1 }; run = 20 us }`;
  const { tracks } = record(analysisOf(design).design.experiments[0].points[0], { stride: 1 });
  const { frames } = tracks.find(({ name }) => name === 'busy banks');
  // Banks 0 and 2 are the first two of channel 0.
  expect(new Set(frames.map((frame) => frame.join('')))).toEqual(new Set(['10100000']));
});

describe('the whole manager', () => {
  test('carries 10 Gbps each way in packets of 270 B, with tables that stay below about 45 entries', async () => {
    const { value } = await run(`${BACKLOGGED}; free_pool = 1024`, LINE_RATE, '2 ms');
    expectWithin(value('M.enqueue_rate'), 10e9, 0.01);
    expectWithin(value('M.dequeue_rate'), 10e9, 0.01);
    expect(value('M.loss')).toBe(0);
    expectWithin(value('M.utilization'), 23.7 / 25.6, 0.01);
    // A peak grows with the run, and reaches 45 only in a much longer one.
    for (const table of ['write', 'read']) expect(value(`M.${table}_peak`)).toBeLessThanOrEqual(45);
  });

  test('carries about 5.1 Gbps in order, where most idle slots wait for a pointer', async () => {
    const { value } = await run(`${BACKLOGGED}; reordering = false`, LINE_RATE);
    expectWithin(value('M.enqueue_rate'), 5.1e9, 0.15);
    expectWithin(value('M.dequeue_rate'), 5.1e9, 0.15);
    expect(value('M.operand_stalls')).toBeGreaterThan(value('M.bank_stalls') + value('M.order_stalls'));
  });

  test('without renaming, drains no faster than the reads of one packet after another', async () => {
    const { value } = await run(`${BACKLOGGED}; renaming = false`, LINE_RATE);
    expect(value('M.dequeue_rate')).toBeLessThan(6.75e9);
    expect(value('M.dequeue_rate')).toBeGreaterThan(4e9);
  });

  test.each(['bypass', 'preallocation'])('without %s loses packets on two channels, and none on five', async (name) => {
    const [two, five] = await Promise.all(
      [2, 5].map((count) => run(`${BACKLOGGED}; ${name} = false; channels = ${count}`, LINE_RATE, '400 us')),
    );
    expect(two.value('M.enqueue_rate') + two.value('M.dequeue_rate')).toBeLessThan((20e9 * 25.6) / 47.4 + 0.1e9);
    expect(five.value('M.loss')).toBe(0);
    expectWithin(five.value('M.accesses_per_segment'), 4, 0.01);
  });

  test.each([
    ['dram', 6e9],
    ['sram', 12e9],
  ])('drains one flow with pointers in %s at %d', async (pointers, rate) => {
    const body = `active_flows = 1; backlog = 12_000 packets; drain = 20 Gbps; pointers = ${pointers}; adjacency = false`;
    expectWithin((await run(body, 'constant { load = 0; size = 60 B }', '400 us')).value('M.dequeue_rate'), rate, 0.02);
  });

  test.each([40, 61])('falls to its ceiling with packets of %i B', async (bytes) => {
    const { value } = await run('active_flows = 1024', `constant { load = 1; size = ${bytes} B }`, '400 us');
    expectWithin(value('M.dequeue_rate'), (25e6 * 8 * bytes) / Math.ceil(bytes / 60), 0.08);
    expect(value('M.loss')).toBeGreaterThan(0.15);
  });

  test('fills and then drains at line rate, paying the free list one access for each segment', async () => {
    const traffic = 'constant { load = 1; size = 270 B; stop = 500 us }';
    const body = 'active_flows = 1024; drain_start = 500 us';
    const filling = await run(body, traffic, '500 us');
    const draining = await run(body, traffic, '950 us', 'warmup = 550 us');
    expect([filling.value('M.dequeue_rate'), filling.value('M.loss'), draining.value('M.enqueue_rate')]).toEqual([
      0, 0, 0,
    ]);
    expectWithin(draining.value('M.dequeue_rate'), 10e9, 0.01);
    for (const { value } of [filling, draining]) expectWithin(value('M.accesses_per_segment'), 4, 0.01);
  });

  test('with one free list, fills no faster than it can follow its pointers', async () => {
    const { value } = await run('free_lists = 1; drain = 0 bps', 'constant { load = 1 }', '400 us');
    expect(value('M.enqueue_rate')).toBeLessThanOrEqual(6e9);
    // A refill may also find its channel taken by a write, and then waits a slot.
    expect(value('M.enqueue_rate')).toBeGreaterThan(4e9);
  });

  test('loses packets once the header delay outlasts the transit buffer', async () => {
    const lossAt = async (delay) =>
      (await run(`${BACKLOGGED}; header_delay = ${delay}`, LINE_RATE, '400 us')).value('M.loss');
    expect(await lossAt('3 us')).toBe(0);
    expect(await lossAt('6 us')).toBeGreaterThan(1 - 5.53 / 6);
  });

  test('is held back by a slow chip', async () => {
    const { value } = await run('active_flows = 1024; clock = 50 MHz', 'constant { load = 1 }', '400 us');
    expectWithin(value('M.dequeue_rate'), 6e9, 0.08);
  });

  test('takes its flows from the pattern', async () => {
    const drained = async (pattern) =>
      (await run('', `bernoulli { load = 0.9; pattern = ${pattern} }`, '400 us')).value('M.dequeue_rate');
    expect(await drained('stride { count = 1 }')).toBeLessThan(6.01e9);
    expectWithin(await drained('zipf'), 9e9, 0.02);
  });

  test('says when packets or the backlog cannot fit', async () => {
    const long = await run('', 'constant { load = 0.5; size = [64 B, 9000 B] }', '200 us');
    expect(JSON.stringify(long)).toContain('A packet of 9 kB is 150 segments');
    const full = await run('flows = 4; pointer = 6 bit; backlog = 100 packets', 'constant { load = 0.1 }', '20 us');
    expect(JSON.stringify(full)).toContain("Only 60 of the backlog's 400 packets");
  });
});

import { describe, expect, test } from 'vitest';
import { pictureOf } from '../../../../language/diagram/picture.js';
import { record } from '../../../../simulator/run/recording.js';
import {
  analysisOf,
  expectBoundary,
  expectWithin,
  figure,
  finding,
  lab,
  point,
  rulesOf,
  trial,
} from '../../../support/designs.js';
import { configured, ini } from '../../../support/dram-devices.js';

const part = (changes, more) => `memory M: ${configured(ini(changes), more)}\n`;
const preset = (name, more = '') => `memory M: dram { preset = ${name}; ${more} }\n`;
const alone = (memory, traffic, cycles = 40_000) =>
  `${memory}experiment E on M { traffic T: ${traffic}; run = ${cycles} cycles }`;
const INTERLEAVED = { address_mapping: 'rorabacobgch' };

describe('figures', () => {
  test('the ceiling is the peak less refresh, unless another rank can use the bus', () => {
    expectWithin(figure(part(), 'M.peak'), 128e9, 1e-9);
    expectWithin(figure(part(), 'M.ceiling'), 0.975 * 250e6, 1e-9);
    expectWithin(figure(part({ channel_size: 16 }), 'M.ceiling'), 250e6, 1e-9);
    expectWithin(figure(part({}, 'channels = 3'), 'M.ceiling'), 3 * 0.975 * 250e6, 1e-9);
  });

  test('latencies and the memory bill follow from the file', () => {
    expectWithin(figure(part(), 'M.hit_latency'), 17e-9, 1e-9);
    expectWithin(figure(part(), 'M.miss_latency'), 41e-9, 1e-9);
    expect(figure(part(), 'M.dram_bits')).toBe(8 * 2 ** 23);
  });

  test.each([
    ['ddr4', 25.6, 16],
    ['ddr5', 51.2, 16],
    ['hbm2', 256, 4],
  ])('the preset %s peaks at %d GB/s and holds %d GiB', (name, peak, size) => {
    expectWithin(figure(preset(name), 'M.peak'), peak * 8e9, 1e-9);
    expect(figure(preset(name), 'M.dram_bits')).toBe(size * 2 ** 33);
    expect(rulesOf(preset(name))).toEqual([]);
  });
});

describe('alone', () => {
  test('consecutive reads come near the ceiling if they alternate between bank groups, and meet tCCD_L if not', async () => {
    const { value } = await point(alone(part(INTERLEAVED), 'poisson { load = 2; pattern = stride }'));
    expect(value('M.request_rate') / figure(part(), 'M.ceiling')).toSatisfy((share) => share > 0.95 && share < 1);
    expect(value('M.loss')).toBeGreaterThan(0.49);
    const one = await point(alone(part(), 'retrying { pattern = stride { count = 16 } }'));
    expectWithin(one.value('M.request_rate'), (0.97 * 1e9) / 6, 0.01);
    expect(one.value('M.row_hits')).toBeGreaterThan(0.995);
  });

  test('random reads meet the window of activations', async () => {
    const { value } = await point(alone(part({ tFAW: 60 }), 'bernoulli { load = 1 }'));
    expectWithin(value('M.bandwidth'), figure(part({ tFAW: 60 }), 'M.miss_bandwidth'), 0.03);
    expectWithin(value('M.utilization'), value('M.bandwidth') / 128e9, 1e-6);
    expect(value('M.row_hits')).toBeLessThan(0.02);
  });

  test('a flood of writes does not starve the reads', async () => {
    const { value } = await point(alone(part(), 'poisson { load = 3; writes = 0.8 }'));
    expectWithin(value('M.read_delay'), value('M.write_delay'), 0.5);
  });

  test('a long run with few requests sees their lone latency, and ends', async () => {
    const { value } = await point(`${part()}experiment E on M { traffic T: poisson { rate = 1 pps }; run = 10 min }`);
    expect(value('M.delay')).toBeGreaterThanOrEqual(28e-9);
    expect(value('M.delay')).toBeLessThan(32e-9);
  });

  test('it is drawn with its channels, and its timeline shows the one bank in use', () => {
    const analysis = analysisOf(
      alone(part({ channel_size: 16 }, 'channels = 4'), 'retrying { pattern = stride { count = 1 } }'),
    );
    expect(JSON.stringify(pictureOf(analysis))).toMatch(
      /channel 3.*2 ranks of 8 banks in 2 groups|2 ranks of 8 banks in 2 groups.*channel 3/,
    );
    const { tracks } = record(analysis.design.experiments[0].points[0], { from: 100, stride: 1 });
    const { rows, frames } = tracks.find(({ name }) => name === 'busy banks');
    expect(rows.filter((_, row) => frames.some((frame) => frame[row]))).toEqual(['ch 0 rank 0 bank 0']);
  });
});

describe('in a switch', () => {
  const buffered = (ports, memory) => memory + lab(ports, 'shared_memory { memory = M; buffer = 2000 cells }');

  test('as a packet buffer it carries a load that it can, with a write and a read for each cell', async () => {
    const { value } = await point(buffered(4, preset('ddr4')) + trial('bernoulli { load = 0.8 }', 4000));
    expectWithin(value('Lab.throughput'), 0.8, 0.02);
    expectWithin(value('M.bandwidth'), 2 * 32e9, 0.02);
  });

  test('an overloaded packet buffer keeps most of its ceiling', async () => {
    const { value } = await point(buffered(16, preset('ddr4')) + trial('bernoulli { load = 0.95 }', 3000));
    expect(value('Lab.throughput') * 160e9).toBeGreaterThan(0.6 * 102.4e9);
    expect(value('Lab.throughput') * 160e9).toBeLessThan(102.4e9);
  });

  test("as a lookup table it takes a slot's requests at one instant", async () => {
    const design = `${part({ trans_queue_size: 4 })}switch Lab { ports = 16; rate = 1 Gbps; cell = 64 B; fabric = output_queued; lookup = { memory = M } }\n`;
    const { value } = await point(design + trial('bernoulli { load = 0.9 }', 500));
    expect(value('Lab.loss')).toBe(0);
    expect(value('M.request_rate')).toBeGreaterThan(25e6);
  });
});

describe('rules', () => {
  test.each([
    'banks = 8',
    'clock = 1 GHz',
    'row = 4 B',
    'size = 1 MB',
    'prefetch = true',
    'cache = 4 cells',
    'batch = 8',
  ])('%s cannot act beside a config', (property) => {
    expectBoundary('dram_option_unused', part({}, 'line_rate = 1 Gbps'), part({}, property));
    expect(rulesOf(preset('ddr4', property))).toEqual(['dram_option_unused']);
  });

  test('channels need a config or a preset', () => {
    expectBoundary('dram_option_unused', preset('ddr4', 'channels = 2'), 'memory M: dram { channels = 2 }');
  });

  test('dram_config_misfit', () => {
    expectBoundary('dram_config_misfit', part(), part({}, 'preset = ddr4'));
    const driven = (body) => `manager Q: out_of_order { memory = dram { ${body} } }`;
    expectBoundary('dram_config_misfit', driven('banks = 64'), driven('preset = ddr4'));
  });

  test.each([
    [{ enable_self_refresh: false }, { enable_self_refresh: true }],
    [{ aggressive_precharging_enabled: false }, { aggressive_precharging_enabled: true }],
    [{ tWPRE: 2 }, { tWPRE: 3 }],
    [{ tXP: 5 }, { tRDC: 5 }],
  ])('dram_config_unmodelled: %j and %j', (passing, failing) => {
    const { message } = expectBoundary('dram_config_unmodelled', part(passing), part(failing));
    expect(message).toMatch(new RegExp(`part.ini, line \\d+: ${Object.keys(failing)} has no effect`));
  });

  test('dram_config_incomplete', () => {
    const { message } = expectBoundary('dram_config_incomplete', part(), part({ tFAW: undefined, tRFC: undefined }));
    expect(message).toContain('tFAW = 50 and tRFC = 74');
  });

  test('dram_config_resized', () => {
    const notes = (size) => analysisOf(part({ channel_size: size })).diagnostics.map(({ message }) => message);
    expect(notes(16)).toEqual([]);
    expect(notes(17)).toEqual([expect.stringContaining('a rank has 8 MiB, so a channel has 16 MiB')]);
  });

  test('the line rate is held against the ceiling, the activations and the size', () => {
    const at = (rate, more = '') => part({}, `line_rate = ${rate} Gbps; ${more}`);
    expectBoundary('dram_below_line_rate', at(62.4), at(62.5));
    expect(expectBoundary('relies_on_row_locality', at(41.8), at(41.9)).message).toContain('tFAW');
    expectBoundary('dram_below_round_trip', at(1, 'round_trip = 67 ms'), at(1, 'round_trip = 68 ms'));
    expect(finding(at(62.5), 'dram_below_line_rate').fixes[0].title).toBe('set channels to 2');
  });
});

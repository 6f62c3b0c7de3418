import { describe, expect, test } from 'vitest';
import { expectBoundary, expectNear, point, reportOf, rulesOf } from '../../../support/designs.js';

const under = (subject, traffic, run = '100 us') =>
  `${subject}\nexperiment E on M { traffic T: ${traffic}; run = ${run} }`;
const notesOf = (text) => reportOf(text).notes.map(({ rule, message }) => `${rule}: ${message}`);

const COUNTERS = 'counters M: randomized_dram';
const REASSEMBLY = 'memory M: virtual_pipeline { clock = 400 MHz; application = tcp_reassembly }';

describe('traffic_option_unused', () => {
  test.each([
    [COUNTERS, 'writes = 50%'],
    [COUNTERS, 'class = 1'],
    ['counters M: hybrid', 'pattern = hotspot'],
    [REASSEMBLY, 'writes = 50%'],
    [REASSEMBLY, 'class = 0'],
    [REASSEMBLY, 'pattern = unbalanced'],
    ['memory M: sram', 'class = 0'],
    ['memory M: stacked_dram', 'class = 0'],
    ['memory M: dram', 'class = 0'],
    ['memory M: dram', 'pattern = hotspot'],
    ['memory M: dram', 'size = 64 B; writes = 50%'],
    ['memory M: dram', 'size = 64 B; pattern = zipf'],
    ['memory M: virtual_pipeline', 'pattern = moving_hotspot { dwell = 10 requests }'],
  ])('%s with %s', (subject, option) => {
    const design = (more) => under(subject, `poisson { load = 0.1; ${more} }`);
    expectBoundary('traffic_option_unused', design(''), design(option));
  });

  test.each([
    [COUNTERS, 'pattern = hotspot'],
    [REASSEMBLY, 'pattern = zipf'],
    ['memory M: qos_dram', 'class = 0; writes = 50%'],
    ['memory M: virtual_pipeline', 'writes = 50%'],
    ['memory M: dram', 'size = 64 B; pattern = hotspot { port = 15 }'],
  ])('spares %s with %s', (subject, option) => {
    expect(rulesOf(under(subject, `poisson { load = 0.1; ${option} }`))).toEqual([]);
  });
});

describe('the overload note', () => {
  test.each([
    [COUNTERS, 'load = 1', 'load = 1.01'],
    [REASSEMBLY, 'rate = 40.96 Gbps', 'rate = 41 Gbps'],
    ['memory M: dram', 'size = 576 B; rate = 3.2 Gbps', 'size = 576 B; rate = 3.21 Gbps'],
  ])('%s takes %s and no more', (subject, most, more) => {
    expect(notesOf(under(subject, `poisson { ${most} }`))).toEqual([]);
    expect(notesOf(under(subject, `poisson { ${more} }`))).toEqual([expect.stringMatching(/^overload: .* are lost/)]);
  });

  test('names a loss that an application does not get under', async () => {
    const design = under(REASSEMBLY, 'constant { rate = 81.92 Gbps }', '400 us');
    expect(notesOf(design).join()).toContain('at least 50% are lost');
    expect((await point(design)).value('M.application.loss')).toBeGreaterThanOrEqual(0.5);
  });

  test('knows that a burst in cycles is no faster than the clock', () => {
    expect(notesOf(under('memory M: sram', 'bursty { load = 0.9 }'))).toEqual([]);
  });
});

describe('a pattern chooses among', () => {
  test.each([
    [COUNTERS, '', 32],
    ['memory M: dram { output_ports = 3 }', 'size = 64 B', 3],
  ])('the targets of %s', (subject, more, targets) => {
    const design = (pattern) => under(subject, `poisson { load = 0.1; pattern = ${pattern}; ${more} }`);
    const hot = (port) => design(`hotspot { port = ${port} }`);
    const skewed = (count) => design(`skewed { shares = [${Array(count).fill(1)}] }`);
    expectBoundary('no_such_partition', hot(targets - 1), hot(targets));
    expectBoundary('skew_misfit', skewed(targets), skewed(targets - 1));
  });

  test('the banks of a counter array, when its hot spot moves', async () => {
    const subject = 'counters M: randomized_dram { mapping = modulo }';
    const traffic = 'constant { load = 1; pattern = moving_hotspot { share = 1; dwell = 1e9 requests } }';
    expectNear((await point(under(subject, traffic, '100_000 cycles'))).value('M.loss'), 15 / 16, 0.01);
  });
});

test('replication_outpaced sees a plain hot spot', () => {
  const design = (load) =>
    under(
      'memory M: stacked_dram { replication = { copy_time = 1 us } }',
      `poisson { load = ${load}; pattern = hotspot { share = 0.8 } }`,
    );
  expect(notesOf(design(1.12))).toEqual([]);
  expect(notesOf(design(1.13))).toEqual([expect.stringMatching(/^replication_outpaced/)]);
});

test('a counter array alone says that its flows had no effect', async () => {
  const remarks = async (body) => (await point(under(`${COUNTERS} { ${body} }`, 'constant { load = 1 }'))).notes.join();
  expect(await remarks('flows = zipf')).toContain('flows had no effect');
  expect(await remarks('')).not.toContain('no effect');
});

test('requests that never wait have a wait of exactly 0', async () => {
  const design = under(
    'memory M: dram { width = 48 B }',
    'constant { load = 0.3; pattern = stride { count = 1 } }',
    '3000 requests',
  );
  expect((await point(design)).value('M.wait')).toBe(0);
});

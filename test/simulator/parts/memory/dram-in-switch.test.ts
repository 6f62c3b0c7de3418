import { describe, expect, test } from 'vitest';
import { expectNear, figure, fixed, lab, point, rulesOf, trial } from '../../../support/designs.js';

const PLACES = {
  lookup: (more = '') => lab(4, 'crossbar', `lookup = { memory = M }; ${more}`),
  ingress: (more = '') => lab(4, 'crossbar', `ingress = { memory = M }; ${more}`),
  egress: (more = '') => lab(4, 'crossbar', `egress = { memory = M }; ${more}`),
  shared: (more = '') => lab(4, 'shared_memory { memory = M }', more),
};
const PACKETS = 'size = [64 B, 576 B, 1500 B, 9000 B]';

describe.each(Object.keys(PLACES))('as the %s memory', (place) => {
  const design = (memory) => `memory M: ${memory}\n${PLACES[place]()}`;
  const cached = place === 'lookup' ? '' : 'cache = 4 cells';

  test.each(['dram { clock = 2 GHz }', `dram { clock = 2 GHz; width = 32 B; ${cached} }`, 'qos_dram'])(
    '%s carries the load',
    async (memory) => {
      const result = await point(design(memory) + trial('bernoulli { load = 0.6 }', 6000));
      expectNear(result.value('Lab.throughput'), 0.6, 0.01);
      expect(result.value('Lab.loss')).toBe(0);
    },
  );

  test.each([
    'dram { miss_penalty = 0 cycles }',
    `dram { ${cached} }`,
    'qos_dram { groups = 1; banks = 2; clock = 50 MHz }',
  ])('%s stays under its ceiling, which the fix raises', async (memory) => {
    const slow = design(memory);
    const result = await point(slow + trial('bernoulli { load = 0.9 }', 3000, 'warmup = 0%'));
    expect(result.value('Lab.throughput') * 40e9).toBeLessThanOrEqual(figure(slow, 'Lab.ceiling'));
    expect(result.value('Lab.throughput')).toBeGreaterThan(0.02);
    const rule = place === 'lookup' ? 'slow_lookup' : 'slow_buffer';
    expect(rulesOf(fixed(slow, rule))).not.toContain(rule);
  });
});

describe.each(['ingress', 'egress', 'shared'])('a tiny %s buffer under a flood of long packets', (place) => {
  test.each([
    ...['fixed', 'fine', 'linear', 'piecewise'].map(
      (allocator) => `dram { clock = 2 GHz; size = 16 KiB; allocator = ${allocator} }`,
    ),
    'dram { clock = 2 GHz; size = 16 KiB; cache = 3 cells; cached_queues = 2; controller = odd_even }',
    'qos_dram { size = 16 KiB; entries = 1; block = 64 cells }',
  ])('drains with %s', async (memory) => {
    const flood = `poisson { load = 0.9; ${PACKETS}; pattern = hotspot; stop = 20_000 slots }`;
    const { account } = (await point(`memory M: ${memory}\n${PLACES[place]()}${trial(flood, 80_000)}`)).run;
    expect(account.inFlight).toBe(0);
    expect(account.delivered).toBeGreaterThan(1000);
  });
});

test("in a switch, a packet's cells share a row unless the allocator scatters them", async () => {
  const hits = async (allocator) =>
    (
      await point(
        `memory M: dram { clock = 2 GHz; batch = 4; allocator = ${allocator} }\n${PLACES.egress()}${trial('poisson { load = 0.6; size = 1500 B }', 10_000)}`,
      )
    ).value('M.row_hits');
  expect(await hits('linear')).toBeGreaterThan(0.8);
  expect(await hits('fine')).toBeLessThan(0.2);
});

test("a group's class picks its FIFOs", async () => {
  const late = async (number) => {
    const memory = 'memory M: qos_dram { groups = 1; classes = [{ max_delay = 10 ns; percentile = 99% }, { }] }\n';
    const result = await point(
      memory +
        PLACES.shared(`group G { from = 0; to = 1; class = ${number} }`) +
        trial('bernoulli { load = 0.9 }', 2000),
    );
    return result.metrics['M.late'].trials;
  };
  expect(await late(0)).toBeGreaterThan(500);
  expect(await late(1)).toBe(0);
});

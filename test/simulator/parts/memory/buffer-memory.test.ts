import { describe, expect, test } from 'vitest';
import { Random } from '../../../../simulator/core/random.js';
import { instantiate } from '../../../../simulator/catalogue.js';
import {
  analysisOf,
  expectBoundary,
  expectNear,
  expectWithin,
  figure,
  finding,
  lab,
  point,
  trial,
} from '../../../support/designs.js';

const withMemory = (side, memory, more = '', buffer = '') =>
  `memory M: ${memory}\n${lab(4, 'crossbar', `${side} = { memory = M; ${buffer} }\n${more}`)}`;

describe('sram', () => {
  const alone = (body, traffic) =>
    point(`memory M: sram { ${body} }\nexperiment E on M { traffic T: ${traffic}; run = 200_000 cycles }`);

  test('takes its latency for every access, and one access in a cycle', async () => {
    const result = await alone('latency = 5 ns; clock = 400 MHz', 'bernoulli { load = 1 }');
    expectWithin(result.value('M.delay'), 5e-9, 1e-9);
    expectWithin(result.value('M.request_rate'), 400e6, 1e-9);
    expect([result.value('M.wait'), result.value('M.utilization')]).toEqual([0, expect.closeTo(1, 9)]);
  });

  test('under Poisson requests it is the M/D/1 queue', async () => {
    expectWithin((await alone('latency = 10 ns', 'poisson { load = 0.5 }')).value('M.wait'), 5e-9, 0.03);
  });

  test('load_above_one applies to its cycles', () => {
    const design = (load) => `memory M: sram\nexperiment E on M { traffic T: bernoulli { load = ${load} } }`;
    expectBoundary('load_above_one', design(1), design(1.1));
  });
});

describe.each(['ingress', 'egress'])('as the %s buffer', (side) => {
  test('every cell is written and read once, which takes a slot each', async () => {
    const design = withMemory(side, 'sram { width = 32 B }');
    const result = await point(design + trial('constant { load = 0.5; pattern = permutation }', 2000));
    expectWithin(result.value('M.request_rate'), (4 * 5e9) / 512, 0.002);
    expectWithin(result.value('Lab.delay'), figure(design, 'Lab.fixed_latency'), 1e-9);
    expectWithin(result.slots(`Lab.${side}.delay`), 2, 0.002);
  });

  test('a slow memory fills the buffer and loses what is above its ceiling', async () => {
    const design = withMemory(side, 'sram { latency = 64 ns }', '', 'buffer = 200 cells');
    const result = await point(design + trial('bernoulli { load = 0.8 }', 20_000));
    expectWithin(figure(design, 'Lab.ceiling'), 16e9, 1e-9);
    expectNear(result.value('Lab.throughput'), 0.4, 0.002);
    expectNear(result.value(`Lab.${side}.loss`), 0.5, 0.01);
    expect([result.value('M.loss'), result.value(`Lab.${side}.peak`)]).toEqual([0, 200]);
  });

  test('slow_buffer begins where a write and a read no longer fit a slot', () => {
    const { severity, message, detail } = expectBoundary(
      'slow_buffer',
      withMemory(side, 'sram { latency = 25.6 ns }'),
      withMemory(side, 'sram { latency = 32 ns }'),
    );
    expect([severity, message]).toEqual([
      'warning',
      `the ${side} memory passes at most 8 Gbps of the 10 Gbps that its port can bring`,
    ]);
    expect(detail).toContain(`the bottleneck of Lab is the ${side} memory, at 32 Gbps in all`);
  });

  test('slow_buffer is an error where a guarantee is above the ceiling', () => {
    const sold = (rate) =>
      withMemory(side, 'sram { latency = 32 ns }', `group G { from = 1; to = 2; sla = { guarantee = ${rate} } }`);
    expect(['8 Gbps', '8.1 Gbps'].map((rate) => finding(sold(rate), 'slow_buffer').severity)).toEqual([
      'warning',
      'error',
    ]);
  });

  test('the buffer is as large as the memory, and buffer_exceeds_memory if it claims more', () => {
    const design = (buffer) => withMemory(side, 'sram { size = 6400 B }', '', buffer);
    expect(figure(design(''), `Lab.${side}.buffer_cells`)).toBe(100);
    expectBoundary('buffer_exceeds_memory', design('buffer = 100 cells'), design('buffer = 101 cells'));
  });
});

test('the delays of the stages add up to that of the switch', async () => {
  const stages = 'lookup = { memory = sram }; ingress = { memory = sram }; egress = { memory = stacked_dram }';
  const result = await point(lab(8, 'crossbar { speedup = 2 }', stages) + trial('bursty { load = 0.7 }', 30_000));
  const parts = ['lookup', 'ingress', 'egress'].map((stage) => result.value(`Lab.${stage}.delay`));
  expectWithin(parts[0] + parts[1] + parts[2], result.value('Lab.delay'), 0.005);
});

describe('address patterns', () => {
  const addresses = (pattern, count, space = 1000) => {
    const next = instantiate(analysisOf(`pattern P: ${pattern}`).design.parts[0]).model.addresses(new Random(1), space);
    return Array.from({ length: count }, next);
  };

  test('stride steps, wraps and repeats', () => {
    expect(addresses('stride { distance = 400 }', 4)).toEqual([0, 400, 800, 200]);
    expect(addresses('stride { distance = 3; count = 2 }', 5)).toEqual([0, 3, 0, 3, 0]);
  });

  test.each([0, 0.8, 1, 2])('zipf with exponent %f draws rank k in proportion to 1 / k^exponent', (exponent) => {
    const drawn = addresses(`zipf { exponent = ${exponent}; count = 5 }`, 100_000);
    const weights = [1, 2, 3, 4, 5].map((rank) => rank ** -exponent);
    const total = weights.reduce((left, right) => left + right);
    weights.forEach((weight, address) =>
      expectNear(drawn.filter((each) => each === address).length / 1e5, weight / total, 0.005),
    );
  });
});

test('a buffer that is nearly empty still spreads its cells over the vaults of a stacked DRAM', async () => {
  const design = withMemory('egress', 'stacked_dram { vaults = 64; latency = 100 ns; capacity = 128 requests }');
  const result = await point(design + trial('bernoulli { load = 0.8 }', 5000));
  expect(result.value('M.interleaved')).toBeLessThan(0.01);
  expectWithin(result.value('M.delay'), 100e-9, 0.03);
});

import { resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { expectNear, expectWithin, figure, point, rulesOf } from '../support/designs.js';

const folder = process.env.CROSSPOINT_DATA;
const memory = (name) => `memory M: dram { config = "${resolve(folder, 'dram', name)}.ini" }\n`;
const WORKLOADS = { random: 'retrying { writes = 1 / 3 }', stream: 'stream { placement_seed = 5489 }' };

// The files are DRAMsim3's. The figures were measured with DRAMsim3 (commit 2981759) over 1,000,000 cycles.
describe.skipIf(!folder)("DRAMsim3's configurations", () => {
  test.each([
    ['DDR3_8Gb_x8_1600', 'random', 1.25, 10.03, 574.2, 0.01],
    ['DDR3_8Gb_x8_1600', 'stream', 1.25, 11.95, 283.7, 99.36],
    ['DDR4_8Gb_x8_3200', 'random', 0.63, 18.67, 805.6, 0.01],
    ['DDR4_8Gb_x8_3200', 'stream', 0.63, 17.26, 390.1, 99.05],
    ['GDDR5_8Gb_x32', 'random', 0.667, 16.31, 1496.9, 0.03],
    ['GDDR5_8Gb_x32', 'stream', 0.667, 77.24, 183.5, 99.25],
    ['GDDR6_8Gb_x16', 'random', 0.66, 29.33, 1737.7, 0.03],
    ['GDDR6_8Gb_x16', 'stream', 0.66, 114.06, 240.8, 99.5],
    ['HBM2_8Gb_x128', 'random', 1, 60.8, 391.4, 0.01],
    ['HBM2_8Gb_x128', 'stream', 1, 152.22, 85.2, 96.69],
    ['HMC2_8GB_4Lx16', 'random', 0.8, 80, 73.2, 0],
  ])('%s, %s', async (name, workload, nanoseconds, gigabytes, latency, hits) => {
    const experiment = `experiment E on M { traffic T: ${WORKLOADS[workload]}; run = 1_000_000 cycles; warmup = 0% }`;
    const { value } = await point(memory(name) + experiment);
    expectWithin(value('M.bandwidth'), gigabytes * 8e9, 0.1);
    expectWithin(value('M.read_delay'), latency * nanoseconds * 1e-9, 0.1);
    expectNear(100 * value('M.row_hits'), hits, 0.5);
    expect(value('M.request_rate')).toBeLessThan(figure(memory(name), 'M.ceiling'));
  });

  test('DDR4_8Gb_x8_3200, a trace', async () => {
    const replay = `replay { file = "${resolve(folder, 'dram', 'example-10k.trace')}" }`;
    const experiment = `experiment E on M { traffic T: ${replay}; run = 3_000_000 cycles; warmup = 0% }`;
    const { value } = await point(memory('DDR4_8Gb_x8_3200') + experiment);
    expectWithin(value('M.bandwidth'), 0.34 * 8e9, 0.015);
    expectWithin(value('M.read_delay'), 42.9 * 0.63e-9, 0.1);
    expectNear(100 * value('M.row_hits'), 93.74, 0.5);
  });

  test("only the cube's links are not modelled", () => {
    const names = ['DDR3_8Gb_x8_1600', 'DDR4_8Gb_x8_3200', 'GDDR5_8Gb_x32', 'GDDR6_8Gb_x16', 'HBM2_8Gb_x128'];
    expect(names.flatMap((name) => rulesOf(memory(name)))).toEqual([]);
    expect(rulesOf(memory('HMC2_8GB_4Lx16'))).toEqual(['dram_config_unmodelled']);
  });
});
